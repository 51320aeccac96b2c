using System.Runtime.CompilerServices;

namespace EmgHil.SignalSynth;

/// <summary>Refuses bad settings, with a message fit for users.</summary>
internal static class Require
{
    public static void That(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new ArgumentException(otherwise);
        }
    }

    public static void Between(
        double value,
        double least,
        double most,
        [CallerArgumentExpression(nameof(value))] string name = ""
    )
    {
        if (!(value >= least && value <= most))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"{name} must be from {least} to {most}, not {value}.")
            );
        }
    }
}
