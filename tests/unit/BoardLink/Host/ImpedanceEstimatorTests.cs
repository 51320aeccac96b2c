using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>6 nA through 10 kohm is 60 uV, of which the sinc3 leaves two thirds: 80 codes of 0.5 uV.</summary>
public class ImpedanceEstimatorTests
{
    private static readonly AcquisitionFormat Format = new(
        1000,
        [new(0, 0, true, 1, 1), new(0, 1, true, 1, 0.5, AcNanoamps: 6)],
        [""]
    );

    [TestCase(new[] { 80, 80, -80, -80 })]
    [TestCase(new[] { 920, 1080, 1080, 920, 920, 1080, 1080 })]
    [TestCase(new[] { 90, 80, -80, -80, 70 })]
    [TestCase(new[] { 112, 16, -112, -16 })]
    public void The_tone_gives_the_impedance_whatever_its_phase_and_offset(int[] codes)
    {
        var estimator = new ImpedanceEstimator();

        estimator.Add(Block(0, codes));

        Assert.That(Ohms(estimator), Is.EqualTo(10_000).Within(1e-6));
        Assert.That((estimator.TryEstimate(0, out double ohms), ohms), Is.EqualTo((false, double.NaN)));
    }

    [Test]
    public void All_four_phases_are_needed_and_a_gap_does_no_harm()
    {
        var estimator = new ImpedanceEstimator();
        Assert.That(Ohms(estimator), Is.Null);
        estimator.Add(Block(0, [80, 80, -80]));
        Assert.That(Ohms(estimator), Is.Null);

        estimator.Add(Block(6, [-80, -80]));

        Assert.That(Ohms(estimator), Is.EqualTo(10_000).Within(1e-6));
    }

    [TestCase("nothing", 15_000)]
    [TestCase("clear", 20_000)]
    [TestCase("restart", 20_000)]
    [TestCase("format", 20_000)]
    public void The_average_goes_on_until_something_changes(string change, double ohms)
    {
        var estimator = new ImpedanceEstimator();
        estimator.Add(Block(0, [80, 80, -80, -80]));
        if (change == "clear")
        {
            estimator.Clear();
        }

        estimator.Add(
            Block(
                4,
                [160, 160, -160, -160],
                change == "restart" ? 1 : 0,
                change == "format" ? Format with { SampleRateHz = 500 } : Format
            )
        );

        Assert.That(Ohms(estimator), Is.EqualTo(ohms).Within(1e-6));
    }

    [Test]
    public void A_block_is_needed() =>
        Assert.That(() => new ImpedanceEstimator().Add(null!), Throws.ArgumentNullException);

    private static double? Ohms(ImpedanceEstimator estimator) =>
        estimator.TryEstimate(1, out double ohms) ? ohms : null;

    private static FrameBlock Block(long first, int[] codes, int segment = 0, AcquisitionFormat? format = null)
    {
        var block = new FrameBlock();
        block.Fill(
            format ?? Format,
            new(segment, first, 0, codes.Length),
            0,
            new int[codes.Length],
            [.. codes.SelectMany(code => new[] { 7, code })]
        );
        return block;
    }
}
