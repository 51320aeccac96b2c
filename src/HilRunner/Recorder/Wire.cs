using EmgHil.HilRunner.Rig;

namespace EmgHil.HilRunner.Recorder;

/// <summary>
/// The link as a recording sees it, live or from a log. Its clock moves only when a read returns,
/// so a host that is given the same reads again does exactly what it did before.
/// </summary>
internal abstract class Wire : LinkStream
{
    protected Wire() => Clock = new ReadClock(this);

    public TimeProvider Clock { get; }

    /// <summary>Since the port was opened.</summary>
    public TimeSpan Now { get; protected set; }

    /// <summary>Called between deliveries. Tells whether the user has ended the recording.</summary>
    public abstract bool IsStopRequested();

    private sealed class ReadClock(Wire wire) : TimeProvider
    {
        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => wire.Now.Ticks;
    }
}
