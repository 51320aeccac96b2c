using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>Figures 15 and 39, and sections 7.5 and 9.3.1.7.5, of SBAS459K.</summary>
internal sealed class Ads1298CorrectionTests
{
    [TestCase("10", 1, 680)]
    [TestCase("00", 6, 247)]
    [TestCase("60", 12, 203)]
    public void The_offset_falls_with_the_gain(string setting, int gain, double typicalMicrovolts)
    {
        double meanCodes = Enumerable
            .Range(1, 60)
            .SelectMany(seed =>
                Streaming($"45 07 {setting}*8", new ChipOptions { Seed = seed, OffsetFollowsGain = true }).Frame()[1..]
            )
            .Average(Math.Abs);
        Assert.That(meanCodes * 2.4e6 / gain / FullScale, Is.EqualTo(typicalMicrovolts).Within(10).Percent);
    }

    [TestCase("86", 0.03)]
    [TestCase("85", 0.06)]
    [TestCase("84", 0.12)]
    [TestCase("82", 0.22)]
    public void AC_through_the_resistors_passes_the_capacitors_of_Figure_39(string config1, double share)
    {
        Host host = Streaming($"41 00 {config1}, 44 00 11, 45 00 10, 4F 01 01 01");
        host.Chip.SetElectrode(1, ElectrodeSide.Positive, 100e3);
        host.Chip.SetElectrode(1, ElectrodeSide.Negative, 100e3);

        // Each side divides 2.5 V by 100 kohm over 10.1 Mohm, and the sinc3 leaves two thirds of the square wave.
        const double DirectVolts = 2 * 2.5 / 101 * 2 / 3;
        Assert.That(host.Drdy(4).Record(8)[0].Max() * 2.4 / FullScale / DirectVolts, Is.EqualTo(share).Within(0.006));
    }

    [TestCase("84", 9e9)]
    [TestCase("06", 36872 * TclkPs)]
    public void Waking_takes_the_longer_of_9_ms_and_the_settling_time(string config1, double ps)
    {
        Host host = Streaming($"41 00 {config1}").Send("04").Low(Cs).Clock("02");
        long decodedPs = host.Bus.NowPs - 250_000;
        Assert.That(host.Drdy().Bus.NowPs - decodedPs, Is.EqualTo(ps).Within(1));
    }

    [TestCase(0, 0x4C)]
    [TestCase(double.PositiveInfinity, 0x4D)]
    public void RLD_STAT_shows_an_open_electrode_while_the_amplifier_is_on(double ohms, int config3)
    {
        Host host = Booted().Send("43 00 4C, 57 00 02");
        host.Chip.SetRightLegElectrode(ohms);
        Assert.That(host.Register(3), Is.EqualTo(config3));
    }

    [Test]
    public void A_lost_command_is_a_fault_where_a_forgiven_one_is_a_limit([Values] bool strict) =>
        Assert.That(
            new Host(Ideal with { Strict = strict }).Send("06").Bus.Violations.Single().Grade,
            Is.EqualTo(strict ? RuleGrade.Fault : RuleGrade.Limit)
        );
}
