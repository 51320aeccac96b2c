using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>The chip's digital pins, as a set.</summary>
[Flags]
internal enum Lines
{
    None = 0,
    Cs = 1,
    Sclk = 2,
    Din = 4,
    Dout = 8,
    Drdy = 16,
    Start = 32,
    Reset = 64,
    Pwdn = 128,
}

/// <summary>A moment at which a pin of the chip changed.</summary>
/// <param name="TimePs">From the capture's start.</param>
/// <param name="High">The pins that are high from now on.</param>
/// <param name="Changed">Those that changed now.</param>
/// <param name="NextDrdyPs">When /DRDY next falls, if that is now or soon; otherwise the end of time.</param>
internal readonly record struct Edge(long TimePs, Lines High, Lines Changed, long NextDrdyPs = Picoseconds.Latest)
{
    public bool IsHigh(Lines line) => (High & line) != 0;

    public bool Moved(Lines line) => (Changed & line) != 0;

    public bool Rose(Lines line) => (Changed & High & line) != 0;

    public bool Fell(Lines line) => (Changed & ~High & line) != 0;
}
