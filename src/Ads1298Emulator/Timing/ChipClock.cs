namespace EmgHil.Ads1298Emulator.Timing;

/// <summary>The master clock, whose frequency may change during a run.</summary>
internal sealed class ChipClock
{
    private long _changedPs;
    private double _cyclesAtChange;

    public ChipClock(double hz) => Set(hz, 0);

    public double Hz { get; private set; }

    public bool Runs => Hz > 0;

    /// <summary>tCLK. While the clock is missing, it keeps its last value.</summary>
    public double PeriodPs { get; private set; } = 1e12 / ChipOptions.NominalClockHz;

    /// <summary>4 tCLK: tSDECODE, tSCCS and tUPDATE.</summary>
    public long FourCyclesPs { get; private set; }

    public long Ps(int cycles) => (long)((cycles * PeriodPs) + 0.5);

    public double CyclesAt(long timePs) => _cyclesAtChange + (Runs ? (timePs - _changedPs) / PeriodPs : 0);

    public void Set(double hz, long nowPs)
    {
        _cyclesAtChange = CyclesAt(nowPs);
        _changedPs = nowPs;
        Hz = hz;
        PeriodPs = Runs ? 1e12 / hz : PeriodPs;
        FourCyclesPs = Ps(4);
    }
}
