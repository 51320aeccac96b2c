using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards.Link;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>Puts a physical board behind the simulated link, so that the link's faults act on its bytes. The simulation keeps pace with the clock.</summary>
internal sealed class PortRelay(Stream port, TimeProvider time) : ISimulatedBoard
{
    private const long PicosecondsPerTick = 100_000;

    /// <summary>Time in which the host was busy is not made up, or its timeouts would all pass at once.</summary>
    private const long MostLagPs = 50_000_000_000;

    // Small against the link's buffer, so that a backlog of the host's own making is not lost in it.
    private readonly byte[] _bytes = new byte[LinkBuffer.CapacityBytes / 8];
    private readonly long _begun = time.GetTimestamp();
    private long _forgivenPs;

    public long NowPs => (time.GetElapsedTime(_begun).Ticks * PicosecondsPerTick) - _forgivenPs;

    public void Receive(ReadOnlySpan<byte> bytes) => port.Write(bytes);

    public void MissDrdy(int count) => throw new NotSupportedException();

    public void RunUntil(long timePs, IWire wire)
    {
        _forgivenPs += Math.Max(0, NowPs - timePs - MostLagPs);
        do
        {
            try
            {
                port.ReadTimeout = NowPs < timePs ? 1 : 0;
                wire.Send(_bytes.AsSpan(0, port.Read(_bytes)), timePs);
            }
            catch (TimeoutException)
            {
                // The board has nothing to say yet.
            }
        } while (NowPs < timePs);
    }

    public void Dispose() => port.Dispose();
}
