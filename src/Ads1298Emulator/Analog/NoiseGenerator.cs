using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>
/// Input-referred noise, a channel in each lane: white and 1/f, both coloured as the sinc3 colours them, and together as large as the datasheet's tables.
/// Lanes never mix, so every CPU gives the same numbers.
/// </summary>
internal sealed class NoiseGenerator
{
    // White noise through the sinc3 correlates as 1, 26, 66, 26, 1 over 120; this moving average has the same spectrum.
    private const double Tap0 = 0.670139,
        Tap1 = 0.317426,
        Tap2 = 0.012435,
        WhitePowerGain = 66.0 / 120;

    // One first-order process for each decade gives the slope of 1/f noise.
    private const double LogOfDecade = 2.302585,
        MostFlickerShare = 0.3,
        TableSamples = 2000;
    private static readonly double[] CornersHz = [0.03, 0.3, 3, 30];

    private readonly ChipCore _chip;
    private readonly double[] _keep = new double[CornersHz.Length],
        _drive = new double[CornersHz.Length];
    private readonly Vector512<double>[] _flicker = new Vector512<double>[CornersHz.Length];
    private Vector512<ulong> _state0,
        _state1;
    private Vector512<double> _whiteVolts,
        _flickerVolts,
        _previous,
        _older;
    private bool _heavyTails;

    public NoiseGenerator(ChipCore chip)
    {
        _chip = chip;
        Restart();
    }

    public void Restart()
    {
        var random = new SeededRandom(_chip.Options.Seed, RandomUse.Noise, _chip.Index);
        for (int lane = 0; lane < 8; lane++)
        {
            _state0 = _state0.WithElement(lane, random.Next());
            _state1 = _state1.WithElement(lane, random.Next());
        }

        for (int i = 0; i < _flicker.Length; i++)
        {
            _flicker[i] = Gaussian();
        }

        Next();
        Next();
    }

    /// <summary>Takes the levels from the registers.</summary>
    public void Configure(double referenceVolts)
    {
        var registers = _chip.Registers;
        ChipOptions options = _chip.Options;
        double rateHz = ChipOptions.NominalClockHz / registers.CyclesPerConversion,
            flickerSeen = 0;
        for (int i = 0; i < CornersHz.Length; i++)
        {
            double step = 2 * Math.PI * CornersHz[i] / rateHz,
                keep = Math.Exp(-step),
                span = step * TableSamples;
            _keep[i] = keep;
            _drive[i] = Math.Sqrt(1 - (keep * keep));

            // What passes the sinc3, less what a record as long as the tables' takes for an offset.
            flickerSeen +=
                ((66 + (52 * keep) + (2 * keep * keep)) / 120) - (2 * (span - 1 + Math.Exp(-span)) / (span * span));
        }

        ChipFamily family = _chip.Family;
        double flickerPerDecade = family.FlickerVoltsPerRootHertz * family.FlickerVoltsPerRootHertz * LogOfDecade;
        _heavyTails = family.UsefulBits[registers.RateCode] < 24;
        for (int channel = 0; channel < options.ChannelCount; channel++)
        {
            double total = Math.Pow(
                1e-6
                    * family.NoiseMicrovolts(
                        registers[Registers.RegisterMap.Config1],
                        referenceVolts,
                        registers.Gain(channel)
                    ),
                2
            );
            double flicker = Math.Min(flickerPerDecade, MostFlickerShare * total / flickerSeen);
            double factor =
                options.Defects.NoisyChannels.Contains(channel + 1) ? options.Defects.NoiseFactor
                : options.Ideal ? 0
                : 1;
            _whiteVolts = _whiteVolts.WithElement(
                channel,
                factor * Math.Sqrt((total - (flicker * flickerSeen)) / WhitePowerGain)
            );
            _flickerVolts = _flickerVolts.WithElement(channel, factor * Math.Sqrt(flicker));
        }
    }

    public Vector512<double> Next()
    {
        Vector512<double> white = Gaussian(),
            flicker = default;
        if (_heavyTails)
        {
            // Quantisation noise peaks at ten times its rms: one sample in 32 is tripled, at the same total power.
            Vector512<double> rare = Vector512.Equals(NextBits() >> 59, Vector512<ulong>.Zero).AsDouble();
            white *= Vector512.ConditionalSelect(rare, Vector512.Create(3 / 1.118034), Vector512.Create(1 / 1.118034));
        }

        Vector512<ulong> bits = NextBits();
        for (int i = 0; i < _flicker.Length; i++, bits >>= 16)
        {
            Vector512<double> uniform =
                (ToDouble(bits & Vector512.Create(0xFFFFUL)) - Vector512.Create(32767.5)) * (1 / 18918.6);
            flicker += _flicker[i] = (_flicker[i] * _keep[i]) + (uniform * _drive[i]);
        }

        Vector512<double> input = (white * _whiteVolts) + (flicker * _flickerVolts),
            output = (input * Tap0) + (_previous * Tap1) + (_older * Tap2);
        _older = _previous;
        _previous = input;
        return output;
    }

    // Exact for values under 2^52, and quick without AVX-512.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> ToDouble(Vector512<ulong> small) =>
        (small | Vector512.Create(0x4330000000000000UL)).AsDouble() - Vector512.Create(4503599627370496.0);

    // The sum of eight random bytes, scaled to unit variance.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<double> Gaussian()
    {
        Vector512<ulong> bits = NextBits(),
            evenBytes = Vector512.Create(0x00FF00FF00FF00FFUL);
        bits = (bits & evenBytes) + ((bits >> 8) & evenBytes);
        bits += bits >> 16;
        bits += bits >> 32;
        return (ToDouble(bits & Vector512.Create(0xFFFFUL)) - Vector512.Create(1020.0)) * (1 / 209.0215);
    }

    // xoroshiro128++
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<ulong> NextBits()
    {
        Vector512<ulong> first = _state0,
            sum = first + _state1,
            mixed = first ^ _state1;
        _state0 = ((first << 49) | (first >> 15)) ^ mixed ^ (mixed << 21);
        _state1 = (mixed << 28) | (mixed >> 36);
        return ((sum << 17) | (sum >> 47)) + first;
    }
}
