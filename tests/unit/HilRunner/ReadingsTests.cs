using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.UnitTests.HilRunner;

public class ReadingsTests
{
    private static readonly Measurement Noise = new("noise", Unit.Microvolts, "", PerChannel: true);

    [TestCase(1, true)]
    [TestCase(4, true)]
    [TestCase(4.000001, false)]
    [TestCase(0.999, false)]
    [TestCase(double.NaN, false)]
    public void Limits_include_their_ends(double value, bool holds) =>
        Assert.That(new Check(Noise, 1, 4).Holds(value), Is.EqualTo(holds));

    [TestCase(double.NaN)]
    [TestCase(double.NegativeInfinity)]
    public void What_is_not_a_number_fails_and_is_left_out_of_the_values(double value)
    {
        var readings = new Readings();
        readings.Set(Noise, value);

        Assert.That(readings.Judge([new Check(Noise, null, 4)]).Single().Status, Is.EqualTo(CheckStatus.Failed));
        Assert.That(readings.Values, Is.Empty);
    }

    [Test]
    public void A_measurement_never_taken_fails() =>
        Assert.That(new Readings().Judge([new Check(Noise, null, 4)]).Single().Status, Is.EqualTo(CheckStatus.Failed));

    [Test]
    public void Limits_on_the_bare_name_hold_for_every_channel()
    {
        var readings = new Readings();
        readings.Set(Noise, 2, channel: "a");
        readings.Set(Noise, 5.8, channel: "b");

        Assert.That(
            readings
                .Judge([new Check(Noise, 0, 4)])
                .Select(verdict => $"{verdict.Status} {verdict.Name}: {verdict.Summary}"),
            Is.EqualTo(
                new[] { "Passed noise.a: 2 uV, expected 0 uV to 4 uV", "Failed noise.b: 5.8 uV, expected 0 uV to 4 uV" }
            )
        );
    }

    [Test]
    public void A_scenario_s_limits_replace_a_standing_check()
    {
        var readings = new Readings();
        readings.Set(Noise, 2);
        readings.Require(Check.Zero(Noise));

        Assert.That(readings.Judge([]).Single().Status, Is.EqualTo(CheckStatus.Failed));
        Assert.That(readings.Judge([new Check(Noise, null, 3)]).Single().Status, Is.EqualTo(CheckStatus.Passed));
    }
}
