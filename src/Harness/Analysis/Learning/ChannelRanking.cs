using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Filters;
using EmgHil.Pipeline.Models;
using EmgHil.Pipeline.Selection;
using EmgHil.Pipeline.Training;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>Some channels, how well they do alone, and the strongest cross-correlation between two of them (NaN for one).</summary>
internal sealed record RankedSubset(string[] Channels, Assessment Assessment, double Correlation);

/// <summary>Channel selection: which electrodes a device could do with.</summary>
internal static class ChannelRanking
{
    // An action potential travels 2 cm in this time.
    private const double MostLagSeconds = 0.005;
    private const int BlockFrames = 1024;

    /// <summary>Every subset of a size, best first.</summary>
    public static RankedSubset[] Rank(
        LabelledWindows windows,
        int size,
        Place place,
        ClassifierSettings settings,
        Protocol protocol,
        ChannelCorrelation correlation,
        IProgress<double> progress
    )
    {
        if (windows.Columns.Any(column => column.Channel < 0))
        {
            throw new InputException(
                place,
                "AMR and AMPI span all channels, so they cannot rank them. Choose other features."
            );
        }

        int[][] subsets = Explained.At(place, () => ChannelSubsets.Of(windows.Signal.Channels.Count, size));
        var meter = new WorkMeter(progress, subsets.Length);
        RankedSubset[] ranked = InParallel.Map(subsets, subset => new RankedSubset(
            Array.ConvertAll(subset, channel => windows.Signal.Channels[channel]),
            Assessment.Of(windows.Keeping(column => subset.Contains(column.Channel)), settings, protocol, meter),
            (from first in subset from second in subset where first < second select correlation.Peak(first, second))
                .DefaultIfEmpty(double.NaN)
                .Max()
        ));
        return [.. ranked.OrderByDescending(subset => subset.Assessment.Accuracy)];
    }

    /// <summary>The correlation between the filtered channels over all recordings, each of which is a series of unbroken blocks or empty ones at gaps.</summary>
    public static ChannelCorrelation Correlate(
        IEnumerable<IEnumerable<double[]>> recordings,
        SignalLayout signal,
        PipelineSettings settings
    )
    {
        int channels = signal.Channels.Count;
        var correlation = new ChannelCorrelation(channels, (int)Math.Min(MostLagSeconds * signal.RateHz, 200));
        foreach (IEnumerable<double[]> blocks in recordings)
        {
            var filter = new SignalFilter(
                settings with
                {
                    Band = settings.Band ?? new PipelineSettings().Band,
                },
                signal.RateHz,
                channels
            );
            double[]? offsets = null;
            foreach (double[] block in blocks)
            {
                if (offsets is null || block.Length == 0)
                {
                    offsets = block.Length == 0 ? null : block[..channels];
                    filter.Reset();
                    correlation.Break();
                }

                // Left in, the electrodes' offsets would ring in every filter alike, and look like crosstalk.
                double[] centred =
                [
                    .. block.Select(
                        (sample, i) =>
                            double.IsFinite(sample - offsets![i % channels]) ? sample - offsets[i % channels] : 0
                    ),
                ];
                filter.Process(centred);
                correlation.Add(centred);
            }
        }

        return correlation;
    }

    public static IEnumerable<double[]> BlocksOf(string path, ReadOptions options)
    {
        using RecordingReader reader = Manifest.OpenListed(path, options with { Warn = null });
        var detached = DetachedStretches.Of(reader, path, warn: null);
        long position = 0;
        double[] block = new double[BlockFrames * reader.ChannelNames.Count];
        while (true)
        {
            int frames = reader.Read(block);
            if (frames == 0 && !reader.Source.StartNextPart())
            {
                yield break;
            }

            // An empty block marks a break in the signal.
            double[] read = block[..(frames * reader.ChannelNames.Count)];
            bool isMarked = detached.Blank(read, position + reader.MissingBefore);
            position += reader.MissingBefore + frames;
            if (reader.MissingBefore > 0 || isMarked)
            {
                yield return [];
            }

            if (!isMarked)
            {
                yield return read;
            }
        }
    }
}
