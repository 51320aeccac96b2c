using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Features.Passes;

namespace EmgHil.Pipeline.Features;

/// <summary>One window of a <see cref="ChannelGroup"/>, and the passes over it that features share. Each is made when it is first asked for.</summary>
internal sealed class Window(PipelineSettings settings, double rateHz, int length, int arOrder)
{
    private readonly Vector<double>[] _histogram = new Vector<double>[Amplitude.HistogramBins];
    private VectorBuffer _samples;
    private Vector<double> _threshold;
    private int _channels;
    private Pass _done;

    private ShapeSums _shape;
    private PowerSums _powers;
    private WeightedSums _weighted;
    private ChangeSums _changes;
    private RootSums _roots;
    private RootSums _rootsOfChanges;
    private Vector<double> _variance;
    private SpectralMoments _moments;
    private SpectralMoments _amplitudeMoments;
    private TemplateEntropies _entropies;

    // Working memory, made only for the features that are in use.
    private VectorBuffer? _differences;
    private VectorBuffer? _amplitudes;
    private YuleWalker? _yuleWalker;
    private Periodogram? _periodogram;
    private TemplateMatcher? _matcher;
    private FuzzyMatcher? _fuzzyMatcher;
    private PhraseCounter? _phraseCounter;
    private double[]? _channel;

    [Flags]
    private enum Pass
    {
        Shape = 1 << 0,
        Powers = 1 << 1,
        Weighted = 1 << 2,
        Changes = 1 << 3,
        Roots = 1 << 4,
        RootsOfChanges = 1 << 5,
        Variance = 1 << 6,
        Histogram = 1 << 7,
        Autoregression = 1 << 8,
        Spectrum = 1 << 9,
        Moments = 1 << 10,
        AmplitudeSpectrum = 1 << 11,
        AmplitudeMoments = 1 << 12,
        Entropies = 1 << 13,
    }

    public PipelineSettings Settings => settings;

    /// <summary>The number of samples.</summary>
    public double N => length;

    public ReadOnlySpan<Vector<double>> Samples => _samples.Span;

    public ShapeSums Shape => IsDue(Pass.Shape) ? _shape = ShapeSums.Of(Samples, _threshold) : _shape;

    public PowerSums Powers => IsDue(Pass.Powers) ? _powers = PowerSums.Of(Samples) : _powers;

    public WeightedSums Weighted => IsDue(Pass.Weighted) ? _weighted = WeightedSums.Of(Samples) : _weighted;

    public ChangeSums Changes => IsDue(Pass.Changes) ? _changes = ChangeSums.Of(Samples, _threshold) : _changes;

    public RootSums Roots => IsDue(Pass.Roots) ? _roots = RootSums.Of(Samples) : _roots;

    public RootSums RootsOfChanges => IsDue(Pass.RootsOfChanges) ? _rootsOfChanges = RootSums.Of(Differences()) : _rootsOfChanges;

    /// <summary>About the mean, over N - 1.</summary>
    public Vector<double> Variance => IsDue(Pass.Variance) ? _variance = Amplitude.Variance(Samples, Powers) : _variance;

    public Vector<double>[] Histogram => IsDue(Pass.Histogram) ? Amplitude.Histogram(Samples, Powers, _histogram) : _histogram;

    public Vector<double>[] Autoregression => IsDue(Pass.Autoregression) ? (_yuleWalker ??= new(arOrder)).Fit(Samples, Powers.Sum2) : _yuleWalker!.Coefficients;

    public Periodogram Spectrum => IsDue(Pass.Spectrum) ? (_periodogram ??= new(length, rateHz)).Load(Samples) : _periodogram!;

    public SpectralMoments Moments => IsDue(Pass.Moments) ? _moments = SpectralMoments.Of(Spectrum.Power, Spectrum.FrequenciesHz) : _moments;

    /// <summary>The square root of the periodogram.</summary>
    public ReadOnlySpan<Vector<double>> AmplitudeSpectrum =>
        IsDue(Pass.AmplitudeSpectrum) ? Spectrum.CopyRoots((_amplitudes ??= new(Spectrum.Power.Length)).Span) : _amplitudes!.Value.Span;

    public SpectralMoments AmplitudeMoments =>
        IsDue(Pass.AmplitudeMoments) ? _amplitudeMoments = SpectralMoments.Of(AmplitudeSpectrum, Spectrum.FrequenciesHz) : _amplitudeMoments;

    public TemplateEntropies Entropies => IsDue(Pass.Entropies) ? _entropies = MatchTemplates() : _entropies;

    public void Load(VectorBuffer samples, Vector<double> threshold, int channels) => (_samples, _threshold, _channels, _done) = (samples, threshold, channels, 0);

    public Vector<double> FuzzyEntropy()
    {
        Vector<double> entropy = default;
        for (int element = 0; element < _channels; element++)
        {
            entropy = entropy.WithElement(element, Variance[element] > 0 ? (_fuzzyMatcher ??= new(length)).Entropy(Standardised(element)) : 0);
        }

        return entropy;
    }

    public Vector<double> PhraseCount()
    {
        Vector<double> count = default;
        for (int element = 0; element < _channels; element++)
        {
            count = count.WithElement(element, (_phraseCounter ??= new(length)).Count(Channel(element)));
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDue(Pass pass)
    {
        bool isDue = (_done & pass) == 0;
        _done |= pass;
        return isDue;
    }

    private Span<Vector<double>> Differences()
    {
        ReadOnlySpan<Vector<double>> x = Samples;
        Span<Vector<double>> differences = (_differences ??= new(length - 1)).Span;
        for (int i = 0; i < differences.Length; i++)
        {
            differences[i] = x[i + 1] - x[i];
        }

        return differences;
    }

    private TemplateEntropies MatchTemplates()
    {
        Vector<double> approximate = default, sample = default;
        for (int element = 0; element < _channels; element++)
        {
            (double apEn, double sampEn) = Variance[element] > 0 ? (_matcher ??= new(length)).Entropies(Standardised(element)) : (0, 0);
            (approximate, sample) = (approximate.WithElement(element, apEn), sample.WithElement(element, sampEn));
        }

        return new(approximate, sample);
    }

    private Span<double> Channel(int element)
    {
        ChannelGroup.Extract(Samples, element, _channel ??= new double[length]);
        return _channel;
    }

    private Span<double> Standardised(int element)
    {
        Span<double> z = Channel(element);
        (double mean, double deviation) = (Powers.Sum[element] / N, Math.Sqrt(Variance[element]));
        foreach (ref double value in z)
        {
            value = (value - mean) / deviation;
        }

        return z;
    }
}
