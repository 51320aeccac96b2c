using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ElectrodeSide;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>Pins, mux, amplifiers and reference, against circuit arithmetic. Channel 1 is at gain 1 unless a case says otherwise.</summary>
public class FrontEndTests
{
    private const double Off = double.PositiveInfinity,
        Code = 2.4 / FullScale;
    private const string Sense = "57 00 02, 4F 01 01 01";

    // Each pin divides with 1000 Mohm, 500 Mohm under a current source, or the 10 Mohm resistor.
    [TestCase("", 1000e6, 1000e6, 0.5)]
    [TestCase("", 1000e6, 0, 0.75)]
    [TestCase($"{Sense}, 44 00 03", 50e6, 50e6, 500 / 550.0)]
    [TestCase($"{Sense}, 44 00 13", 1e6, 1e6, 10 / 11.0)]
    public void The_input_impedance_loads_an_electrode(
        string setup,
        double positiveOhms,
        double negativeOhms,
        double share
    )
    {
        Host host = Wired(setup, positiveOhms, negativeOhms);
        double rest = Volts(host);
        Assert.That(Volts(host.With(h => h.Chip.SetInput(1, 0.1))) - rest, Is.EqualTo(0.1 * share).Within(2 * Code));
    }

    [TestCase("44 00 03", 0.018)]
    [TestCase("44 00 03, 51 00 01", -0.018)]
    [TestCase("44 00 03, 50 00 00", 0.006)]
    [TestCase("44 00 03, 4F 00 02", 0.012)]
    [TestCase("44 00 13", (2.5 / 11) + (2.5 / 6))]
    [TestCase("44 00 00", 0)]
    public void DC_excitation_drops_across_1_and_2_Mohm(string setup, double volts) =>
        Assert.That(Volts(Wired($"{Sense}, {setup}", 1e6, 2e6)), Is.EqualTo(volts).Within(Code));

    // 24 nA lift the pin by 0.24 V, so 2.1 V of common mode put it 0.04 V past the amplifier's 2.3 V.
    [TestCase(10e6, 0, "", 2.1, 0.2)]
    [TestCase(0, 10e6, "", -2.1, 0.2)]
    [TestCase(10e6, 0, "51 00 01", -2.1, -0.2)]
    public void Excitation_uses_up_the_common_mode_range(
        double positiveOhms,
        double negativeOhms,
        string flip,
        double commonVolts,
        double volts
    ) =>
        Assert.That(
            Volts(
                Wired($"{Sense}, 44 00 0F, {flip}", positiveOhms, negativeOhms)
                    .With(h => h.Chip.SetCommonMode(commonVolts))
            ),
            Is.EqualTo(volts).Within(Code)
        );

    [TestCase("", 1)]
    [TestCase("51 00 01", -1)]
    public void The_AC_tone_is_two_thirds_of_the_square_wave_and_flips(string flip, int sign)
    {
        Host host = Wired($"{Sense}, 44 00 01, {flip}", 1e6, 2e6)
            .With(h => h.Bus.ConnectAtNextConversion(new FunctionSource(8000, _ => 0)));
        Assert.That(
            host.Record(5)[0].Select(code => code * Code * sign),
            Is.EqualTo(new[] { 0.012, 0.012, -0.012, -0.012, 0.012 }).Within(Code)
        );
    }

    [TestCase(Off, 0, -1)]
    [TestCase(0, Off, 1)]
    [TestCase(Off, Off, 0)]
    public void An_open_pin_with_no_excitation_loses_the_signal_and_shows_the_common_mode(
        double positiveOhms,
        double negativeOhms,
        int share
    )
    {
        Host host = Wired("57 00 02", positiveOhms, negativeOhms).With(h => h.Chip.SetInput(1, 0.05));
        double rest = Volts(host);
        host.Bus.Connect(new FunctionSource(8000, _ => 0.05) { CommonMode = _ => 0.1 });
        Assert.That(Math.Abs(rest), Is.EqualTo(0.2).Within(Code));
        Assert.That(Volts(host) - rest, Is.EqualTo(0.1 * share).Within(2 * Code));
        Assert.That(host.Frame()[0], Is.EqualTo(0xC00000));
    }

    // The thresholds lie 2.25 V from mid-supply, and each pin takes half of the differential voltage.
    [TestCase(2.2, 0.12, 0xC01000)]
    [TestCase(2.2, 0.08, 0xC00000)]
    [TestCase(2.2, -0.12, 0xC00000)]
    [TestCase(-2.2, 0.12, 0xC00010)]
    [TestCase(-2.2, 0.08, 0xC00000)]
    [TestCase(-2.3, 0, 0xC000F0)]
    [TestCase(2.3, 0, 0xC0F000)]
    public void The_comparators_see_each_pins_own_voltage(double commonVolts, double volts, int status)
    {
        ChipOptions fourChannels = Ideal with { Part = ChipPart.Ads1294 };
        Host bench = Streaming("57 00 02", fourChannels)
            .With(h => h.Chip.SetInput(1, volts))
            .With(h => h.Chip.SetCommonMode(commonVolts));
        Host body = Streaming("57 00 02", fourChannels)
            .With(h =>
                h.Bus.Connect(new FunctionSource(8000, _ => volts) { ChannelCount = 1, CommonMode = _ => commonVolts })
            );
        Assert.That((bench.Frame()[0], body.Frame()[0]), Is.EqualTo((status, status)));
    }

    [Test]
    public void A_source_meets_the_lower_rail_but_a_shorted_channel_does_not()
    {
        int[] frame = Streaming("46 00 01")
            .With(h => h.Bus.Connect(new FunctionSource(8000, _ => 0.2) { CommonMode = _ => -2 }))
            .Settled();
        Assert.That(frame[1..3].Select(code => code * Code), Is.EqualTo(new[] { -2 + 0.6 + 2.3, 0 }).Within(Code));
    }

    [Test]
    public void The_common_modes_of_a_source_and_the_bench_meet_the_rail_together()
    {
        Host host = Streaming()
            .With(h => h.Chip.SetCommonMode(-1))
            .With(h => h.Bus.Connect(new FunctionSource(8000, _ => 0.2) { CommonMode = _ => -1 }));
        Assert.That(host.Settled()[1] * Code, Is.EqualTo(-2 + 0.6 + 2.3).Within(Code));
    }

    [Test]
    public void A_source_and_the_bench_add_up()
    {
        Host host = Wired($"{Sense}, 44 00 03", 1e6, 2e6).With(h => h.Chip.SetCommonMode(0.5));
        host.Bus.Connect(
            new FunctionSource(8000, _ => 0)
            {
                CommonMode = _ => 0.25,
                Contact = (_, block) =>
                    (block.PositiveOhms[0], block.NegativeOhms[0], block.CommonModeToDifferential[0]) = (
                        3e6,
                        4e6,
                        0.01
                    ),
            }
        );
        Assert.That(Volts(host), Is.EqualTo((6e-9 * 10e6) + (0.01 * 0.75)).Within(Code));
    }

    // Two sides give a loop gain of 1 + 2 x 1 M / 220 k against a lag of 0.518 at 55 Hz, which leaves 1 / 8.971 of the body's 1 V.
    [TestCase("45 00 12, 43 00 DC", (1 / 8.971) - 1)]
    [TestCase("45 00 12, 43 00 CC", 0)]
    [TestCase("45 00 16, 43 00 CC", -1)]
    [TestCase("45 00 17, 43 00 CC", 1)]
    [TestCase("45 00 12, 43 00 DC, 46 00 81", 0)]
    public void The_right_leg_inputs_show_what_the_drive_has_removed(string setup, double volts) =>
        Assert.That(
            Volts(
                Streaming($"4D 01 02 02, {setup}")
                    .With(h => h.Bus.Connect(new FunctionSource(8000, _ => 0) { CommonMode = _ => 1 }))
            ),
            Is.EqualTo(volts).Within(1e-4)
        );

    [TestCase(370e6, 0)]
    [TestCase(380e6, 1)]
    public void The_right_leg_trips_at_2250_mV_over_6_nA(double ohms, int status)
    {
        Host host = Booted().Send("43 00 C2, 57 00 02");
        host.Bus.Connect(
            new FunctionSource(8000, _ => 0) { Contact = (_, block) => block.RightLegOhms = ohms - 100e6 }
        );
        Assert.That(host.With(h => h.Chip.SetRightLegElectrode(100e6)).Register(3) & 1, Is.EqualTo(status));
    }

    [Test]
    public void The_status_registers_follow_a_source_with_no_conversion()
    {
        Host host = Booted().Send($"{Sense}, 44 00 03");
        host.Bus.Connect(
            new FunctionSource(8000, _ => 0)
            {
                BlockLength = 1,
                Contact = (t, block) => block.PositiveOhms[0] = t < 0.001 ? 0 : Off,
            }
        );
        Assert.That((host.Register(0x12), host.Ms(1).Register(0x12), host.Register(0x13)), Is.EqualTo((0, 1, 0)));
    }

    // 100 Hz above fMOD the sinc3 passes 0.9877, so the rest is the amplifier's single pole (Table 5).
    [TestCase(0x10, 1, 237e3)]
    [TestCase(0x20, 2, 146e3)]
    [TestCase(0x30, 3, 127e3)]
    [TestCase(0x40, 4, 96e3)]
    [TestCase(0x50, 8, 48e3)]
    [TestCase(0x60, 12, 32e3)]
    public void Each_gain_has_its_bandwidth(int ch1Set, int gain, double bandwidthHz) =>
        Assert.That(
            Measure
                .Tone(Streaming($"45 00 {ch1Set:X2}").With(h => h.Chip.SetSine(1, 512_100, 0.1)).Record(20)[0], 0.05)
                .Magnitude
                * Code
                / gain,
            Is.EqualTo(0.1 * 0.9877 * bandwidthHz / double.Hypot(bandwidthHz, 512_100)).Within(0.05).Percent
        );

    // At 100 Hz the sinc3 passes 0.9877; in low power fMOD is 256 kHz, where the pole at 237 kHz leaves 0.6792.
    [TestCase("", 100, 0.9877)]
    [TestCase("41 00 03", 256_100, -0.9877 * 0.6792)]
    public void A_sine_starts_at_power_up_and_comes_one_and_a_half_periods_late(string setup, double hz, double passed)
    {
        Host host = Streaming($"4C 00 10, {setup}").With(h => h.Chip.SetSine(8, hz, 0.1)).Drdy(4);
        for (int i = 0; i < 5; i++)
        {
            Assert.That(
                host.Record(1)[7][0] * Code,
                Is.EqualTo(0.1 * passed * Math.Sin(2 * Math.PI * hz * ((host.Bus.NowPs / 1e12) - 750e-6))).Within(2e-5)
            );
        }
    }

    // Twelve time constants fill the 150 ms.
    [TestCase(0)]
    [TestCase(1.2)]
    public void The_reference_rises_from_the_voltage_on_its_pin(double outsideVolts)
    {
        Host host = Booted(Ideal with { ExternalReferenceVolts = outsideVolts })
            .With(h => h.Chip.SetInput(1, 0.1))
            .Send("45 00 10")
            .Low(ChipPin.Cs)
            .Clock("43 00 C0");
        long onPs = host.Bus.NowPs;
        bool settled = true;
        host.Chip.Converted += conversion => settled = conversion.Settled;
        double code = host.High(ChipPin.Start).Record(1)[0][0],
            volts = 2.4 - ((2.4 - outsideVolts) * Math.Exp((onPs - host.Bus.NowPs) / 12.5e9));
        Assert.That((code, settled), Is.EqualTo((Math.Round(0.1 * FullScale / volts), false)));
    }

    [TestCase("43 00 E0", 4, 0, 3.6)]
    [TestCase("43 00 C0", 2.7, 0, 2.4)]
    [TestCase("43 00 40", 5, 0.1, 2.4 * 1.1)]
    public void A_low_supply_or_a_defect_moves_the_reference(
        string setup,
        double supplyVolts,
        double error,
        double volts
    )
    {
        Host host = Streaming(
            $"45 00 10, {setup}",
            OutsideReference with
            {
                AnalogSupplyVolts = supplyVolts,
                Defects = new() { ReferenceError = error },
            }
        );
        Assert.That(
            host.With(h => h.Chip.SetInput(1, 0.1)).Settled()[1],
            Is.EqualTo(0.1 * FullScale / volts).Within(0.5)
        );
    }

    [TestCase(23, true, 0.1, 349525 - 0x800000)]
    [TestCase(23, false, -0.1, 0x800000 - 349525)]
    [TestCase(2, false, 0.1, 349521)]
    public void A_stuck_bit_shows_in_the_signed_code(int bit, bool high, double volts, int code) =>
        Assert.That(
            Streaming(
                    "45 00 10",
                    Ideal with
                    {
                        Defects = new() { StuckBit = bit, StuckBitHigh = high },
                    }
                )
                .With(h => h.Chip.SetInput(1, volts))
                .Record(1)[0][0],
            Is.EqualTo(code)
        );

    private static Host Wired(string setup, double positiveOhms, double negativeOhms) =>
        Streaming($"45 00 10, {setup}")
            .With(h => h.Chip.SetElectrode(1, Positive, positiveOhms))
            .With(h => h.Chip.SetElectrode(1, Negative, negativeOhms));

    private static double Volts(Host host) => host.Settled()[1] * Code;
}
