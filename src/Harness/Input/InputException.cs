namespace EmgHil.Harness.Input;

/// <summary>Bad input. The message names the place, the cause and the fix, and is all that the user sees.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    public InputException(Place place, string message)
        : this($"{place}: {message}") { }
}
