using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Bench;
using EmgHil.SignalSynth.Electrodes;

namespace EmgHil.UnitTests.SignalSynth;

public class BenchTests
{
    [Test]
    public void Waves_have_their_textbook_values()
    {
        Assert.That(Play(BenchWave.Dc(-7))[..2], Is.EqualTo(new[] { -7, -7 }));
        Assert.That(Play(BenchWave.Sine(250, 10))[..5], Is.EqualTo(new[] { 0, 10, 0, -10, 0 }).Within(1e-9));
        Assert.That(
            Play(BenchWave.Square(125, 10))[..9],
            Is.EqualTo(new[] { 0, 10, 10, 10, 0, -10, -10, -10, 0 }).Within(1e-9)
        );
        Assert.That(Play(BenchWave.Step(0.00225, 8))[..5], Is.EqualTo(new[] { 0, 0, 2, 8, 8 }).Within(1e-9));
        Assert.That(Play(BenchWave.Sine(700, 10)), Is.All.Zero);
    }

    [Test]
    public void A_sweep_passes_through_its_frequencies_in_a_straight_line()
    {
        double[] sweep = Play(BenchWave.Sweep(20, 100, 1, 1));

        // 20 to 60 Hz in the first half, 60 to 100 Hz in the second.
        Assert.That(Enumerable.Range(1, 505).Count(i => sweep[i - 1] < 0 && sweep[i] >= 0), Is.EqualTo(20));
        Assert.That(Enumerable.Range(1, 999).Count(i => sweep[i - 1] < 0 && sweep[i] >= 0), Is.EqualTo(59));
    }

    [TestCase(100, 1000)]
    [TestCase(1000, 8000)]
    [TestCase(5000, 128000)]
    public void The_input_filter_has_the_gain_and_phase_of_two_RC_sections_at_any_rate(double toneHz, double rateHz)
    {
        double turn = toneHz / 1553.774,
            gain = 1 / (1 + (turn * turn)),
            lag = 2 * Math.Atan(turn);

        double[] filtered = Play(BenchWave.Sine(toneHz, 1), rateHz, new ElectrodeSettings { InputFilterHz = 1000 });

        Assert.That(
            filtered[500..600],
            Is.EqualTo(Enumerable.Range(500, 100).Select(i => gain * Math.Sin((Math.Tau * toneHz * i / rateHz) - lag)))
                .Within(0.001)
        );
    }

    [Test]
    public void A_gain_stage_reaches_the_amplifier_but_not_the_voltage_at_the_electrodes()
    {
        using SignalSource source = SignalSource.Generate(
            [BenchWave.Dc(3)],
            0.01,
            new ElectrodeSettings { GainStage = 80 },
            default,
            1000
        );
        SignalBlock block = source.ReadAll();
        double[] atElectrodes = new double[block.Length];

        source.AtElectrodes(block, 0, atElectrodes);

        Assert.That(block.DifferentialMicrovolts(0).ToArray(), Is.All.EqualTo(240));
        Assert.That(atElectrodes, Is.All.EqualTo(3));
    }

    private static double[] Play(BenchWave wave, double rateHz = 1000, ElectrodeSettings? electrodes = null) =>
        SignalSource
            .Generate([wave], 1000 / rateHz, electrodes ?? ElectrodeSettings.Ideal, default, rateHz)
            .ReadAll()
            .DifferentialMicrovolts(0)
            .ToArray();
}
