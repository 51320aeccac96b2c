using MathNet.Numerics.Statistics;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>Holds what <c>emghil synth</c> writes by default to the limits of docs/validation.md.</summary>
public class RealismTests
{
    private static readonly int[] Seeds = [1, 2, 3];

    // The expected values were computed from the same files with SciPy.
    [Test]
    public void The_walking_measures_give_the_known_figures_of_the_real_walk()
    {
        Walking real = Walking.Real();

        MuscleInGait soleus = real.Muscles[^1];
        Assert.That(
            real.Muscles.Select(muscle => muscle.PeakPercent),
            Is.EqualTo(new[] { 7, 4, 9, 7, 2, 9, 95, 93, 3, 39, 42, 42, 48 }).Within(1)
        );
        Assert.That(new[] { soleus.Rest.Min(), soleus.Rest.Max() }, Is.EqualTo(new[] { 4.9, 6.8 }).Within(0.1));
        Assert.That(
            new[] { soleus.Burst.Min(), soleus.Burst.Max(), soleus.MedianHz.Min(), soleus.MedianHz.Max() },
            Is.EqualTo(new[] { 127, 179, 94, 123 }).Within(1)
        );
        Assert.That(real.StrideVariationPercent, Is.EqualTo(0.7).Within(0.05));
    }

    [Test]
    public void The_fatigue_measures_give_the_known_figures_of_the_real_flexions()
    {
        Flexions real = Flexions.Real();

        Assert.That(real.Count, Is.EqualTo(30));
        Assert.That(
            new[] { real.FirstMedianHz, real.LastMedianHz, real.SlopeHzPerSecond, real.FirstRms, real.LastRms },
            Is.EqualTo(new[] { 74.3, 56.5, -0.143, 330, 507 }).Within(2).Percent
        );
    }

    [TestCaseSource(nameof(Seeds))]
    public void In_model_1_walking_is_like_a_real_walk(int seed)
    {
        Walking real = Walking.Real(),
            walk = Walking.OfModel(seed, model: 1);

        double[] medianHz = [.. walk.Muscles.Select(muscle => muscle.MedianHz.Median())];
        using (Assert.EnterMultipleScope())
        {
            Assert.That(walk.Muscles.Select(muscle => muscle.Burst.Median()), Is.All.InRange(25, 300));
            Assert.That(walk.Muscles.Select(muscle => muscle.Rest.Median()), Is.All.InRange(1.5, 12));
            Assert.That(medianHz, Is.All.InRange(45, 135));
            Assert.That(medianHz.Max() - medianHz.Min(), Is.GreaterThan(25));
            Assert.That(
                walk.Muscles.Zip(real.Muscles, (ours, theirs) =>
                    Math.IEEERemainder(ours.PeakPercent - theirs.PeakPercent, 100)
                ),
                Is.All.InRange(-10, 10)
            );
            Assert.That(walk.StrideVariationPercent, Is.InRange(1, 5));
        }
    }

    [TestCaseSource(nameof(Seeds))]
    public void In_model_1_a_strong_hold_is_nearly_Gaussian_and_tires_and_a_weak_one_is_spiky_and_does_not(int seed)
    {
        Holding[] muscles = Holding.OfModel(seed, model: 1);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(muscles.Select(muscle => muscle.StrongKurtosis), Is.All.InRange(2.8, 4.5));
            Assert.That(muscles.Select(muscle => muscle.WeakKurtosis - muscle.StrongKurtosis), Is.All.Positive);
            Assert.That(muscles.Select(muscle => muscle.StrongFall), Is.All.InRange(15, 40));
            Assert.That(muscles.Select(muscle => muscle.RmsRise), Is.All.GreaterThan(10));
            Assert.That(muscles.Select(muscle => muscle.FallAfterRest / muscle.StrongFall), Is.All.LessThan(1 / 3.0));
            Assert.That(muscles.Select(muscle => muscle.WeakFall), Is.All.LessThan(5));
        }
    }

    // The ranges are those of the four real sets in docs/validation.md.
    [TestCase("walk 3s")]
    [TestCase("hold 40% 2s")]
    public void Over_ten_subjects_bursts_have_the_spectrum_of_real_ones(string activity)
    {
        (double SpreadHz, double LowPercent, double MiddlePercent)[] bursts =
        [
            .. from seed in Enumerable.Range(1, 10)
            from channel in Take.Synthesise(
                "vastus-lateralis, biceps-femoris, tibialis-anterior, gastrocnemius-medialis",
                activity,
                seed
            ).Channels
            from burst in channel.Filtered().Bursts()
            select burst.SpectralShape(),
        ];

        using (Assert.EnterMultipleScope())
        {
            Assert.That(bursts.Select(burst => burst.SpreadHz).Median(), Is.InRange(52, 75));
            Assert.That(bursts.Select(burst => burst.LowPercent).Median(), Is.InRange(9, 17));
            Assert.That(bursts.Select(burst => burst.MiddlePercent).Median(), Is.InRange(27, 38));
        }
    }

    // Model 2's people differ as widely as real ones, so the limits are on the middle one of three.
    [Test]
    public void The_typical_subject_walks_like_a_real_one()
    {
        Walking real = Walking.Real();
        Walking[] walks = [.. Seeds.Select(Walking.Synthetic)];
        double[] Typical(Func<MuscleInGait, double[]> measure) =>
            [
                .. real.Muscles.Select(
                    (_, muscle) => walks.Select(walk => measure(walk.Muscles[muscle]).Median()).Median()
                ),
            ];

        using (Assert.EnterMultipleScope())
        {
            Assert.That(Typical(muscle => muscle.Burst), Is.All.InRange(25, 300));
            Assert.That(Typical(muscle => muscle.Rest), Is.All.InRange(1.5, 12));
            Assert.That(Typical(muscle => muscle.MedianHz), Is.All.InRange(45, 135));
            Assert.That(
                walks.SelectMany(walk =>
                    walk.Muscles.Zip(real.Muscles, (ours, theirs) =>
                        Math.IEEERemainder(ours.PeakPercent - theirs.PeakPercent, 100)
                    )
                ),
                Is.All.InRange(-10, 10)
            );
        }
    }

    [Test]
    public void The_typical_muscle_tires_in_a_strong_hold_and_is_spikier_in_a_weak_one()
    {
        Holding[] muscles = Holding.Synthetic(seed: 1);

        using (Assert.EnterMultipleScope())
        {
            Assert.That(muscles.Select(muscle => muscle.StrongKurtosis).Median(), Is.InRange(2.8, 4.5));
            Assert.That(muscles.Select(muscle => muscle.WeakKurtosis - muscle.StrongKurtosis).Median(), Is.Positive);
            Assert.That(muscles.Select(muscle => muscle.StrongFall).Median(), Is.InRange(15, 40));
            Assert.That(muscles.Select(muscle => muscle.RmsRise).Median(), Is.GreaterThan(10));
            Assert.That(muscles.Select(muscle => muscle.WeakFall).Median(), Is.LessThan(5));
        }
    }

    [Test]
    public void A_resting_muscle_is_not_Gaussian_in_model_2([Values(1, 2)] int model)
    {
        Take rest = Take.Synthesise(string.Join(',', Walking.MuscleNames), "rest 4s", seed: 1, model: model);

        double kurtosis = rest.Channels.Average(channel => channel.Filtered().Between(0.5, 4).Kurtosis);
        Assert.That(kurtosis, model == 1 ? Is.LessThan(3.2) : Is.GreaterThan(3.5));
    }

    [Test]
    public void The_calf_works_harder_uphill_and_the_quadriceps_downhill()
    {
        double[] Rms(string gait) =>
            [
                .. Take.Synthesise("gastrocnemius-medialis, vastus-lateralis", $"{gait} 8s", seed: 1)
                    .Channels.Select(channel => channel.Filtered().Rms),
            ];

        double[] level = Rms("walk");
        double[] down = Rms("slope-down");
        Assert.That(new[] { down[0], level[0], Rms("slope-up")[0] }, Is.Ordered);
        Assert.That(down[1], Is.GreaterThan(level[1]));
    }

    [TestCaseSource(nameof(Seeds))]
    public void Walking_and_stairs_can_be_told_apart_but_not_perfectly_and_less_well_in_noise(int seed)
    {
        double[] accuracy =
        [
            Locomotion.WithinSubject(seed),
            Locomotion.WithinSubject(seed, 30),
            Locomotion.WithinSubject(seed, 150),
        ];

        Assert.That(accuracy[0], Is.InRange(55, 99), "chance is 33 %");
        Assert.That(accuracy, Is.Ordered.Descending);
        Assert.That(accuracy[^1], Is.LessThan(accuracy[0] - 10));
    }

    [Test]
    public void Another_subject_is_harder_to_classify_than_another_trial() =>
        Assert.That(
            Seeds.Average(seed => Locomotion.AcrossSubjects(10 * seed)),
            Is.LessThan(Seeds.Average(seed => Locomotion.WithinSubject(10 * seed)) - 3)
        );
}
