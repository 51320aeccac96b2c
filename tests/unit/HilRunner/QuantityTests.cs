using EmgHil.Harness.Input;

namespace EmgHil.UnitTests.HilRunner;

public class QuantityTests
{
    private static readonly Place Here = new("a.yaml", 3);

    [TestCase("256ms", 0.256)]
    [TestCase("256 ms", 0.256)]
    [TestCase("1.5min", 90)]
    [TestCase("4µs", 4e-6)]
    [TestCase("4μs", 4e-6)]
    [TestCase("2S", 2)]
    [TestCase("0", 0)]
    public void Durations_are_read_in_seconds(string text, double seconds) =>
        Assert.That(Duration.Parse(text, Here).Seconds, Is.EqualTo(seconds));

    [TestCase("2MHz", 2e6)]
    [TestCase("2khz", 2000)]
    [TestCase("2000", 2000)]
    public void A_bare_frequency_is_in_hertz(string text, double hz) =>
        Assert.That(Frequency.Parse(text, Here).Hz, Is.EqualTo(hz));

    [TestCase("20", "needs a unit")]
    [TestCase("20mss", "Did you mean 'ms'?")]
    [TestCase("1,5s", "decimal point")]
    [TestCase(".nan", "not a usable number")]
    [TestCase("1e999s", "not a usable number")]
    public void A_bad_duration_is_refused_with_its_place(string text, string cause) =>
        Assert.That(
            () => Duration.Parse(text, Here),
            Throws.TypeOf<InputException>().With.Message.StartWith("a.yaml:3: ").And.Message.Contain(cause)
        );

    [Test]
    public void Milli_is_not_taken_for_mega() =>
        Assert.That(() => Impedance.Parse("5mohm", Here), Throws.TypeOf<InputException>());
}
