namespace EmgHil.Harness;

/// <summary>A scenario cannot be used. The message names the file, the place and the fix.</summary>
public sealed class ScenarioException : Exception
{
    internal ScenarioException(string message, Exception? cause = null)
        : base(message, cause) { }
}
