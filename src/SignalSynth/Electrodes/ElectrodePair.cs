using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Electrodes;

/// <summary>What one channel's electrodes add by themselves: offset, drift, noise, pops and motion artefact.</summary>
internal sealed class ElectrodePair
{
    // 4kT at skin temperature, in square microvolts per ohm and hertz.
    private const double ThermalDensity = 4 * 1.380649e-23 * 305 * 1e12;

    // The interface's noise falls with frequency; a first-order low-pass stands for that.
    private const double NoiseCornerHz = 150;
    private static readonly double NoisePole = Math.Exp(-Math.Tau * NoiseCornerHz / Tick.FrameRateHz);
    private static readonly double NoiseShareInBand = ShareOfNoiseBelow(450) - ShareOfNoiseBelow(20);

    private readonly ElectrodeSettings _settings;
    private readonly double _offset;
    private readonly double _motion;
    private readonly double _joltSeconds;
    private readonly double _firstOhms;
    private readonly Wander _slowDrift;
    private readonly Wander _quickDrift;
    private readonly List<Transient> _transients = new(8);
    private readonly ulong[] _draws = new ulong[Tick.Frames];
    private RandomStream _noise;
    private RandomStream _accidents;
    private double _interfaceNoise;
    private double _drift;
    private Contact? _contact;
    private double _thermalMicrovolts;
    private double _excessMicrovolts;

    public ElectrodePair(ElectrodeSettings settings, string name, Contact contact, Seeds seeds)
    {
        RandomStream site = seeds.OfSubject.For("site").For(name),
            trial = seeds.OfTrial.For("electrodes").For(name);
        _settings = settings;
        _motion = settings.MotionMicrovolts * site.Factor(0.3) * site.Sign();
        _joltSeconds = 0.3 * site.Factor(0.15);
        EcgMicrovolts = settings.EcgMicrovolts * site.Factor(0.3) * site.Sign();
        _noise = trial.For("noise");
        _accidents = trial.For("accidents");
        _slowDrift = new Wander(trial.For("slow"));
        _quickDrift = new Wander(trial.For("quick"));
        _offset = trial.Spread(settings.OffsetMicrovolts);
        _firstOhms = contact.NoisyOhms > 0 ? contact.NoisyOhms : 2 * ElectrodeSettings.Wet.ImpedanceOhms;
        _drift = DriftAt(0);
    }

    public double EcgMicrovolts { get; }

    public void Start(Transient transient) => _transients.Add(transient);

    public void StrikeHeel(double impact, int framesToWait)
    {
        if (_motion != 0)
        {
            Start(Transient.Jolt(impact * _motion * _accidents.Factor(0.2), _joltSeconds, framesToWait));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(double seconds, in Contact contact, Span<double> wave)
    {
        if (contact.PositiveOhms != _contact?.PositiveOhms || contact.NegativeOhms != _contact?.NegativeOhms)
        {
            Touch(contact);
        }

        double nextDrift = DriftAt(seconds + Tick.Seconds);
        _noise.Draw(_draws);
        WriteNoise(_offset + _drift, (nextDrift - _drift) / Tick.Frames, wave);
        _drift = nextDrift;
        AddTransients(wave);
    }

    // The interface grows noisier as its area shrinks, up to a point.
    private void Touch(Contact contact)
    {
        double ohms = contact.NoisyOhms;
        _contact = contact;
        _thermalMicrovolts = Math.Sqrt(ThermalDensity * ohms * Tick.FrameRateHz / 2);
        _excessMicrovolts =
            _settings.NoiseMicrovolts
            * Math.Sqrt(Math.Clamp(ohms / _firstOhms, 1, 100) * (1 - (NoisePole * NoisePole)) / NoiseShareInBand);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteNoise(double level, double slope, Span<double> wave)
    {
        double coloured = _interfaceNoise;
        double pole = NoisePole;
        double thermal = _thermalMicrovolts;
        double excess = _excessMicrovolts;
        ReadOnlySpan<double> quantiles = RandomStream.Quantiles;
        ReadOnlySpan<ulong> draws = _draws.AsSpan(0, wave.Length);
        for (int i = 0; i < wave.Length; i++, level += slope)
        {
            (double first, double second) = RandomStream.TwoGaussians(draws[i], quantiles);
            coloured = (pole * coloured) + (excess * first);
            wave[i] = level + coloured + (thermal * second);
        }

        _interfaceNoise = coloured;
    }

    private static double ShareOfNoiseBelow(double hz) =>
        2 / Math.PI * Math.Atan((1 + NoisePole) / (1 - NoisePole) * Math.Tan(Math.PI * hz / Tick.FrameRateHz));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DriftAt(double seconds) =>
        _settings.DriftMicrovolts * ((0.98 * _slowDrift.At(seconds / 15)) + (0.2 * _quickDrift.At(seconds / 1.3)));

    private void AddTransients(Span<double> wave)
    {
        if (_settings.PopsPerMinute > 0 && _accidents.Uniform() < _settings.PopsPerMinute / 60 * Tick.Seconds)
        {
            Start(Transient.Pop(700 * _accidents.Factor(0.6) * _accidents.Sign(), 0.75 * _accidents.Factor(0.4), 0));
        }

        for (int i = _transients.Count - 1; i >= 0; i--)
        {
            ref Transient transient = ref CollectionsMarshal.AsSpan(_transients)[i];
            transient.AddTo(wave);
            if (transient.IsOver)
            {
                _transients.RemoveAt(i);
            }
        }
    }
}
