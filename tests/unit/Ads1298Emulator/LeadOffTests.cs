using static EmgHil.Ads1298Emulator.ElectrodeSide;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class LeadOffTests
{
    private const double Off = double.PositiveInfinity,
        CodesPerVolt = 6 * FullScale / 2.4;
    private const string SenseAll = "57 00 02, 4F 01 FF FF";

    [TestCase("44 00 13")]
    [TestCase("44 00 03, 45 07 10*8")]
    public void An_open_electrode_sets_its_bit_and_saturates_its_channel(string setup)
    {
        Host host = Streaming($"{SenseAll}, {setup}")
            .With(h => h.Chip.SetElectrode(3, Positive, Off))
            .With(h => h.Chip.SetElectrode(8, Negative, Off));
        Assert.That(host.Settled(), Is.EqualTo(new[] { 0xC04800, 0, 0, 0x7FFFFF, 0, 0, 0, 0, 0x7FFFFF }));
        Assert.That(host.Send("11").Ask("32 01 00 00"), Is.EqualTo("00 00 04 80"));
        Assert.That(
            host.With(h => h.Chip.SetElectrode(3, Positive, 0)).Send("10").Settled()[..4],
            Is.EqualTo(new[] { 0xC00800, 0, 0, 0 }),
            "not latched"
        );
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [TestCase("44 00 03, 4F 01 FF FF", 0xC00000, 0x7FFFFF)]
    [TestCase($"44 00 03, {SenseAll}, 51 00 01", 0xC00000, -0x800000)]
    [TestCase($"44 00 03, {SenseAll}, 45 00 01", 0xC01000, 0)]
    public void Comparators_flip_and_mux_act_as_described(string setup, int status, int code) =>
        Assert.That(
            Streaming(setup).With(h => h.Chip.SetElectrode(1, Positive, Off)).Settled()[..2],
            Is.EqualTo(new[] { status, code })
        );

    [Test]
    public void Each_channel_has_its_own_flip()
    {
        Host host = Streaming($"44 00 03, {SenseAll}, 51 00 10")
            .With(h => h.Chip.SetElectrode(1, Positive, Off))
            .With(h => h.Chip.SetElectrode(5, Positive, Off));
        Assert.That(host.Settled()[1..], Is.EqualTo(new[] { 0x7FFFFF, 0, 0, 0, -0x800000, 0, 0, 0 }));
    }

    [TestCase(0, 95)]
    [TestCase(1, 92.5)]
    [TestCase(2, 90)]
    [TestCase(3, 87.5)]
    [TestCase(4, 85)]
    [TestCase(5, 80)]
    [TestCase(6, 75)]
    [TestCase(7, 70)]
    public void A_drying_electrode_trips_at_its_threshold(int code, double percent)
    {
        double volts = (percent / 100 * 5) - 2.5;
        (int Loff, double Ohms)[] sources =
        [
            (0x03, volts / 6e-9),
            (0x07, volts / 12e-9),
            (0x0B, volts / 18e-9),
            (0x0F, volts / 24e-9),
            (0x13, 10e6 * volts / (2.5 - volts)),
        ];
        foreach ((int loff, double ohms) in sources)
        {
            Host host = Streaming($"{SenseAll}, 44 00 {(code << 5) | loff:X2}");
            host.Chip.SetElectrode(1, Positive, ohms * 1.01);
            host.Chip.SetElectrode(2, Positive, ohms * 0.99);
            host.Chip.SetElectrode(3, Negative, ohms * 1.01);
            host.Chip.SetElectrode(4, Negative, ohms * 0.99);
            Assert.That(host.Frame()[0], Is.EqualTo(0xC01040), $"LOFF {loff:X2}h");
        }
    }

    [Test]
    public void Comparators_report_inputs_that_are_not_selected() =>
        Assert.That(Streaming("57 00 02").With(h => h.Chip.SetCommonMode(-2.3)).Frame()[0], Is.EqualTo(0xC00FF0));

    [Test]
    public void Attached_electrodes_add_the_current_times_their_resistance() =>
        Assert.That(
            WithImpedance($"{SenseAll}, 44 00 0F").Settled()[1] / CodesPerVolt,
            Is.EqualTo(24e-9 * 50e3).Within(1e-7)
        );

    [Test]
    public void AC_excitation_gives_a_tone_at_a_quarter_of_the_rate()
    {
        Host host = WithImpedance($"{SenseAll}, 44 00 01").Drdy(4);
        double[] codes = host.Record(40)[0];

        // The square wave's fundamental is 4 / pi, the sinc3 takes 2.74 dB, and the aliased harmonics add 1.5 %.
        Assert.That(
            Measure.Tone(codes, 0.25).Magnitude / CodesPerVolt,
            Is.EqualTo(6e-9 * 50e3 * 4 / Math.PI * 0.7297 * 1.015).Within(0.2).Percent
        );
        Assert.That(codes.Average(), Is.Zero);
        Assert.That(
            host.With(h => h.Chip.SetElectrode(1, Positive, Off)).Settled()[0],
            Is.EqualTo(0xC00000),
            "the comparators are not used"
        );
    }

    [Test]
    public void A_source_detaches_an_electrode_to_the_sample()
    {
        Host host = Streaming($"{SenseAll}, 44 00 03");
        host.Bus.ConnectAtNextConversion(
            new FunctionSource(8000, _ => 0)
            {
                BlockLength = 1,
                Contact = (t, block) => block.NegativeOhms[1] = t >= 0.0101 && t < 0.02 ? Off : 0,
            }
        );
        Assert.That(
            host.Frames(60).Index().Where(frame => frame.Item[0] == 0xC00020).Select(frame => frame.Index),
            Is.EqualTo(Enumerable.Range(21, 19))
        );
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [TestCase("43 00 CC", 0, 0)]
    [TestCase("43 00 C8, 4D 01 01 01", 0, 0)]
    [TestCase("43 00 CC, 4D 01 01 01", Off, 0)]
    [TestCase("43 00 CC, 4D 01 01 01", 0, 19.2)]
    [TestCase("43 00 CC, 4D 01 FF FF", 0, 36.5)]
    public void Right_leg_drive_lowers_hum(string setup, double rightLegOhms, double decibels)
    {
        Host host = Streaming(setup)
            .With(h =>
                h.Bus.Connect(
                    new FunctionSource(8000, _ => 0)
                    {
                        CommonMode = t => Math.Sin(2 * Math.PI * 50 * t),
                        Contact = (_, block) =>
                            (block.CommonModeToDifferential[0], block.RightLegOhms) = (1e-3, rightLegOhms),
                    }
                )
            );
        Assert.That(
            -20 * Math.Log10(Measure.Tone(host.Drdy(4).Record(400)[0], 0.025).Magnitude / CodesPerVolt / 1e-3),
            Is.EqualTo(decibels).Within(0.3)
        );
    }

    [TestCase("43 00 C2, 57 00 02", Off, 1)]
    [TestCase("43 00 C2, 57 00 02", 10e3, 0)]
    [TestCase("43 00 C6, 57 00 02", Off, 1)]
    [TestCase("43 00 C0, 57 00 02", Off, 0)]
    [TestCase("43 00 C2", Off, 0)]
    public void The_right_leg_is_sensed_by_its_pull_or_by_its_amplifiers_output(
        string setup,
        double ohms,
        int status
    ) =>
        Assert.That(
            Booted().Send(setup).With(h => h.Chip.SetRightLegElectrode(ohms)).Register(3) & 1,
            Is.EqualTo(status)
        );

    private static Host WithImpedance(string setup) =>
        Streaming(setup)
            .With(h => h.Chip.SetElectrode(1, Positive, 20e3))
            .With(h => h.Chip.SetElectrode(1, Negative, 30e3));
}
