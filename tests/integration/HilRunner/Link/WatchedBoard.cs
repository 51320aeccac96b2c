using EmgHil.FirmwareHost;

namespace EmgHil.IntegrationTests.HilRunner.Link;

/// <summary>A board whose traffic a test can watch, or change so that the board seems to misbehave.</summary>
internal sealed class WatchedBoard(ISimulatedBoard board) : ISimulatedBoard, IWire
{
    private IWire? _wire;

    public Func<byte[], byte[]> FromHost { get; init; } = bytes => bytes;

    public Func<byte[], byte[]> ToHost { get; init; } = bytes => bytes;

    public long NowPs => board.NowPs;

    public void Receive(ReadOnlySpan<byte> bytes) => board.Receive(FromHost(bytes.ToArray()));

    public void MissDrdy(int count) => board.MissDrdy(count);

    public void RunUntil(long timePs, IWire wire)
    {
        _wire = wire;
        board.RunUntil(timePs, this);
    }

    public void Send(ReadOnlySpan<byte> bytes, long timePs) => _wire!.Send(ToHost(bytes.ToArray()), timePs);

    public void Dispose() => board.Dispose();
}
