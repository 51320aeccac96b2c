using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Analog;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>What the seed decides, against the limits of datasheet 7.5.</summary>
public class SpecimenTests
{
    // The published test vector of SplitMix64 from state 0.
    [Test]
    public void The_generator_is_SplitMix64()
    {
        var random = new SeededRandom(0, 0, 0);
        Assert.That(
            new[] { random.Next(), random.Next() },
            Is.EqualTo(new[] { 0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4UL })
        );
        Assert.That(random.NextUnit(), Is.EqualTo(0x06C45D188009454F / Math.Pow(2, 64)).Within(1e-15));
    }

    [Test]
    public void Each_use_and_chip_has_its_own_stream() =>
        Assert.That(
            Enum.GetValues<RandomUse>()
                .SelectMany(use => Enumerable.Range(0, 16).Select(chip => new SeededRandom(1, use, chip).Next())),
            Is.Unique
        );

    [Test]
    public void Errors_fill_their_limits_on_both_sides()
    {
        Specimen[] specimens = At(25);
        AssertFills(specimens.SelectMany(specimen => specimen.OffsetVolts), 750e-6);
        AssertFills(specimens.Select(specimen => specimen.ReferenceFactor - 1), 0.002);
        AssertFills(specimens.SelectMany(specimen => specimen.GainFactor).Select(factor => factor - 1), 0.0035);
        Assert.That(
            specimens.SelectMany(specimen => specimen.CommonModeLeak).Select(Math.Sign).Distinct(),
            Is.EquivalentTo(new[] { -1, 1 })
        );
        Assert.That(specimens.SelectMany(specimen => specimen.BiasSign).Distinct(), Is.EquivalentTo(new[] { -1, 1 }));
    }

    [Test]
    public void Fifty_degrees_add_their_drifts()
    {
        (Specimen Cool, Specimen Warm)[] pairs = [.. At(25).Zip(At(75))];
        AssertFills(pairs.Select(pair => pair.Warm.OffsetVolts[7] - pair.Cool.OffsetVolts[7]), 50 * 2e-6);
        AssertFills(pairs.Select(pair => pair.Warm.GainFactor[0] - pair.Cool.GainFactor[0]), 50 * 5e-6);
        AssertFills(pairs.Select(pair => pair.Warm.ReferenceFactor - pair.Cool.ReferenceFactor), 50 * 35e-6);
    }

    [Test]
    public void The_codes_carry_the_specimens_errors()
    {
        var options = new ChipOptions { Seed = 3 };
        var specimen = new Specimen(options, 0);
        double code = Host.Streaming(options: options).With(h => h.Chip.SetInput(1, 0.3)).Record(1)[0][0];
        Assert.That(
            code * 2.4 / 6 / Host.FullScale,
            Is.EqualTo((0.3 + specimen.OffsetVolts[0]) * specimen.GainFactor[0] / specimen.ReferenceFactor).Within(5e-6)
        );
    }

    private static Specimen[] At(double celsius) =>
        [
            .. Enumerable
                .Range(0, 300)
                .Select(seed => new Specimen(new ChipOptions { Seed = seed, TemperatureCelsius = celsius }, 0)),
        ];

    private static void AssertFills(IEnumerable<double> errors, double limit)
    {
        double[] shares = [.. errors.Select(error => error / limit)];
        Assert.That(new[] { shares.Max(), -shares.Min() }, Is.All.InRange(0.6, 1));
    }
}
