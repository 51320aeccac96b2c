using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>GPIO1 to GPIO4, as bits 0 to 3 (datasheet 9.3.2.1).</summary>
internal sealed class GpioPins(ChipCore chip)
{
    private readonly SeededRandom _random = new(chip.Options.Seed, RandomUse.Gpio, chip.Index);
    private int _floating = chip.Options.GpioFloating ? 0xF : 0,
        _outside,
        _levelsBefore;
    private long _changedPs = Picoseconds.LongAgo;

    public int Levels => (_outside & Inputs) | (chip.Registers.Get(RegisterMap.Gpio, Fields.GpioData) & ~Inputs);

    /// <summary>The levels 2 tCLK ago, which is when the status word takes them (9.3.1.7.7.2).</summary>
    public int Latched => chip.NowPs - _changedPs < chip.Clock.FourCyclesPs / 2 ? _levelsBefore : Levels;

    public int FloatingInputs => _floating & Inputs & ~RespirationOutputs;

    // External respiration turns GPIO2 to GPIO4 into clock outputs, whatever GPIOC says (9.3.1.7.8.1).
    private int RespirationOutputs =>
        chip.Family == ChipFamily.Ads1298 && chip.Registers.Get(RegisterMap.Resp, Fields.RespirationControl) == 1
            ? 0xE
            : 0;

    private int Inputs => chip.Registers.Get(RegisterMap.Gpio, Fields.GpioInputs);

    public void BeforeChange()
    {
        _levelsBefore = Latched;
        _changedPs = chip.NowPs;
    }

    public void Drive(int index, bool? high)
    {
        BeforeChange();
        int bit = 1 << index;
        _floating = high is null ? _floating | bit : _floating & ~bit;
        _outside = high == true ? _outside | bit : _outside & ~bit;
        chip.Reads.SetupChanged();
    }

    /// <summary>Each floating pin changes in about one conversion of four.</summary>
    public void Drift()
    {
        if (_floating != 0)
        {
            _outside ^= (int)(_random.Next() & _random.Next() & 0xF) & _floating;
        }
    }
}
