using NUnit.Framework.Constraints;

namespace EmgHil.UnitTests.BoardLink;

internal static class Fails
{
    /// <summary>Throws a <typeparamref name="T"/> whose message holds the telling words.</summary>
    public static Constraint With<T>(string words)
        where T : Exception => Throws.InstanceOf<T>().With.Message.Contains(words);
}
