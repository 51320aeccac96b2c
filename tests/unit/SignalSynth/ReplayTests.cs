using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Electrodes;

namespace EmgHil.UnitTests.SignalSynth;

public class ReplayTests
{
    [TestCase(1000, 8000, 450)]
    [TestCase(1000, 128000, 20)]
    [TestCase(1259.259, 8000, 566)]
    [TestCase(2048, 2000, 900)]
    [TestCase(10000, 1000, 450)]
    public void A_tone_keeps_its_size_and_its_time_at_another_rate(double fromHz, double toHz, double toneHz)
    {
        double Tone(double seconds) => 60_000 + (100 * Math.Sin(Math.Tau * toneHz * seconds));

        SignalBlock block = Replay(new Formula(fromHz, Tone), toHz);

        IEnumerable<double> errors = Enumerable
            .Range(block.Length / 10, block.Length * 8 / 10)
            .Select(i => block.DifferentialMicrovolts(0)[i] - Tone(i / toHz));
        Assert.That(errors.Max(Math.Abs), Is.LessThan(0.02));
    }

    [Test]
    public void A_tone_too_high_for_the_new_rate_does_not_alias() =>
        Assert.That(
            Replay(new Formula(10000, seconds => 100 * Math.Sin(Math.Tau * 560 * seconds)), 1000)
                .DifferentialMicrovolts(0)[100..900]
                .Rms(),
            Is.LessThan(0.007)
        );

    [Test]
    public void At_its_own_rate_a_recording_is_unchanged_and_then_holds_its_last_value()
    {
        using SignalSource source = SignalSource.Replay(
            new Formula(1000, seconds => Math.Round(1000 * seconds)),
            ElectrodeSettings.Ideal,
            default,
            1000
        );
        var block = new SignalBlock(1, 1500);

        source.Read(block);

        Assert.That(source.SampleCount, Is.EqualTo(1000));
        Assert.That(
            block.DifferentialMicrovolts(0).ToArray(),
            Is.EqualTo(Enumerable.Range(0, 1500).Select(i => Math.Min(i, 999)))
        );
        Assert.That(block.CommonModeMicrovolts.ToArray(), Is.All.Zero);
        Assert.That(block.Activation(0).ToArray(), Is.All.NaN);
    }

    [Test]
    public void Surroundings_lie_over_a_recording_and_leave_the_clean_truth_alone()
    {
        SignalBlock block = Replay(
            new Formula(1000, _ => 5),
            Signals.RateHz,
            new ElectrodeSettings { NoiseMicrovolts = 10 }
        );

        Assert.That(block.CleanMicrovolts(0).ToArray(), Is.All.EqualTo(5).Within(1e-9));
        Assert.That(block.DifferentialMicrovolts(0).RmsInBand(20, 450), Is.EqualTo(10).Within(12).Percent);
    }

    private static SignalBlock Replay(Formula recording, double rateHz, ElectrodeSettings? electrodes = null) =>
        SignalSource.Replay(recording, electrodes ?? ElectrodeSettings.Ideal, default, rateHz).ReadAll();

    private sealed class Formula(double rateHz, Func<double, double> microvoltsAt) : IRecording
    {
        private int _next;

        public double SampleRateHz => rateHz;

        public IReadOnlyList<string> ChannelNames => ["a"];

        public long SampleCount => (long)rateHz;

        public bool TryRead(Span<double> frameMicrovolts)
        {
            if (_next < SampleCount)
            {
                frameMicrovolts[0] = microvoltsAt(_next / rateHz);
            }

            return _next++ < SampleCount;
        }

        public void Dispose() { }
    }
}
