namespace EmgHil.Harness.Input;

/// <summary>Bad input. The message names the place, the cause and the fix, and is all that the user sees.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    public InputException(Place place, string message)
        : this($"{place}: {message}") { }

    /// <summary>Each mistake, where several are reported together.</summary>
    public IReadOnlyList<string> Messages { get; init; } = [message];
}
