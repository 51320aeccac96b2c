namespace EmgHil.FirmwareHost.Running;

/// <summary>Takes what a board sends when no host listens.</summary>
internal sealed class NoWire : IWire
{
    public void Send(ReadOnlySpan<byte> bytes, long timePs) { }
}
