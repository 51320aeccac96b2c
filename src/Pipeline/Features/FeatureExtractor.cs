using System.Numerics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace EmgHil.Pipeline.Features;

/// <summary>Lays out a row of features, and fills it from windows of one length.</summary>
internal sealed class FeatureExtractor
{
    private const int DefaultRanked = 3;

    private readonly Formula[] _formulas;
    private readonly Vector<double>[] _values;
    private readonly Window _window;
    private readonly int _channels;
    private readonly List<FeatureColumn> _columns = [];
    private readonly List<string> _notes = [];
    private readonly List<(bool WithMav, int Count)> _rankings = [];
    private readonly double[] _mavs;
    private readonly int[] _strongest;

    public FeatureExtractor(
        PipelineSettings settings,
        double rateHz,
        IReadOnlyList<string> channelNames,
        int windowSamples
    )
    {
        var selection = FeatureSelection.Of(settings.Features);
        if (selection.PerChannel.FirstOrDefault(feature => windowSamples > feature.MostSamples) is { } slow)
        {
            throw new PipelineSettingsException(
                nameof(settings.WindowSeconds),
                $"{slow.Name} takes windows of at most {slow.MostSamples} samples, and this one has {windowSamples}. Shorten the window."
            );
        }

        _channels = channelNames.Count;
        _formulas = [.. selection.PerChannel.Select(feature => feature.Formula)];
        _values = new Vector<double>[_formulas.Length];
        _window = new Window(settings, rateHz, windowSamples, selection.ArOrder);
        UsesThreshold = selection.PerChannel.Any(feature => feature.UsesThreshold);
        for (int channel = 0; channel < _channels; channel++)
        {
            foreach (Feature feature in selection.PerChannel)
            {
                _columns.Add(new FeatureColumn($"{channelNames[channel]}_{feature.Name}", channel, feature.Name));
            }
        }

        foreach (Ranking ranking in selection.Rankings)
        {
            AddRanking(ranking);
        }

        _mavs = new double[_channels];
        _strongest = new int[_channels];
    }

    public IReadOnlyList<FeatureColumn> Columns => _columns;

    public IReadOnlyList<string> Notes => _notes;

    public bool UsesThreshold { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComputeGroup(int group, VectorBuffer samples, Vector<double> threshold, Span<double> row)
    {
        int first = group * ChannelGroup.Width,
            channels = Math.Min(ChannelGroup.Width, _channels - first);
        _window.Load(samples, threshold, channels);
        Formula[] formulas = _formulas;
        Span<Vector<double>> values = _values;
        for (int feature = 0; feature < formulas.Length; feature++)
        {
            values[feature] = formulas[feature](_window);
        }

        for (int element = 0; formulas.Length > 0 && element < channels; element++)
        {
            ChannelGroup.Extract(values, element, row[((first + element) * formulas.Length)..]);
        }

        for (int element = 0; _rankings.Count > 0 && element < channels; element++)
        {
            _mavs[first + element] = _window.Shape.AbsoluteSum[element] / _window.N;
        }
    }

    /// <summary>Fills in AMR and AMPI, once every group is done.</summary>
    public void ComputeAcrossChannels(Span<double> row)
    {
        if (_rankings.Count == 0)
        {
            return;
        }

        // An insertion sort keeps the lower channel first in a tie.
        for (int channel = 0; channel < _channels; channel++)
        {
            int place = channel;
            for (; place > 0 && _mavs[_strongest[place - 1]] < _mavs[channel]; place--)
            {
                _strongest[place] = _strongest[place - 1];
            }

            _strongest[place] = channel;
        }

        int column = _channels * _formulas.Length;
        foreach ((bool withMav, int count) in _rankings)
        {
            foreach (int channel in _strongest.AsSpan(0, count))
            {
                if (withMav)
                {
                    row[column++] = _mavs[channel];
                }

                row[column++] = channel + 1;
            }
        }
    }

    private void AddRanking(Ranking ranking)
    {
        int count = ranking.Count ?? Math.Clamp(_channels / 2, 1, DefaultRanked);
        if (2 * count > _channels)
        {
            throw FeatureSelection.Refusal(
                $"{ranking.Name}({count}) needs at least {2 * count} channels, and the signal has {_channels}. Rank fewer, or choose other features."
            );
        }

        if (ranking.Count is null && count < DefaultRanked)
        {
            _notes.Add(
                Invariant(
                    $"{ranking.Name} may rank at most half of the {_channels} channels, so it ranks {count}, not {DefaultRanked}."
                )
            );
        }

        bool withMav = ranking.Name == FeatureSelection.Ampi;
        _rankings.Add((withMav, count));
        for (int rank = 1; rank <= count; rank++)
        {
            string[] suffixes = withMav ? ["_MAV", "_CHANNEL"] : [""];
            _columns.AddRange(
                suffixes.Select(suffix => new FeatureColumn(
                    Invariant($"{ranking.Name}{rank}{suffix}"),
                    -1,
                    ranking.Name
                ))
            );
        }
    }
}
