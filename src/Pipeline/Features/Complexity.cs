using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Features.Passes;

namespace EmgHil.Pipeline.Features;

/// <summary>The entropies and the phrase count of a window, which are worked out for one channel after another. A flat channel has no entropy.</summary>
internal sealed class Complexity(Window window)
{
    private readonly double[] _channel = new double[(int)window.N];
    private readonly double[] _sorted = new double[(int)window.N];
    private readonly GroupSorter _sorter = new((int)window.N);
    private TemplateMatcher? _matcher;
    private FuzzyMatcher? _fuzzyMatcher;
    private PhraseCounter? _phraseCounter;

    public (Vector<double> Approximate, Vector<double> Sample) Entropies()
    {
        _matcher ??= new(_channel.Length);
        _sorter.Load(window.Samples);
        Vector<double> approximate = default,
            sample = default;
        for (int element = 0; element < window.Channels; element++)
        {
            double deviation = Math.Sqrt(window.Spread.Variance[element]);
            (double apEn, double sampEn) =
                deviation > 0
                    ? _matcher.Entropies(_sorted, _sorter.Order(element, window.Samples, _sorted), deviation)
                    : (0, 0);
            approximate = approximate.WithElement(element, apEn);
            sample = sample.WithElement(element, sampEn);
        }

        return (approximate, sample);
    }

    public Vector<double> FuzzyEntropy()
    {
        _fuzzyMatcher ??= new(_channel.Length);
        Vector<double> entropy = default;
        for (int element = 0; element < window.Channels; element++)
        {
            entropy = entropy.WithElement(element, TryStandardise(element) ? _fuzzyMatcher.Entropy(_channel) : 0);
        }

        return entropy;
    }

    public Vector<double> PhraseCount()
    {
        _phraseCounter ??= new(_channel.Length);
        _sorter.Load(window.Samples);
        Vector<double> count = default;
        for (int element = 0; element < window.Channels; element++)
        {
            ChannelGroup.Extract(window.Samples, element, _channel);
            _sorter.Order(element, window.Samples, _sorted);
            count = count.WithElement(element, _phraseCounter.Count(_channel, Median.OfSorted(_sorted)));
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryStandardise(int element)
    {
        ChannelGroup.Extract(window.Samples, element, _channel);
        double mean = window.Spread.Mean[element];
        double variance = window.Spread.Variance[element];
        double scale = 1 / Math.Sqrt(variance);
        foreach (ref double value in _channel.AsSpan())
        {
            value = (value - mean) * scale;
        }

        return variance > 0;
    }
}
