using EmgHil.Pipeline;
using static EmgHil.UnitTests.Pipeline.SignalOracle;

namespace EmgHil.UnitTests.Pipeline;

internal sealed class StreamTests
{
    private const double Offset = 30_000;
    private static readonly PipelineSettings Filtered = new()
    {
        WindowSeconds = 0.05,
        StepSeconds = 0.025,
        Features = ["RMS"],
    };
    private static readonly double[] Muscle =
    [
        .. Enumerable.Range(0, 4).SelectMany(_ => Channel("tones")).Select(x => x + Offset),
    ];
    private static readonly double[] Both = Interleave(Muscle, Muscle);

    [Test]
    public void Windows_start_at_zero_and_a_partial_one_is_dropped()
    {
        (List<Seen> seen, _) = Run(Unfiltered with { WindowSeconds = 0.0052, StepSeconds = 0.0074 }, pipeline =>
            pipeline.Push(Both.AsSpan(0, 2 * 54))
        );
        Assert.That(
            seen.Select(window => (window.Start, window.End)),
            Is.EqualTo(new[] { (0, 10), (15, 25), (30, 40) })
        );
    }

    [Test]
    public void A_gap_keeps_time_and_spoils_only_the_windows_that_touch_it_or_its_settling(
        [Values(1, 7, 1500)] int missing
    )
    {
        (List<Seen> seen, FeaturePipeline pipeline) = Run(Filtered, pipeline =>
        {
            pipeline.Push(Both.AsSpan(0, 2 * 3000));
            pipeline.MarkGap(missing);
            pipeline.Push(Both.AsSpan(2 * (3000 + missing)));
        });
        AssertSpoiled(seen, 3000, 3000 + missing + pipeline.GapSettlingSamples, bothChannels: true);
    }

    [Test]
    public void A_detached_electrode_spoils_its_channel_until_the_filters_have_settled(
        [Values(null, 50)] double? notchHz
    )
    {
        PipelineSettings settings = Filtered with { NotchHz = notchHz };
        (List<Seen> seen, FeaturePipeline pipeline) = Run(settings, pipeline =>
        {
            pipeline.Push(Both.AsSpan(0, 2 * 3000));
            pipeline.SetDetached(1, true);
            pipeline.Push(Interleave(Muscle[3000..3400], [.. Enumerable.Repeat(400_000.0, 400)]));
            pipeline.SetDetached(1, false);
            pipeline.Push(Both.AsSpan(2 * 3400));
        });
        AssertSpoiled(seen, 3000, 3400 + pipeline.SettlingSamples, bothChannels: false, settings);
    }

    [Test]
    public void A_sample_that_is_no_number_is_missing(
        [Values(double.NaN, double.NegativeInfinity, 1e300)] double value,
        [Values] bool zeroPhase
    )
    {
        double[] frames = [.. Both];
        frames[2 * 3000 + 1] = value;
        List<Seen> seen = [];
        PipelineSettings settings = Filtered with { ZeroPhase = zeroPhase };
        FeaturePipeline.RunWhole(settings, RateHz, ["a", "b"], frames, window => seen.Add(Seen.Of(window)));
        int settling = Run(Filtered, _ => { }).Pipeline.SettlingSamples;
        AssertSpoiled(seen, zeroPhase ? 3000 - settling : 3000, 3001 + settling, bothChannels: false, settings);
    }

    [Test]
    public void A_gap_puts_off_the_settling_that_was_still_due()
    {
        (List<Seen> seen, FeaturePipeline pipeline) = Run(Filtered, pipeline =>
        {
            pipeline.MarkGap(1000);
            pipeline.Push(Both);
        });
        Assert.That(
            seen.First(window => window.IsSettled).Start - 1000,
            Is.InRange(pipeline.SettlingSamples, pipeline.SettlingSamples + pipeline.StepSamples)
        );
    }

    [Test]
    public void Nothing_is_allocated_once_it_runs()
    {
        PipelineSettings everything = PipelinePreset.ArmMovements.Settings with
        {
            NotchHz = 50,
            OnsetLevel = 15,
            Features = FeatureNames.Features,
        };
        var pipeline = new FeaturePipeline(everything, RateHz, ["a", "b"], _ => { });
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            pipeline.Push(Both);
            pipeline.MarkGap(3);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.That(new[] { Allocated(), Allocated() }[1], Is.Zero);
    }

    [Test]
    public void Half_a_frame_is_refused() =>
        Assert.That(() => Run(Filtered, pipeline => pipeline.Push([1, 2, 3])), Throws.ArgumentException);

    private static (List<Seen> Seen, FeaturePipeline Pipeline) Run(
        PipelineSettings settings,
        Action<FeaturePipeline> feed
    )
    {
        List<Seen> seen = [];
        var pipeline = new FeaturePipeline(settings, RateHz, ["a", "b"], window => seen.Add(Seen.Of(window)));
        feed(pipeline);
        return (seen, pipeline);
    }

    // Exactly the windows that overlap the stretch are invalid, and all others are what they would have been without it.
    private static void AssertSpoiled(
        List<Seen> seen,
        long from,
        long until,
        bool bothChannels,
        PipelineSettings? settings = null
    )
    {
        List<Seen> clean = [];
        FeaturePipeline.RunWhole(settings ?? Filtered, RateHz, ["a", "b"], [.. Both], window =>
            clean.Add(Seen.Of(window))
        );
        Assert.That(seen.Select(window => window.Start), Is.EqualTo(clean.Select(window => window.Start)));
        Assert.That(seen[^1].IsValid);
        foreach ((Seen window, Seen expected) in seen.Zip(clean))
        {
            bool isSpoiled = window.End > from && window.Start < until;
            Assert.That(window.IsValid, Is.EqualTo(!isSpoiled), $"at {window.Start}");
            double[] row =
            [
                isSpoiled && bothChannels ? double.NaN : expected.Row[0],
                isSpoiled ? double.NaN : expected.Row[1],
            ];
            Assert.That(window.Row, Is.EqualTo(row).Within(0.3), $"at {window.Start}");
        }
    }

    private sealed record Seen(long Start, long End, bool IsValid, bool IsSettled, double[] Row)
    {
        public static Seen Of(FeatureWindow window) =>
            new(window.StartSample, window.EndSample, window.IsValid, window.IsSettled, window.Row.ToArray());
    }
}
