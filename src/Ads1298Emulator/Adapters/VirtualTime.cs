using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator.Adapters;

internal sealed class VirtualTime(Ads1298Bus bus, VirtualHost host) : TimeProvider
{
    public override long TimestampFrequency => Picoseconds.PerSecond;

    public override long GetTimestamp()
    {
        bus.Sleep(host.CallTime);
        return bus.NowPs;
    }

    public override DateTimeOffset GetUtcNow() =>
        DateTimeOffset.UnixEpoch.AddTicks(GetTimestamp() / Picoseconds.PerTimeSpanTick);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        throw new NotSupportedException(
            "Virtual time passes only when the driver lets it, so a timer would never fire. Wait with VirtualHost.Sleep."
        );
}
