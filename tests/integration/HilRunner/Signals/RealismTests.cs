using MathNet.Numerics.Statistics;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>Holds what <c>emghil synth</c> writes by default to the limits of docs/realism.md.</summary>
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
    public void Walking_is_like_a_real_walk(int seed)
    {
        Walking real = Walking.Real(),
            walk = Walking.Synthetic(seed);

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
    public void A_strong_hold_is_nearly_Gaussian_and_tires_and_a_weak_one_is_spiky_and_does_not(int seed)
    {
        Holding[] muscles = Holding.Synthetic(seed);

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
