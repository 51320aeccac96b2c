using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>A breach of timing is always reported, and costs the command only in strict mode.</summary>
[TestFixture(false)]
[TestFixture(true)]
public class StrictModeTests(bool strict)
{
    private readonly ChipOptions _options = Ideal with { Strict = strict };

    [Test]
    public void Before_tPOR() => Expect(new Host(_options).Ms(100).Send("11").Ms(50), "power-up-wait", 0x00, kept: 0x92, lost: 0x00);

    [Test]
    public void Within_18_tCLK_of_a_reset() => Expect(Booted(_options).Send("06, 11").Us(10), "reset-wait", 0x00, kept: 0x92, lost: 0x00);

    [Test]
    public void A_short_reset_pulse() => Expect(Booted(_options).Send("45 00 60").Low(Reset).Tclk(1).High(Reset).Us(10).Send("11"), "reset-pulse", 0x05, kept: 0x00, lost: 0x60);

    [Test]
    public void Hurried_bytes() => Expect(Booted(_options).At(new(8e6)).Send("45 00 60"), "decode-time", 0x05, kept: 0x60, lost: 0x00);

    [Test]
    public void Too_fast_a_clock() => Expect(Booted(_options).At(new(25e6, GapPs: 2_000_000)).Send("45 00 60"), "sclk-too-fast", 0x05, kept: 0x60, lost: 0x00);

    [Test]
    public void An_early_CS_costs_the_last_byte_alone()
    {
        Host host = Booted(_options).Low(Cs).Clock("45 01 10 60").Tclk(3).High(Cs).Us(2);
        Expect(host, "cs-hold", 0x06, kept: 0x60, lost: 0x00);
        Assert.That(host.Register(0x05), Is.EqualTo(0x10));
    }

    [Test]
    public void A_short_CS_pulse_does_not_reset_the_interface() =>
        Expect(Booted(_options).Low(Cs).Clock("45 00").Tclk(4).High(Cs).Tclk(1).Send("11"), "cs-high-time", 0x05, kept: 0x00, lost: 0x11);

    [Test]
    public void A_short_START_pulse() => Assert.That(Booted(_options).High(Start).Tclk(1).Low(Start).TryDrdy(), Is.EqualTo(!strict));

    [Test]
    public void Mode_0_garbles_writes() => Expect(Booted(_options).At(new(2e6, Mode: 0)).Send("45 00 60"), "spi-mode", 0x05, kept: 0x60, lost: 0x00);

    private void Expect(Host host, string rule, int address, int kept, int lost)
    {
        Assert.That(host.Broken, Does.Contain(rule));
        Assert.That(host.At(new(2e6)).Register(address), Is.EqualTo(strict ? lost : kept));
    }
}
