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
    private Pass _done;
    private bool _usesChanges;

    private ShapeSums _shape;
    private PowerSums _powers;
    private WeightedSums _weighted;
    private RootSums _roots;
    private RootSums _rootsOfChanges;
    private (Vector<double> Mean, Vector<double> Variance) _spread;
    private SpectralMoments _moments;
    private SpectralMoments _amplitudeMoments;
    private (Vector<double> Approximate, Vector<double> Sample) _entropies;

    // Working memory, made only for the features that are in use.
    private VectorBuffer? _differences;
    private VectorBuffer? _amplitudes;
    private YuleWalker? _yuleWalker;
    private Periodogram? _periodogram;
    private Complexity? _complexity;

    [Flags]
    private enum Pass
    {
        Shape = 1 << 0,
        Powers = 1 << 1,
        Weighted = 1 << 2,
        Roots = 1 << 3,
        RootsOfChanges = 1 << 4,
        Spread = 1 << 5,
        Histogram = 1 << 6,
        Autoregression = 1 << 7,
        Spectrum = 1 << 8,
        Moments = 1 << 9,
        AmplitudeSpectrum = 1 << 10,
        AmplitudeMoments = 1 << 11,
        Entropies = 1 << 12,
    }

    public PipelineSettings Settings => settings;

    /// <summary>The number of samples.</summary>
    public double N => length;

    /// <summary>How many elements of the vectors are channels.</summary>
    public int Channels { get; private set; }

    public ReadOnlySpan<Vector<double>> Samples => _samples.Span;

    public ref readonly ShapeSums Shape => ref IsDue(Pass.Shape) ? ref SumShape() : ref _shape;

    public ref readonly PowerSums Powers =>
        ref IsDue(Pass.Powers) ? ref Keep(ref _powers, PowerSums.Of(Samples)) : ref _powers;

    public ref readonly WeightedSums Weighted =>
        ref IsDue(Pass.Weighted) ? ref Keep(ref _weighted, WeightedSums.Of(Samples)) : ref _weighted;

    /// <summary><see cref="Shape"/> with all its sums. Once a feature has asked for them, they are part of that pass.</summary>
    public ref readonly ShapeSums Changes => ref _usesChanges ? ref Shape : ref AddChanges();

    public RootSums Roots => IsDue(Pass.Roots) ? _roots = RootSums.Of(Samples) : _roots;

    public RootSums RootsOfChanges =>
        IsDue(Pass.RootsOfChanges) ? _rootsOfChanges = RootSums.Of(Differences()) : _rootsOfChanges;

    /// <summary>The mean, and the variance about it over N - 1.</summary>
    public (Vector<double> Mean, Vector<double> Variance) Spread =>
        IsDue(Pass.Spread) ? _spread = Amplitude.Spread(Samples) : _spread;

    public Vector<double>[] Histogram =>
        IsDue(Pass.Histogram) ? Amplitude.Histogram(Samples, Powers, _histogram) : _histogram;

    public Vector<double>[] Autoregression =>
        IsDue(Pass.Autoregression)
            ? (_yuleWalker ??= new(arOrder)).Fit(Samples, Powers.Sum2)
            : _yuleWalker!.Coefficients;

    public Periodogram Spectrum =>
        IsDue(Pass.Spectrum) ? (_periodogram ??= new(length, rateHz)).Load(Samples) : _periodogram!;

    public ref readonly SpectralMoments Moments =>
        ref IsDue(Pass.Moments)
            ? ref Keep(ref _moments, SpectralMoments.Of(Spectrum.Power, Spectrum.FrequenciesHz))
            : ref _moments;

    /// <summary>The square root of the periodogram.</summary>
    public ReadOnlySpan<Vector<double>> AmplitudeSpectrum =>
        IsDue(Pass.AmplitudeSpectrum)
            ? Spectrum.CopyRoots((_amplitudes ??= new(Spectrum.Power.Length)).Span)
            : _amplitudes!.Value.Span;

    public SpectralMoments AmplitudeMoments =>
        IsDue(Pass.AmplitudeMoments)
            ? _amplitudeMoments = SpectralMoments.Of(AmplitudeSpectrum, Spectrum.FrequenciesHz)
            : _amplitudeMoments;

    public Complexity Complexity => _complexity ??= new(this);

    public (Vector<double> Approximate, Vector<double> Sample) Entropies =>
        IsDue(Pass.Entropies) ? _entropies = Complexity.Entropies() : _entropies;

    public void Load(VectorBuffer samples, Vector<double> threshold, int channels)
    {
        _samples = samples;
        _threshold = threshold;
        Channels = channels;
        _done = 0;
    }

    // Lets a formula read one sum of a pass without copying them all.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T Keep<T>(ref T field, T value)
    {
        field = value;
        return ref field;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDue(Pass pass)
    {
        bool isDue = (_done & pass) == 0;
        _done |= pass;
        return isDue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ShapeSums SumShape()
    {
        if (_usesChanges)
        {
            ShapeSums.All(Samples, _threshold, out _shape);
        }
        else
        {
            ShapeSums.FirstFour(Samples, _threshold, out _shape);
        }

        return ref _shape;
    }

    private ref ShapeSums AddChanges()
    {
        _usesChanges = true;
        return ref SumShape();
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
}
