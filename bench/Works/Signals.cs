using EmgHil.Pipeline;
using EmgHil.Pipeline.Filters;
using EmgHil.Recordings;

namespace EmgHil.Benchmarks.Works;

/// <summary>Filters and features, on eight channels of a real recording of walking.</summary>
internal static class Signals
{
    public const int Channels = 8;
    public const double RateHz = 1000;
    public static readonly string[] Muscles = ["RF", "VM", "VL", "BF", "TA", "PL", "GM", "SO"];

    private const int WindowSamples = 512;
    private const int BatchStepSamples = 64;
    private const int BatchRepeats = 8;

    /// <summary>The recording's first 7168 frames, which are 14 windows.</summary>
    public static double[] Walking()
    {
        using RecordingReader reader = RecordingReader.Open(
            Workspace.Shipped("data/gait/walking/treadmill.csv"),
            new() { Channels = Muscles }
        );
        double[] frames = new double[14 * WindowSamples * Channels];
        reader.Read(frames);
        return frames;
    }

    /// <summary>A batch is 889 overlapping windows of the recording played 8 times; otherwise there are 14, each taken as it comes.</summary>
    public static TimedWork Features(Workspace space, string[] features, bool inBatch)
    {
        double[] frames = [.. Enumerable.Repeat(Walking(), inBatch ? BatchRepeats : 1).SelectMany(once => once)];
        space.Write("frames", frames);
        int step = inBatch ? BatchStepSamples : WindowSamples,
            lead = (WindowSamples - step) * Channels;
        int windows = (frames.Length - lead) / Channels / step,
            filled = 0;
        double[] rows = new double[windows * Channels * FeatureNames.Expand(features).Count];
        PipelineSettings settings = new()
        {
            Band = null,
            WindowSeconds = WindowSamples / RateHz,
            StepSeconds = step / RateHz,
            Features = features,
        };
        var pipeline = new FeaturePipeline(settings, RateHz, Muscles, window =>
        {
            window.Row.CopyTo(rows.AsSpan(filled));
            filled += window.Row.Length;
        });

        // From here on every step completes a window, so each run does the same number.
        pipeline.Push(frames.AsSpan(0, lead));
        int block = inBatch ? frames.Length - lead : WindowSamples * Channels;
        return new TimedWork(windows * Channels, Run, () => rows);

        void Run()
        {
            filled = 0;
            for (int start = lead; start < frames.Length; start += block)
            {
                pipeline.Push(frames.AsSpan(start, block));
            }
        }
    }

    public static TimedWork BandPass(Workspace space)
    {
        double[] frames = Walking(),
            filtered = new double[frames.Length];
        space.Write("frames", frames);
        var filter = new SignalFilter(new() { Band = new(20, 450), Order = 4 }, RateHz, Channels);
        return new TimedWork(frames.Length / Channels, Run, () => filtered);

        // sosfilt also leaves its input as it was.
        void Run()
        {
            filter.Reset();
            filter.Process(frames, filtered);
        }
    }
}
