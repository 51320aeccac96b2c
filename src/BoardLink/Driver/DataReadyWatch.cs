namespace EmgHil.BoardLink.Driver;

/// <summary>
/// Proves from the level of DRDY that a read was not torn, for hosts whose callbacks come late. The chip loads a new
/// frame a period after the last, so a read is whole if it ends within a period of a moment at which DRDY was still high.
/// </summary>
internal sealed class DataReadyWatch
{
    /// <summary>The oscillator may be 2.5 % fast (7.5).</summary>
    private const double FastestClock = 0.97;

    private TimeSpan _shortestPeriod,
        _lastHighAt,
        _edgeNotBefore;
    private bool _knowsNumber;

    /// <summary>The number of the conversion that the next fall of DRDY announces.</summary>
    public long Next { get; private set; }

    public void Start(TimeSpan now, int clocksPerConversion, int clockHz)
    {
        // The output register is reloaded in the last 4 clocks (9.5.2.6).
        _shortestPeriod = TimeSpan.FromSeconds(FastestClock * (clocksPerConversion - 4) / clockHz);
        _lastHighAt = now;
        _edgeNotBefore = now;
        _knowsNumber = true;
        Next = 0;
    }

    /// <param name="time">Taken before the pin was read.</param>
    /// <param name="callbacks">How many had come by then.</param>
    public void SawHigh(TimeSpan time, long callbacks)
    {
        _lastHighAt = time;
        _edgeNotBefore = time > _edgeNotBefore ? time : _edgeNotBefore;
        Next = Math.Max(Next, callbacks);
    }

    /// <summary>Takes a read that began with DRDY low, and tells whether it is certainly whole, and conversion <see cref="Next"/>.</summary>
    public bool Prove(TimeSpan begun, TimeSpan ended)
    {
        // After a loss the number comes from the callbacks, which have caught up only if DRDY was watched until it fell.
        bool isWhole = ended - _edgeNotBefore < _shortestPeriod;
        _knowsNumber = isWhole && (_knowsNumber || begun - _lastHighAt < _shortestPeriod / 2);
        _edgeNotBefore = isWhole ? _edgeNotBefore + _shortestPeriod : begun;
        Next++;
        return _knowsNumber;
    }
}
