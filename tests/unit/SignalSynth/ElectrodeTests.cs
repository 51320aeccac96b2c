using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Electrodes;
using MathNet.Numerics.Statistics;

namespace EmgHil.UnitTests.SignalSynth;

public class ElectrodeTests
{
    [Test]
    public void Thermal_noise_is_Johnsons()
    {
        SignalBlock block = new ElectrodeSettings { ImpedanceOhms = 100e3 }.Play(16);

        double ohms = block.PositiveOhms(0)[0] + block.NegativeOhms(0)[0];
        Assert.That(
            block.DifferentialMicrovolts(0).RmsInBand(20, 820),
            Is.EqualTo(1e6 * Math.Sqrt(4 * 1.38e-23 * 305 * ohms * 800)).Within(3).Percent
        );
    }

    [Test]
    public void Interface_noise_has_the_stated_size_in_the_EMG_band() =>
        Assert.That(
            new ElectrodeSettings { NoiseMicrovolts = 20 }
                .Play(16)
                .DifferentialMicrovolts(0)
                .RmsInBand(20, 450),
            Is.EqualTo(20).Within(3).Percent
        );

    [TestCase(50)]
    [TestCase(60)]
    public void Hum_is_common_mode_with_harmonics(double hz)
    {
        SignalBlock block = new ElectrodeSettings { MainsHz = hz, HumMicrovolts = 1000 }.Play(8);

        Assert.That(block.CommonModeMicrovolts.RmsInBand(hz - 1, hz + 1), Is.EqualTo(707).Within(10).Percent);
        Assert.That(
            block.CommonModeMicrovolts.RmsInBand((3 * hz) - 1, (3 * hz) + 1),
            Is.EqualTo(141).Within(10).Percent
        );
        Assert.That(block.DifferentialMicrovolts(0).Rms(), Is.Zero);
    }

    [Test]
    public void Imbalance_turns_common_mode_into_differential()
    {
        SignalBlock wet = ElectrodeSettings.Wet.Play(0.1),
            dry = ElectrodeSettings.Dry.Play(0.1);

        Assert.That(
            wet.CommonModeShare(0)[0],
            Is.EqualTo((wet.NegativeOhms(0)[0] - wet.PositiveOhms(0)[0]) / 30e6).Within(1).Percent
        );
        Assert.That(dry.CommonModeShare(0)[0] / wet.CommonModeShare(0)[0], Is.GreaterThan(20));
        Assert.That((ElectrodeSettings.Wet with { Imbalance = 0 }).Play(0.1).CommonModeShare(0)[0], Is.Zero);
    }

    [Test]
    public void Offsets_differ_between_channels_and_drift_is_slow()
    {
        SignalBlock offsets = new ElectrodeSettings { OffsetMicrovolts = 1000 }.Play(0.1, channels: 32);
        SignalBlock drift = new ElectrodeSettings { DriftMicrovolts = 100 }.Play(120);

        Assert.That(
            Enumerable.Range(0, 32).Select(channel => offsets.DifferentialMicrovolts(channel)[0]).StandardDeviation(),
            Is.InRange(650, 1350)
        );
        Assert.That(drift.DifferentialMicrovolts(0).Rms(), Is.InRange(50, 170));
        Assert.That(drift.DifferentialMicrovolts(0)[..16000].RmsInBand(5, 1000), Is.LessThan(0.1));
    }

    [Test]
    public void The_heart_beats_about_72_times_a_minute()
    {
        double[] ecg =
        [
            .. new ElectrodeSettings { EcgMicrovolts = 100 }
                .Play(30)
                .DifferentialMicrovolts(0)
                .ToArray()
                .Select(Math.Abs),
        ];

        double half = ecg.Max() / 2;
        Assert.That(ecg.Max(), Is.InRange(50, 190));
        Assert.That(
            2 * ecg.Zip(ecg.Skip(1)).Count(pair => pair.First < half && pair.Second >= half),
            Is.InRange(60, 84)
        );
    }

    [Test]
    public void Pops_come_as_often_as_asked()
    {
        double[] signal = new ElectrodeSettings { PopsPerMinute = 60 }
            .Play(60)
            .DifferentialMicrovolts(0)
            .ToArray();

        bool[] jumps =
        [
            .. signal
                .Chunk(40)
                .Select(chunk => chunk.Zip(chunk.Skip(1)).Any(pair => Math.Abs(pair.Second - pair.First) > 80)),
        ];
        Assert.That(jumps.Zip(jumps.Skip(1)).Count(pair => !pair.First && pair.Second), Is.InRange(40, 80));
    }

    [Test]
    public void The_motion_artefact_follows_each_heel_strike()
    {
        SignalBlock block = (
            Signals.Of("soleus", Signals.Step("walk", 6)) with
            {
                Electrodes = new() { MotionMicrovolts = 100 },
            }
        ).Play();

        double[] artefact =
        [
            .. block
                .DifferentialMicrovolts(0)
                .ToArray()
                .Zip(block.CleanMicrovolts(0).ToArray(), (all, clean) => all - clean),
        ];
        double[] strikes = block.HeelStrikeSeconds()[..4];
        Assert.That(
            strikes.Select(at => Signals.Between(artefact, at, at + 0.05).Max(Math.Abs)),
            Is.All.InRange(35, 280)
        );
        Assert.That(
            strikes.Select(at => Signals.Between(artefact, at - 0.2, at - 0.01).Max(Math.Abs)),
            Is.All.LessThan(1)
        );
    }

    [TestCase(ElectrodeEventKind.Pop, 500, 580)]
    [TestCase(ElectrodeEventKind.Jolt, 495, 505)]
    [TestCase(ElectrodeEventKind.HumBurst, 380, 700)]
    public void An_event_has_its_time_its_size_and_its_channel(ElectrodeEventKind kind, double least, double most)
    {
        SignalBlock block = new ElectrodeSettings
        {
            Events =
            [
                new(kind, 1.001)
                {
                    Channel = 1,
                    Microvolts = 500,
                    Seconds = 0.4,
                },
            ],
        }.Play(3, channels: 2);

        Assert.That(block.DifferentialMicrovolts(0).Rms(), Is.Zero);
        Assert.That(block.DifferentialMicrovolts(1).Between(0, 0.985).Max(Math.Abs), Is.Zero);
        Assert.That(block.DifferentialMicrovolts(1).Between(1, 1.05).Max(Math.Abs), Is.InRange(least, most));
        Assert.That(block.DifferentialMicrovolts(1).Between(1.42, 3).Max(Math.Abs), Is.LessThan(5));
    }

    [Test]
    public void A_peeling_electrode_lets_in_ever_more_hum_and_ends_off()
    {
        ElectrodeEvent peel = new(ElectrodeEventKind.PeelOff, 1) { OnNegative = true, Seconds = 2 };

        SignalBlock block = (ElectrodeSettings.Wet with { Events = [peel] }).Play(4);

        Assert.That(block.NegativeOhms(0)[4000] / block.NegativeOhms(0)[0], Is.EqualTo(4).Within(1e-9));
        Assert.That(block.NegativeOhms(0).Between(3, 4), Is.All.EqualTo(double.PositiveInfinity));
        Assert.That(block.PositiveOhms(0)[^1], Is.EqualTo(block.PositiveOhms(0)[0]));
        Assert.That(block.CommonModeShare(0).ToArray(), Is.Ordered);
        Assert.That(block.DifferentialMicrovolts(0).ToArray().All(double.IsFinite));
    }

    [Test]
    public void A_drying_electrode_grows_noisy()
    {
        SignalBlock block = (
            ElectrodeSettings.Wet with
            {
                Events = [new(ElectrodeEventKind.Drying, 2) { Seconds = 1 }],
            }
        ).Play(5);

        Assert.That(block.PositiveOhms(0)[^1] / block.PositiveOhms(0)[0], Is.EqualTo(10).Within(1e-9));
        Assert.That(
            block.DifferentialMicrovolts(0).Between(3, 5).RmsInBand(20, 450),
            Is.GreaterThan(2 * block.DifferentialMicrovolts(0).Between(0, 2).RmsInBand(20, 450))
        );
    }
}
