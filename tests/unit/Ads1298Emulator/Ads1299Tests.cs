using EmgHil.Ads1298Emulator;
using MathNet.Numerics.Statistics;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>The numbers are those of TI's SBAS499A.</summary>
internal sealed class Ads1299Tests
{
    private const double VoltsPerCodeAt24 = 4.5 / 24 / FullScale;
    private static readonly ChipOptions Real = Ads1299 with { Ideal = false };

    [TestCase(ChipPart.Ads1299, "3E 96 C0 60 00 61*8 00*7 0F 00*11")]
    [TestCase(ChipPart.Ads1299Six, "3D 96 C0 60 00 61*6 00*9 0F 00*11")]
    [TestCase(ChipPart.Ads1299Four, "3C 96 C0 60 00 61*4 00*11 0F 00*11")]
    public void Registers_reset_to_Table_11(ChipPart part, string values) =>
        Assert.That(Booted(Ads1299 with { Part = part }).Exchange("20 1F 00*32")[2..], Is.EqualTo(Bytes(values)));

    [Test]
    public void Every_reset_value_may_be_written() =>
        Assert.That(Booted(Ads1299).Send("41 16 96 C0 60 00 61*8 00*7 0F 00 00 00").Broken, Is.Empty);

    [TestCase(0, 16000, 521)]
    [TestCase(1, 8000, 1033)]
    [TestCase(2, 4000, 2057)]
    [TestCase(3, 2000, 4105)]
    [TestCase(4, 1000, 8201)]
    [TestCase(5, 500, 16393)]
    [TestCase(6, 250, 32777)]
    public void Rates_and_settling_are_those_of_Table_8(int code, int rateHz, int settleCycles)
    {
        Host host = Booted(Ads1299).Send($"41 00 9{code}");
        long startPs = host.Bus.NowPs;
        long firstPs = host.High(Start).Drdy().Bus.NowPs;
        Assert.That(firstPs - startPs, Is.EqualTo(settleCycles * TclkPs).Within(1));
        Assert.That(host.Drdy().Bus.NowPs - firstPs, Is.EqualTo(1e12 / rateHz).Within(1));
    }

    [TestCase(0, new[] { 21.70, 10.85, 5.60, 3.87, 3.05, 2.27, 1.66 })]
    [TestCase(1, new[] { 6.93, 3.65, 1.98, 1.31, 1.11, 0.92, 0.80 })]
    [TestCase(2, new[] { 4.33, 2.28, 1.24, 0.93, 0.79, 0.65, 0.56 })]
    [TestCase(3, new[] { 3.06, 1.61, 0.88, 0.66, 0.56, 0.46, 0.40 })]
    [TestCase(4, new[] { 2.17, 1.14, 0.62, 0.46, 0.39, 0.32, 0.28 })]
    [TestCase(5, new[] { 1.53, 0.81, 0.44, 0.33, 0.28, 0.23, 0.20 })]
    [TestCase(6, new[] { 1.08, 0.57, 0.31, 0.23, 0.20, 0.16, 0.14 })]
    public void Noise_is_that_of_Tables_1_to_4(int code, double[] microvolts)
    {
        int[] gains = [1, 2, 4, 6, 8, 12, 24];
        double[][] codes = Eeg($"41 00 9{code}, 45 06 01 11 21 31 41 51 61", Real).Record(10_000);
        Assert.That(
            gains.Select((gain, channel) => codes[channel].StandardDeviation() * 4.5e6 / gain / FullScale),
            Is.EqualTo(microvolts).Within(4).Percent
        );
    }

    [Test]
    public void Gains_scale_against_the_reference_of_4_5_V_with_all_24_bits_at_the_fastest_rate()
    {
        Host host = Eeg("41 00 90, 45 06 00 10 20 30 40 50 60").At(new(16e6));
        Enumerable.Range(1, 7).ToList().ForEach(channel => host.Chip.SetInput(channel, 4.5 * 1001 / FullScale));
        Assert.That(host.Settled()[1..8], Is.EqualTo(new[] { 1001, 2002, 4004, 6006, 8008, 12012, 24024 }));
    }

    [Test]
    public void The_offset_is_fixed_at_the_output_as_in_Figure_14()
    {
        double[][] microvolts =
        [
            .. from seed in Enumerable.Range(1, 200)
            let codes = Eeg("45 01 01 61", Real with { Seed = seed }).Record(4)
            select new[]
            {
                Math.Abs(codes[0][^1]) * 4.5e6 / FullScale,
                Math.Abs(codes[1][^1]) * VoltsPerCodeAt24 * 1e6,
            },
        ];
        Assert.That(microvolts.Average(chip => chip[0]), Is.EqualTo(530).Within(15).Percent);
        Assert.That(microvolts.Average(chip => chip[1]), Is.EqualTo(22).Within(15).Percent);
    }

    [Test]
    public void The_test_signal_and_the_thermometer_read_as_the_formulas_give() =>
        Assert.That(Eeg("42 00 D0, 45 01 65 04").Settled()[1..3], Is.EqualTo(new[] { 83886, 270859 }).Within(1));

    [TestCase("00", 6e-9)]
    [TestCase("04", 24e-9)]
    [TestCase("08", 6e-6)]
    [TestCase("0C", 24e-6)]
    public void Lead_off_is_DC_at_code_0(string loff, double amps)
    {
        Host host = Eeg($"44 00 {loff}, 4F 00 01");
        host.Chip.SetElectrode(1, ElectrodeSide.Positive, 5e3);
        Assert.That(host.Settled()[1] * VoltsPerCodeAt24, Is.EqualTo(amps * 5e3).Within(0.1).Percent);
    }

    [TestCase("01", 256)]
    [TestCase("02", 64)]
    [TestCase("03", 4)]
    public void The_lead_off_tones_are_at_7_8_Hz_31_2_Hz_and_a_quarter_of_the_rate(string loff, int periodSamples)
    {
        Host host = Eeg($"44 00 {loff}, 4F 00 01");
        host.Chip.SetElectrode(1, ElectrodeSide.Positive, 100e3);
        double[] codes = host.Drdy(4).Record(1025)[0];
        int rises = codes.Zip(codes.Skip(1)).Count(pair => pair.First < 0 && pair.Second >= 0);
        Assert.That(rises, Is.EqualTo(1024 / periodSamples));
        Assert.That(codes.Max() * VoltsPerCodeAt24, Is.EqualTo(periodSamples == 4 ? 400e-6 : 600e-6).Within(1).Percent);
    }

    [TestCase(ElectrodeWiring.AsRegisters, "", 1000, 3000)]
    [TestCase(ElectrodeWiring.AsRegisters, "55 00 20", 1000, 3000)]
    [TestCase(ElectrodeWiring.AsRegisters, "45 01 68 68", -1000, -3000)]
    [TestCase(ElectrodeWiring.AsRegisters, "45 01 68 68, 55 00 20", 0, 0)]
    [TestCase(ElectrodeWiring.Srb1, "55 00 20", 1000, 3000)]
    [TestCase(ElectrodeWiring.Srb2, "45 01 68 68", -1000, -3000)]
    // P electrodes at +500 and +1500 uV, shorted to 1000, against N electrodes at -500 and -1500.
    [TestCase(ElectrodeWiring.Pairs, "45 01 68 68", 1500, 2500)]
    public void The_SRB_switches_route_the_electrodes(ElectrodeWiring wiring, string setup, int first, int second)
    {
        Host host = Eeg(setup, Ads1299 with { Electrodes = wiring });
        host.Chip.SetInput(1, 1e-3);
        host.Chip.SetInput(2, 3e-3);
        Assert.That(
            host.Settled()[1..3].Select(code => code * VoltsPerCodeAt24 * 1e6),
            Is.EqualTo(new[] { first, second }).Within(0.1)
        );
    }

    [Test]
    public void Losing_the_reference_electrode_on_SRB1_takes_every_channel()
    {
        Host host = Eeg("55 00 20");
        host.Chip.SetElectrode(1, ElectrodeSide.Negative, double.PositiveInfinity);
        Assert.That(host.Settled()[1..].Select(Math.Abs), Is.All.GreaterThan(FullScale / 2));
    }

    [Test]
    public void The_N_side_source_does_not_reach_SRB1()
    {
        Host host = Eeg("55 00 20, 44 00 08, 50 00 FF");
        host.Chip.SetElectrode(1, ElectrodeSide.Negative, 5e3);
        Assert.That(host.Settled()[1..], Is.All.Zero);
    }

    [Test]
    public void A_chain_has_no_extra_bit([Values] bool edgeByEdge)
    {
        Host host = Eeg(chips: 3);
        host.Bus.State.Probe = edgeByEdge ? () => { } : null;
        host.Bus.Chips[1].SetInput(1, 0x123457 * VoltsPerCodeAt24);
        host.Bus.Chips[2].SetInput(8, -VoltsPerCodeAt24);
        Assert.That(
            host.Drdy(4).Exchange("00*81"),
            Is.EqualTo(Bytes("C0 00*26 C0 00 00 12 34 57 00*21 C0 00*23 FF FF FF"))
        );
        Assert.That(host.Broken, Is.Empty);
    }

    [Test]
    public void Waking_takes_31_25_us_and_the_settling_time()
    {
        Host host = Eeg().Send("04").Low(Cs).Clock("02");
        long decodedPs = host.Bus.NowPs - 250_000;
        Assert.That(host.Drdy().Bus.NowPs - decodedPs, Is.EqualTo(31.25e6 + (4105 * TclkPs)).Within(1));
    }

    [Test]
    public void A_rule_cites_the_ADS1299s_own_datasheet() =>
        Assert.That(new Host(Ads1299).Send("06").Bus.Violations.Single().Section, Is.EqualTo("Power-Up Sequencing"));

    [Test]
    public void A_host_that_stops_at_the_ID_is_told_of_the_other_family() =>
        Assert.That(
            Booted(Ads1299).Send("20 00 00").Chip.WhyNoData,
            Does.Contain("ADS1299, 3Eh").And.Contain("ADS1298")
        );
}
