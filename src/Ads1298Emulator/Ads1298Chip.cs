using EmgHil.Ads1298Emulator.Rules;

namespace EmgHil.Ads1298Emulator;

/// <summary>
/// A test's view of one chip on an <see cref="Ads1298Bus"/>: its analog pins, and a look inside that no driver has.
/// Channels and GPIO pins count from 1, as in the datasheet.
/// </summary>
public sealed class Ads1298Chip
{
    private readonly ChipCore _core;

    internal Ads1298Chip(ChipCore core) => _core = core;

    /// <summary>Raised at each fall of /DRDY. The handler must not drive the bus.</summary>
    public event Action<Conversion>? Converted
    {
        add => _core.Converted += value;
        remove => _core.Converted -= value;
    }

    /// <summary>Raised when a read ends, with the conversion's <see cref="Conversion.Number"/>. A frame that is never read raises nothing.</summary>
    public event Action<long, FrameFate>? FrameRead
    {
        add => _core.Reads.FrameRead += value;
        remove => _core.Reads.FrameRead -= value;
    }

    /// <summary>What it was made with.</summary>
    public ChipOptions Options => _core.Options;

    /// <summary>How many channels it has.</summary>
    public int ChannelCount => Options.ChannelCount;

    /// <summary>How many conversions it has made.</summary>
    public long ConversionCount => _core.Timer.FallCount;

    /// <summary>The true rate that its registers and its clock give.</summary>
    public double SampleRateHz => _core.Clock.Hz / _core.Registers.CyclesPerConversion;

    /// <summary>Why /DRDY will not fall again, in words; null if it will.</summary>
    public string? WhyNoData => _core.Timer.WhyNoData;

    /// <summary>What RREG would give, without any traffic.</summary>
    public byte PeekRegister(int address)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(address);
        return _core.ReadRegister(address);
    }

    /// <summary>Each register in words, such as <c>CONFIG1 = 84h (HR, 2000 SPS)</c>.</summary>
    public IReadOnlyList<string> DescribeRegisters() =>
        [.. RegisterAddresses.Select(address => _core.Registers.Map.Describe(address, PeekRegister(address)))];

    /// <summary>The same as <see cref="DescribeRegisters"/>, as data.</summary>
    internal IEnumerable<(string Name, int Value, string Meaning)> RegisterValues =>
        from address in RegisterAddresses
        let value = (int)PeekRegister(address)
        select (_core.Registers.Map.NameOf(address), value, _core.Registers.Map.MeaningOf(address, value));

    private IEnumerable<int> RegisterAddresses =>
        Enumerable.Range(0, _core.Registers.Map.Count).Where(_core.Registers.Exists);

    /// <summary>The scale that a host should use: the nominal reference over gain and 2^23 - 1. It is 0 with no reference.</summary>
    public double VoltsPerCode(int channel) =>
        _core.Analog.Reference.NominalVolts / _core.Registers.Gain(IndexOf(channel)) / Analog.AnalogPath.FullScale;

    /// <summary>Puts a steady differential voltage on a channel, on top of any connected source.</summary>
    public void SetInput(int channel, double volts) => SetManualInput(channel, volts, 0, 0);

    /// <summary>Puts a sine on a channel, on top of any connected source. Its phase is 0 at power-up.</summary>
    public void SetSine(int channel, double frequencyHz, double peakVolts) =>
        SetManualInput(channel, 0, frequencyHz, peakVolts);

    /// <summary>Moves the steady common-mode voltage of all electrodes away from mid-supply.</summary>
    public void SetCommonMode(double volts)
    {
        ChipOptions.Require(double.IsFinite(volts), "The voltage must be finite.");
        _core.Analog.ManualInputs.CommonModeVolts = volts;
        _core.Analog.SettingsChanged();
    }

    /// <summary>Puts a resistance in series with an electrode: infinity detaches it, and 0 attaches it again.</summary>
    public void SetElectrode(int channel, ElectrodeSide side, double ohms)
    {
        (
            side == ElectrodeSide.Positive
                ? _core.Analog.ManualInputs.PositiveOhms
                : _core.Analog.ManualInputs.NegativeOhms
        )[IndexOf(channel)] = Resistance(ohms);
        _core.Analog.SettingsChanged();
    }

    /// <summary>Like <see cref="SetElectrode"/>, for the right-leg electrode.</summary>
    public void SetRightLegElectrode(double ohms)
    {
        _core.Analog.ManualInputs.RightLegOhms = Resistance(ohms);
        _core.Analog.SettingsChanged();
    }

    /// <summary>Drives GPIO1 to GPIO4 from outside; null lets the pin float. An output overrides it.</summary>
    public void SetGpio(int pin, bool? high) => _core.Gpio.Drive(GpioIndexOf(pin), high);

    /// <summary>The level on a GPIO pin.</summary>
    public bool ReadGpio(int pin) => (_core.Gpio.Levels >> GpioIndexOf(pin) & 1) != 0;

    /// <summary>Resets the chip behind the host's back, as a glitch on /RESET would.</summary>
    public void InjectReset()
    {
        _core.Bus.LogOf(_core)?.Invoke("spontaneous reset");
        _core.Port.Commit();
        _core.Power.Reset();
    }

    /// <summary>The host has given up waiting for /DRDY.</summary>
    internal void ReportMissingDrdy() =>
        _core
            .Break(RuleBook.NoDrdy)
            ?.Say($"the host waited for /DRDY in vain: {WhyNoData ?? "the first conversion is still to come"}");

    private static int GpioIndexOf(int pin) =>
        pin is >= 1 and <= 4
            ? pin - 1
            : throw new ArgumentOutOfRangeException(nameof(pin), "The GPIO pins are 1 to 4.");

    private static double Resistance(double ohms) =>
        ohms >= 0 ? ohms : throw new ArgumentOutOfRangeException(nameof(ohms), "A resistance cannot be negative.");

    private int IndexOf(int channel) =>
        channel >= 1 && channel <= ChannelCount
            ? channel - 1
            : throw new ArgumentOutOfRangeException(nameof(channel), $"The channels are 1 to {ChannelCount}.");

    private void SetManualInput(int channel, double steadyVolts, double frequencyHz, double peakVolts)
    {
        ChipOptions.Require(
            double.IsFinite(steadyVolts + peakVolts) && frequencyHz is >= 0 and <= 1e9,
            "Voltages must be finite, and a frequency from 0 to 1 GHz."
        );
        _core.Analog.ManualInputs.Inputs[IndexOf(channel)] = (steadyVolts, frequencyHz, peakVolts);
        _core.Analog.SettingsChanged();
    }
}
