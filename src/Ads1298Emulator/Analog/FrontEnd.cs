using System.Runtime.Intrinsics;
using EmgHil.Ads1298Emulator.Registers;
using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>The signals that all settings share at one conversion, after the sinc3.</summary>
internal struct Signals
{
    public Vector512<double> DifferentialVolts;
    public double CommonModeVolts,
        TestVolts,
        AcExcitation;
}

/// <summary>
/// Electrodes, lead-off, mux and amplifiers under one set of registers and contacts (datasheet 9.3.1), a channel in each lane.
/// Voltages are measured from mid-supply.
/// </summary>
internal sealed class FrontEnd(ChipCore chip, Specimen specimen)
{
    private const double RailMarginVolts = 0.2,
        OpenPinVolts = 0.2,
        FarBeyondRailVolts = 1e3;
    private static readonly double[] Thresholds = [0.95, 0.925, 0.9, 0.875, 0.85, 0.8, 0.75, 0.7];
    private Vector512<double> _signal,
        _commonModeLeak,
        _steady,
        _ac,
        _test,
        _onElectrodes,
        _pinCommonMode,
        _railed,
        _positivePin,
        _negativePin,
        _sineHz,
        _sinePeak,
        _steadyInput;
    private double _thresholdVolts;
    private int _joined;
    private bool _hasSine,
        _compares;

    /// <summary>When these settings took effect.</summary>
    public long FromPs { get; set; }

    public Vector512<double> Gain { get; private set; }

    /// <summary>The share of the body's common mode that this chip's right-leg drive leaves.</summary>
    public double CommonModeShare { get; private set; }

    /// <summary>Channels on sound electrodes, whose overload is therefore the signal's doing.</summary>
    public int SoundChannels { get; private set; }

    public bool AnyElectrodeOff { get; private set; }

    /// <summary>Powered channels on their electrodes, with an open input that no lead-off excitation watches.</summary>
    public int FloatingChannels { get; private set; }

    public bool RightLegOff { get; private set; }

    public bool UsesTestSignal { get; private set; }

    public static double SupplyVolts(ChipOptions options, int channel) =>
        channel is 2 or 3 ? options.DigitalSupplyVolts / 4 : options.AnalogSupplyVolts / 2;

    public void Configure(in Contact contact, ManualInputs bench)
    {
        RegisterFile registers = chip.Registers;
        _compares = registers.IsSet(Config4, Fields.ComparatorsOn);
        _thresholdVolts = (Thresholds[registers.Get(Loff, Fields.Threshold)] - 0.5) * chip.Options.AnalogSupplyVolts;
        SoundChannels = 0;
        FloatingChannels = 0;
        _joined = 0;
        AnyElectrodeOff = false;
        UsesTestSignal = false;
        _hasSine = false;
        ConfigureRightLeg(contact.RightLegOhms + bench.RightLegOhms);
        for (int channel = 0; channel < chip.Options.ChannelCount; channel++)
        {
            ConfigureChannel(channel, contact, bench);
        }
    }

    /// <summary>The amplifiers' differential outputs, and a bit for each channel that meets a supply rail.</summary>
    public Vector512<double> Output(in Signals signals, out int limited)
    {
        Vector512<double> differential = _hasSine ? signals.DifferentialVolts + Sines() : signals.DifferentialVolts;
        if (_joined != 0)
        {
            differential += Crosstalk(differential + _steadyInput);
        }

        Vector512<double> output =
            Gain
            * (
                (differential * _signal)
                + (_commonModeLeak * signals.CommonModeVolts)
                + _steady
                + (_ac * signals.AcExcitation)
                + (_test * signals.TestVolts)
            );
        Vector512<double> middle = _pinCommonMode + (_onElectrodes * signals.CommonModeVolts),
            half = output * 0.5;
        Vector512<double> limit = Vector512.Create((chip.Options.AnalogSupplyVolts / 2) - RailMarginVolts);
        Vector512<double> beyond = Vector512.GreaterThan(Vector512.Abs(middle) + Vector512.Abs(half), limit);
        limited = (int)beyond.ExtractMostSignificantBits();
        if (limited != 0)
        {
            output = Vector512.ConditionalSelect(
                beyond,
                Vector512.Clamp(middle + half, -limit, limit) - Vector512.Clamp(middle - half, -limit, limit),
                output
            );
        }

        return Vector512.ConditionalSelect(Vector512.Equals(_railed, Vector512<double>.Zero), output, _railed);
    }

    /// <summary>LOFF_STATP above LOFF_STATN. The comparators watch every pin, selected or not.</summary>
    public int Comparators(in Signals signals)
    {
        if (!_compares)
        {
            return 0;
        }

        Vector512<double> common = Vector512.Create(signals.CommonModeVolts),
            half = signals.DifferentialVolts * 0.5,
            threshold = Vector512.Create(_thresholdVolts);
        int positive = (int)Vector512.GreaterThan(_positivePin + common + half, threshold).ExtractMostSignificantBits();
        int negative = (int)Vector512.LessThan(_negativePin + common - half, -threshold).ExtractMostSignificantBits();
        return ((positive & chip.Registers.ChannelMask) << 8) | (negative & chip.Registers.ChannelMask);
    }

    private static void Put(ref Vector512<double> lanes, int channel, double value) =>
        lanes = lanes.WithElement(channel, value);

    // P electrodes that are shorted together all take their mean, and each carries half of its pair's signal.
    private Vector512<double> Crosstalk(Vector512<double> differential)
    {
        double mean = 0;
        for (int channel = 0; channel < 8; channel++)
        {
            mean += (_joined >> channel & 1) * differential[channel] / int.PopCount(_joined);
        }

        Vector512<double> change = default;
        for (int channel = 0; channel < 8; channel++)
        {
            Put(ref change, channel, (_joined >> channel & 1) * (mean - differential[channel]) / 2);
        }

        return change;
    }

    private Vector512<double> Sines()
    {
        Vector512<double> sines = default;
        double delayedSeconds = (chip.NowPs - (1.5 * chip.Timer.PeriodPs)) / 1e12;
        for (int channel = 0; channel < 8; channel++)
        {
            Put(
                ref sines,
                channel,
                _sinePeak[channel] == 0 ? 0 : _sinePeak[channel] * double.SinPi(2 * _sineHz[channel] * delayedSeconds)
            );
        }

        return sines;
    }

    // The loop's gain at the mains frequency, with the usual 1 Mohm and 1.5 nF of feedback (9.3.1.7.6).
    private void ConfigureRightLeg(double ohms)
    {
        const double Lag = 2 * Math.PI * 55 * 1e6 * 1.5e-9;
        double gainPerSide = 1e6 / chip.Family.BiasSummingOhms;
        RegisterFile registers = chip.Registers;
        bool drives = registers.IsSet(Config3, Fields.RightLegOn);
        int sides =
            int.PopCount(registers[RldSensP] & registers.PoweredChannels)
            + int.PopCount(registers[RldSensN] & registers.PoweredChannels);
        double loop = 1 + (drives && double.IsFinite(ohms) ? sides * gainPerSide : 0);
        CommonModeShare = Math.Sqrt((1 + (Lag * Lag)) / ((loop * loop) + (Lag * Lag)));

        // With the amplifier on, the comparator watches its output, which rails once the loop is open (9.3.1.7.5).
        bool isPulledAway =
            registers.IsSet(Config3, Fields.RightLegSense)
            && InputPin.Of(chip, ohms, sources: 1).PullVolts > _thresholdVolts;
        RightLegOff = _compares && (drives ? !double.IsFinite(ohms) : isPulledAway);
    }

    private void ConfigureChannel(int channel, in Contact contact, ManualInputs bench)
    {
        RegisterFile registers = chip.Registers;
        bool dc = registers.Excitation == Excitation.Dc,
            ac = registers.ExcitesWithAc;
        ChannelInputs inputs = ChannelInputs.Of(chip, channel, contact, bench);
        InputPin positive = inputs.Positive;
        InputPin negative = inputs.Negative;
        _joined |= inputs.IsJoined ? 1 << channel : 0;
        int direction = (registers[LoffFlip] >> channel & 1) == 0 ? 1 : -1;
        double dcDirection = dc ? direction : 0,
            pull = positive.PullVolts + negative.PullVolts;
        (double steady, double sineHz, double sinePeak) = bench.Inputs[channel];
        bool positiveRailed = dc && positive is { IsOpen: true, PullVolts: > 0 },
            negativeRailed = dc && negative is { IsOpen: true, PullVolts: > 0 };
        Put(
            ref _positivePin,
            channel,
            positiveRailed
                ? direction * FarBeyondRailVolts
                : (dcDirection * positive.PullVolts) + bench.CommonModeVolts + (steady / 2)
        );
        Put(
            ref _negativePin,
            channel,
            dc && inputs.NegativePin is { IsOpen: true, PullVolts: > 0 }
                ? -direction * FarBeyondRailVolts
                : (-dcDirection * inputs.NegativePin.PullVolts) + bench.CommonModeVolts - (steady / 2)
        );

        MuxInput input = chip.Options.Defects.DeadChannels.Contains(channel + 1)
            ? MuxInput.Shorted
            : registers.Input(channel);
        bool open = positive.IsOpen || negative.IsOpen;
        double onElectrodes = input == MuxInput.Electrodes ? 1 : 0,
            signal = open ? 0 : inputs.Polarity * onElectrodes * (positive.SignalShare + negative.SignalShare) / 2;

        // An open pin no longer follows the body, and its bias current moves it by 200 pA x 1000 Mohm.
        double leak = open
            ? (positive.IsOpen ? 0 : 1) - (negative.IsOpen ? 0 : 1)
            : contact.Imbalance[channel] + specimen.CommonModeLeak[channel];
        double onPins =
            (dcDirection * pull) + (open ? specimen.BiasSign[channel] * OpenPinVolts : leak * bench.CommonModeVolts);
        bool test = input == MuxInput.TestSignal && registers.IsSet(Config2, Fields.InternalTest);
        Put(ref _signal, channel, signal);
        Put(ref _onElectrodes, channel, onElectrodes);
        Put(ref _commonModeLeak, channel, input == MuxInput.Electrodes ? leak : CommonModeGain(input));
        Put(
            ref _steady,
            channel,
            specimen.OffsetAtGain(channel, registers.Gain(channel))
                + (signal * steady)
                + (input == MuxInput.Electrodes ? onPins : InternalVolts(input, channel))
        );
        Put(ref _ac, channel, ac ? onElectrodes * direction * pull : 0);
        Put(ref _test, channel, test ? 1 : 0);
        Put(
            ref _pinCommonMode,
            channel,
            onElectrodes * (bench.CommonModeVolts + (dcDirection * (positive.PullVolts - negative.PullVolts) / 2))
        );
        Put(
            ref _railed,
            channel,
            positiveRailed || negativeRailed ? onElectrodes * direction * chip.Options.AnalogSupplyVolts : 0
        );
        Put(ref _steadyInput, channel, steady);
        Put(ref _sineHz, channel, sineHz);
        Put(ref _sinePeak, channel, sinePeak == 0 ? 0 : sinePeak * Response(sineHz, registers.Gain(channel)));
        Gain = Gain.WithElement(channel, registers.Gain(channel) * specimen.GainFactor[channel]);

        bool isSound =
            input == MuxInput.Electrodes
            && !open
            && pull * registers.Gain(channel) < RailMarginVolts
            && registers.IsPowered(channel);
        SoundChannels |= isSound ? 1 << channel : 0;
        bool floats = positive is { IsOpen: true, PullVolts: 0 } || negative is { IsOpen: true, PullVolts: 0 };
        FloatingChannels |= floats && input == MuxInput.Electrodes && registers.IsPowered(channel) ? 1 << channel : 0;
        AnyElectrodeOff = AnyElectrodeOff || open;
        UsesTestSignal = UsesTestSignal || test;
        _hasSine = _hasSine || sinePeak != 0;
    }

    // The amplifier's bandwidth (Table 5), then the sinc3.
    private double Response(double hz, int gain)
    {
        double overBandwidth = hz / chip.Family.BandwidthsHz[Array.IndexOf(chip.Family.Gains, gain)];
        int decimation = chip.Registers.CyclesPerConversion / chip.Registers.CyclesPerModulatorSample;
        return Sinc3.Response(hz * chip.Timer.PeriodPs / 1e12, decimation)
            / Math.Sqrt(1 + (overBandwidth * overBandwidth));
    }

    private double InternalVolts(MuxInput input, int channel) =>
        input switch
        {
            MuxInput.Supply => SupplyVolts(chip.Options, channel),
            MuxInput.Temperature => 145.3e-3 + (490e-6 * (chip.Options.TemperatureCelsius - 25)),
            _ => 0,
        };

    // RLDIN is taken to be wired to RLDOUT, which holds the common mode that the loop has removed, inverted.
    private double CommonModeGain(MuxInput input) =>
        input switch
        {
            MuxInput.RightLeg when chip.Registers.IsSet(Config3, Fields.RightLegMeasure) => 1 - (1 / CommonModeShare),
            MuxInput.DrivePositive => -1 / CommonModeShare,
            MuxInput.DriveNegative => 1 / CommonModeShare,
            _ => 0,
        };
}
