using System.Runtime.InteropServices;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Steps;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Processing;

/// <summary>The usable windows of one recording: those that are valid and not idle.</summary>
internal sealed record WindowTable(
    IReadOnlyList<string> ChannelNames,
    double RateHz,
    SignalUnit Unit,
    IReadOnlyList<FeatureColumn> Columns,
    List<long> StartSamples,
    List<double[]> Rows
);

/// <summary>
/// Runs recording files through the pipeline, each from a zero state, for every command that does so. Several files may run at once.
/// A warning that does not depend on the file is given once.
/// </summary>
internal sealed class RecordingPipeline(PipelineSettings settings, Action<string> warn, PipelineSection? source = null)
{
    private const int BlockSamples = 8192;
    private const int MostSamplesHeld = 1 << 27;

    // An offset this many times the signal makes a start-up transient that outweighs it.
    private const double LargeOffset = 10;

    private readonly Lock _lock = new();
    private readonly HashSet<string> _warned = [];
    private (double Size, SignalUnit Unit, string Path)? _peak;

    public RecordingPipeline(PipelineSection section, Action<string> warn)
        : this(section.ToSettings(), warn, section) { }

    public PipelineSettings Settings => settings;

    /// <summary>Leaves out of <see cref="ReadTable"/> the windows before the filters have settled, and so has no need to warn of them.</summary>
    public bool SkipsUnsettled { get; init; }

    public WindowTable ReadTable(string path, RecordingReader reader)
    {
        List<long> starts = [];
        List<double[]> rows = [];
        var tally = new WindowTally(SkipsUnsettled);
        FeaturePipeline pipeline = Run(path, reader, _ => window =>
            {
                if (tally.Keeps(window) && window.IsValid)
                {
                    starts.Add(window.StartSample);
                    rows.Add(window.Row.ToArray());
                }
            });
        if (DescribeShortfall(pipeline) is { } shortfall)
        {
            Warn($"{path}: {shortfall} It gives no windows.");
        }

        foreach (string remark in tally.Describe(reader.RateHz))
        {
            Warn($"{path}: {remark}");
        }

        return new WindowTable(reader.ChannelNames, reader.RateHz, reader.Unit, pipeline.Columns, starts, rows);
    }

    /// <summary>Streams an open recording. <paramref name="start"/> sees the pipeline before the first sample, and returns what takes its windows.</summary>
    public FeaturePipeline Run(
        string path,
        RecordingReader reader,
        Func<FeaturePipeline, Action<FeatureWindow>> start,
        IProgress<double>? progress = null
    )
    {
        CheckUnits(path, reader);
        Action<FeatureWindow>? onWindow = null;
        FeaturePipeline Begin(PipelineSettings causal)
        {
            var started = new FeaturePipeline(causal, reader.RateHz, reader.ChannelNames, window => onWindow!(window));
            foreach (string note in FeaturePipeline.DescribeBand(settings, reader.RateHz).Concat(started.Notes))
            {
                Warn(note);
            }

            onWindow = start(started);
            return started;
        }

        try
        {
            var detached = DetachedStretches.Of(reader, path, Warn);
            FeaturePipeline pipeline = settings.IsCausal
                ? Stream(reader, detached, Begin(settings), progress)
                : RunWhole(path, reader, detached, Begin, progress);
            lock (_lock)
            {
                _peak =
                    pipeline.UsesThreshold && pipeline.SettledPeak > (_peak?.Size ?? 0)
                        ? (pipeline.SettledPeak, reader.Unit, path)
                        : _peak;
            }

            return pipeline;
        }
        catch (PipelineSettingsException error)
        {
            throw new InputException(new Place(path), source?.Explain(error).Message ?? error.Message);
        }
    }

    /// <summary>Gives the warnings that depend on all the files. A recording of rest alone need not reach the threshold.</summary>
    public void Finish()
    {
        if (_peak is { } peak && ThresholdAdvice.For(settings.Threshold, peak.Size, peak.Unit.Symbol()) is { } advice)
        {
            Warn(
                $"{peak.Path}: {advice} Give the file's true unit with --unit, or set --threshold a little above the noise."
            );
        }
    }

    /// <summary>Why a finished pipeline gave no window, or null if it gave some.</summary>
    public static string? DescribeShortfall(FeaturePipeline pipeline) =>
        pipeline.Position >= pipeline.WindowSamples
            ? null
            : $"the recording lasts {Unit.Seconds.Format(pipeline.Position / pipeline.RateHz)}, less than one window of {Unit.Seconds.Format(pipeline.Settings.WindowSeconds)}.";

    /// <summary>Whether the samples so far, and the share of the file that they took, show that the whole is too large. Rows differ in length, hence the margin.</summary>
    internal static bool WillNotFit(double samplesSoFar, double shareRead) =>
        samplesSoFar > MostSamplesHeld / 64 && samplesSoFar > shareRead * MostSamplesHeld * (1.25 - (0.25 * shareRead));

    private static double[] NewBlock(RecordingReader reader) =>
        new double[Math.Max(1, BlockSamples / reader.ChannelNames.Count) * reader.ChannelNames.Count];

    private FeaturePipeline Stream(
        RecordingReader reader,
        DetachedStretches detached,
        FeaturePipeline pipeline,
        IProgress<double>? progress
    )
    {
        int channels = reader.ChannelNames.Count;
        double[] block = NewBlock(reader);
        double? offset = null;
        while (reader.Read(block) is > 0 and int frames)
        {
            pipeline.MarkGap(reader.MissingBefore);
            detached.Blank(block.AsSpan(0, frames * channels), pipeline.Position);
            offset ??= block[..channels].Max(Math.Abs);
            pipeline.Push(block.AsSpan(0, frames * channels));
            progress?.Report(reader.ShareRead);
        }

        if (!SkipsUnsettled && pipeline.SettledPeak > 0 && offset > LargeOffset * pipeline.SettledPeak)
        {
            Warn(
                $"the recording has a large offset, so its first {Unit.Seconds.Format(pipeline.SettlingSamples / reader.RateHz)} hold the filters' start-up more than "
                    + "the signal. emghil features leaves those windows out with --settled."
            );
        }

        return pipeline;
    }

    private FeaturePipeline RunWhole(
        string path,
        RecordingReader reader,
        DetachedStretches detached,
        Func<PipelineSettings, FeaturePipeline> begin,
        IProgress<double>? progress
    )
    {
        int channels = reader.ChannelNames.Count;
        SettingsRules.Check(settings, reader.RateHz, channels);
        double[] block = NewBlock(reader);
        List<double> samples = [];
        while (reader.Read(block) is > 0 and int frames)
        {
            double held = samples.Count + (((double)reader.MissingBefore + frames) * channels);
            if (held > MostSamplesHeld || WillNotFit(held, reader.ShareRead))
            {
                throw new InputException(
                    new Place(path),
                    $"zero-phase filtering and normalising to the recording hold it all in memory, up to {MostSamplesHeld} samples, and this file has more. Read fewer --channels, or leave that step out."
                );
            }

            samples.AddRange(Enumerable.Repeat(double.NaN, (int)reader.MissingBefore * channels));
            samples.AddRange(block.AsSpan(0, frames * channels));
            progress?.Report(reader.ShareRead);
        }

        Span<double> all = CollectionsMarshal.AsSpan(samples);
        detached.Blank(all, firstSample: 0);
        FeaturePipeline pipeline = begin(WholeRecordingSteps.Apply(settings, reader.RateHz, channels, all));
        pipeline.Push(all);
        return pipeline;
    }

    private void CheckUnits(string path, RecordingReader reader)
    {
        foreach (Level level in source?.Levels ?? [])
        {
            if (reader.Unit == SignalUnit.Counts && level.Unit == LevelUnit.Voltage)
            {
                Warn(
                    $"{level.Place}: the recording has no unit, so {level.Text} is taken as {level.Value} counts. Give its unit with --unit, or write a bare number."
                );
            }
            else if (
                reader.Unit != SignalUnit.Counts
                && (
                    level.Unit == LevelUnit.Counts
                    || (level.Unit == LevelUnit.Bare && reader.FileUnit != SignalUnit.Microvolts)
                )
            )
            {
                throw new InputException(
                    level.Place,
                    $"{path} is in {reader.FileUnit.Symbol()}, so '{level.Text}' needs a voltage's unit: write it like 10uV."
                );
            }
        }
    }

    private void Warn(string message)
    {
        lock (_lock)
        {
            if (_warned.Add(message))
            {
                warn(message);
            }
        }
    }
}
