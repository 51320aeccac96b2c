using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;
using MathNet.Numerics.Statistics;
using static EmgHil.UnitTests.SignalSynth.Signals;

namespace EmgHil.UnitTests.SignalSynth;

public class MuscleTests
{
    private static readonly SynthSettings Hold = Of("biceps-brachii", Step("hold", 8, 0.3)) with
    {
        FatigueScale = 0,
        Crosstalk = 0,
    };

    [TestCase(500)]
    [TestCase(1000)]
    [TestCase(32000)]
    public void The_spectrum_does_not_depend_on_the_rate(double rateHz)
    {
        SynthSettings walk = Of("soleus", Step("walk", 2.048));
        SignalBlock usual = walk.Play(),
            other = walk.Play(rateHz: rateHz);

        foreach (double fromHz in new[] { 20, 70, 120, 170 })
        {
            double expected = usual.DifferentialMicrovolts(0).RmsInBand(fromHz, fromHz + 50);
            Assert.That(
                other.DifferentialMicrovolts(0).RmsInBand(fromHz, fromHz + 50, rateHz),
                Is.EqualTo(expected).Within(0.1).Percent
            );
        }
    }

    [Test]
    public void Fast_rates_sample_the_very_same_waveform()
    {
        SynthSettings walk = Of("soleus", Step("walk", 1));
        double[] slow = walk.Play(rateHz: 8000).DifferentialMicrovolts(0).ToArray(),
            fast = walk.Play(rateHz: 128000).DifferentialMicrovolts(0).ToArray();

        Assert.That(slow.Select((value, i) => Math.Abs(value - fast[16 * i])).Max(), Is.LessThan(1e-6));
    }

    [Test]
    public void A_muscle_gives_the_same_signal_whatever_else_is_recorded()
    {
        SignalBlock alone = Of("soleus", Step("walk", 1)).Play(),
            second = Of("gastrocnemius-medialis soleus", Step("walk", 1)).Play();

        Assert.That(second.DifferentialMicrovolts(1).SequenceEqual(alone.DifferentialMicrovolts(0)));
    }

    [Test]
    public void Amplitude_grows_with_effort_to_the_muscles_stated_size()
    {
        double[] rms =
        [
            .. new[] { 0, 0.05, 0.25, 0.5, 1 }.Select(effort =>
                Enumerable
                    .Range(1, 8)
                    .Average(subject =>
                        (Hold with { Steps = [Step("hold", 1, effort)] }).Play(subject).CleanMicrovolts(0).Rms()
                    )
            ),
        ];

        Assert.That(rms, Is.Ordered.And.Unique);
        Assert.That(rms[0], Is.Zero);
        Assert.That(rms[^1], Is.EqualTo(Muscle.Named("biceps-brachii").FullEffortMicrovolts).Within(20).Percent);
    }

    [Test]
    public void Units_are_recruited_by_size_and_then_fire_faster()
    {
        Recruitment pool = Recruitment.Of(120);

        Assert.That(pool.Thresholds, Is.Ordered);
        Assert.That(pool.Sizes, Is.Ordered);
        Assert.That(pool.RateHz(60, pool.Thresholds[60]), Is.EqualTo(8).Within(1e-9));
        Assert.That(pool.RateHz(119, pool.ExcitationFor(1)), Is.EqualTo(25).Within(1e-9));
        Assert.That(pool.ExcitationFor(0.5), Is.LessThan(pool.Thresholds[^1]));
    }

    [Test]
    public void A_lone_unit_fires_irregularly_near_8_Hz()
    {
        Muscle small = new("small") { MotorUnits = 10 };
        double justEnough = Enumerable
            .Range(1, 1000)
            .Select(i => i * 1e-5)
            .First(effort => Recruitment.Of(10).ExcitationFor(effort) > 1.1);
        double[] signal = (Hold with { Muscles = [small], Steps = [Step("hold", 30, justEnough)] })
            .Play()
            .CleanMicrovolts(0)
            .ToArray();

        double level = 0.8 * signal.Max();
        int[] spikes =
        [
            .. Enumerable.Range(1, signal.Length - 1).Where(i => signal[i - 1] < level && signal[i] >= level),
        ];
        double[] intervals = [.. spikes.Zip(spikes.Skip(1), (first, second) => (second - first) / RateHz)];
        Assert.That(1 / intervals.Mean(), Is.InRange(7.7, 8.6));
        Assert.That(intervals.StandardDeviation() / intervals.Mean(), Is.InRange(0.16, 0.24));
    }

    [Test]
    public void Frequency_follows_conduction_velocity()
    {
        double MeanHz(double velocity) =>
            (Hold with { Muscles = [Hold.Muscles[0] with { VelocityMetresPerSecond = velocity }] })
                .Play()
                .CleanMicrovolts(0)
                .MeanFrequencyHz();

        Assert.That(MeanHz(3) / MeanHz(4), Is.EqualTo(0.75).Within(0.04));
    }

    [Test]
    public void Fat_makes_the_signal_smaller_and_lower_and_close_electrodes_smaller_and_higher()
    {
        SignalBlock usual = Hold.Play(),
            fat = (Hold with { FatScale = 3 }).Play(),
            close = (Hold with { ElectrodeSpacingMm = 8 }).Play();

        Assert.That(fat.CleanMicrovolts(0).Rms(), Is.LessThan(0.6 * usual.CleanMicrovolts(0).Rms()));
        Assert.That(
            fat.CleanMicrovolts(0).MeanFrequencyHz(),
            Is.LessThan(0.9 * usual.CleanMicrovolts(0).MeanFrequencyHz())
        );
        Assert.That(close.CleanMicrovolts(0).Rms(), Is.LessThan(0.7 * usual.CleanMicrovolts(0).Rms()));
        Assert.That(
            close.CleanMicrovolts(0).MeanFrequencyHz(),
            Is.GreaterThan(1.05 * usual.CleanMicrovolts(0).MeanFrequencyHz())
        );
    }

    [Test]
    public void Neighbours_cross_talk_and_distant_muscles_do_not()
    {
        SignalBlock block = (Of("biceps triceps soleus", Step("hold", 8, 0.3)) with { Crosstalk = 0.3 }).Play();
        var curl = new MotorActivity(
            "curl",
            ActivityKind.Guided,
            new Dictionary<string, MusclePattern> { ["biceps-brachii"] = new(0.4, []) }
        );
        SignalBlock quiet = Of("triceps", new ActivityStep(curl, 1)).Play();

        double With(int channel) =>
            Math.Abs(Correlation.Pearson(block.CleanMicrovolts(0).ToArray(), block.CleanMicrovolts(channel).ToArray()));
        Assert.That(With(1), Is.GreaterThan(0.1));
        Assert.That(With(2), Is.LessThan(0.06));
        Assert.That(quiet.Activation(0).Rms(), Is.Zero);
        Assert.That(
            quiet.CleanMicrovolts(0).Rms(),
            Is.InRange(8, 70),
            "the biceps is heard although it has no channel"
        );
    }

    [Test]
    public void Trials_of_one_subject_differ_in_detail_and_subjects_in_size()
    {
        double[][] trials =
        [
            .. Enumerable.Range(1, 6).Select(trial => Hold.Play(1, trial).CleanMicrovolts(0).ToArray()),
        ];
        double[] subjects = [.. Enumerable.Range(1, 6).Select(subject => Hold.Play(subject).CleanMicrovolts(0).Rms())];

        Assert.That(Correlation.Pearson(trials[0], trials[1]), Is.InRange(-0.1, 0.1));
        Assert.That(
            subjects.StandardDeviation(),
            Is.GreaterThan(5 * trials.Select(trial => trial.Rms()).StandardDeviation())
        );
    }

    [Test]
    public void Fatigue_can_be_scaled_or_turned_off()
    {
        double After(double scale) =>
            (Hold with { Steps = [Step("hold", 2, 0.5)], FatigueScale = scale }).Play().Fatigue(0)[^1];

        Assert.That(After(0), Is.Zero);
        Assert.That(After(3) / After(1), Is.EqualTo(3).Within(0.15));
    }

    [Test]
    public void A_muscle_driven_to_exhaustion_stays_in_bounds()
    {
        SignalBlock block = (Hold with { Steps = [Step("hold", 3, 1)], FatigueScale = 100 }).Play();

        Assert.That(block.Fatigue(0)[^1], Is.InRange(0.99, 1));
        Assert.That(block.CleanMicrovolts(0).Between(2, 3).Rms(), Is.InRange(500, 2500));
    }

    [Test]
    public void Reading_allocates_nothing_once_running()
    {
        using SignalSource source = SignalSource.Synthesise(
            Of("soleus tibialis-anterior", Step("walk", 60)),
            default,
            8000
        );
        var block = new SignalBlock(2, 16000);
        source.Read(block);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 10; i++)
        {
            source.Read(block);
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
    }
}
