using EmgHil.Harness.Boards.Link;

namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>
/// The link as a recording sees it, live or from a log. Its clock moves only when a read returns,
/// so a decoder that is given the same reads again sees the same times.
/// </summary>
internal abstract class Wire : LinkStream
{
    protected Wire() => Clock = new ReadClock(this);

    public TimeProvider Clock { get; }

    /// <summary>Since the port was opened.</summary>
    public TimeSpan Now { get; protected set; }

    private sealed class ReadClock(Wire wire) : TimeProvider
    {
        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => wire.Now.Ticks;
    }
}
