namespace EmgHil.FirmwareHost;

/// <summary>The firmware cannot be built or started as it was given. The message names the place, the cause and the fix.</summary>
internal sealed class FirmwareInputException(string message) : Exception(message)
{
    public FirmwareInputException(string place, string message)
        : this($"{place}: {message}") { }
}
