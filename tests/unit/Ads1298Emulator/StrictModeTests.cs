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
    public void Before_tPOR() =>
        Expect(new Host(_options).Ms(100).Send("11").Ms(50), "power-up-wait", 0x00, kept: 0x92, lost: 0x00);

    [Test]
    public void Within_18_tCLK_of_a_reset() =>
        Expect(Booted(_options).Send("06, 11").Us(10), "reset-wait", 0x00, kept: 0x92, lost: 0x00);

    [Test]
    public void A_short_reset_pulse() =>
        Expect(
            Booted(_options).Send("45 00 60").Low(Reset).Tclk(1).High(Reset).Us(10).Send("11"),
            "reset-pulse",
            0x05,
            kept: 0x00,
            lost: 0x60
        );

    [Test]
    public void Hurried_bytes() =>
        Expect(Booted(_options).At(new(8e6)).Send("45 00 60"), "decode-time", 0x05, kept: 0x60, lost: 0x00);

    [Test]
    public void Too_fast_a_clock() =>
        Expect(
            Booted(_options).At(new(25e6, GapPs: 2_000_000)).Send("45 00 60"),
            "sclk-too-fast",
            0x05,
            kept: 0x60,
            lost: 0x00
        );

    [Test]
    public void An_early_CS_costs_the_last_byte_alone()
    {
        Host host = Booted(_options).Low(Cs).Clock("45 01 10 60").Tclk(3).High(Cs).Us(2);
        Expect(host, "cs-hold", 0x06, kept: 0x60, lost: 0x00);
        Assert.That(host.Register(0x05), Is.EqualTo(0x10));
    }

    [Test]
    public void A_short_CS_pulse_does_not_reset_the_interface() =>
        Expect(
            Booted(_options).Low(Cs).Clock("45 00").Tclk(4).High(Cs).Tclk(1).Send("11"),
            "cs-high-time",
            0x05,
            kept: 0x00,
            lost: 0x11
        );

    [Test]
    public void A_short_START_pulse() =>
        Assert.That(Booted(_options).High(Start).Tclk(1).Low(Start).TryDrdy(), Is.EqualTo(!strict));

    [Test]
    public void Mode_0_garbles_writes() =>
        Expect(Booted(_options).At(new(2e6, Mode: 0)).Send("45 00 60"), "spi-mode", 0x05, kept: 0x60, lost: 0x00);

    [Test]
    public void A_command_hard_after_SDATAC() =>
        Expect(Booted(_options).At(new(8e6)).Send("11 10"), "decode-time", 0x00, kept: 0x00, lost: 0x92);

    [Test]
    public void DIN_that_changes_too_soon_after_the_last_bit() =>
        Expect(
            Booted(_options).Low(Cs).Clock("45 00 60").Ns(9).High(Din).Us(2).High(Cs).Us(2),
            "din-timing",
            0x05,
            kept: 0x60,
            lost: 0x00
        );

    [Test]
    public void DIN_that_changes_too_late() =>
        Expect(
            Booted(_options)
                .Low(Cs)
                .Clock("45 00")
                .With(h => h.Bang("0110000"))
                .Us(1)
                .High(Sclk)
                .Us(1)
                .High(Din)
                .Ns(9)
                .Low(Sclk)
                .Us(2)
                .High(Cs)
                .Us(2),
            "din-timing",
            0x05,
            kept: 0x61,
            lost: 0x00
        );

    [Test]
    public void An_early_CS_costs_a_written_zero_too() =>
        Expect(
            Booted(_options).Low(Cs).Clock("41 00 00").Tclk(3).High(Cs).Us(2),
            "cs-hold",
            0x01,
            kept: 0x00,
            lost: 0x06
        );

    [Test]
    public void Too_fast_a_clock_reads_every_bit_after_the_first_late() =>
        Assert.That(Streaming(options: _options).At(new(25e6)).Frame()[0], Is.EqualTo(strict ? 0xE00000 : 0xC00000));

    [Test]
    public void A_command_of_seven_clocks() =>
        Assert.That(
            Booted(_options).Low(Cs).With(h => h.Bang("0000100")).Us(2).High(Cs).TryDrdy(),
            Is.EqualTo(!strict)
        );

    [Test]
    public void A_pin_acts_after_the_command_before_it() =>
        Assert.That(Booted(_options).Low(Cs).Clock("41 00 84").High(Start).Ms(2.26).Bus.DrdyFallCount, Is.EqualTo(1));

    [Test]
    public void The_report_and_the_log_say_what_was_lost()
    {
        Host host = Booted(_options);
        List<string> log = [];
        host.Bus.CommandDecoded += command => log.Add(command.Text);
        host.At(new(8e6)).Send("45 00 60").Low(Cs).Clock("0A").High(Cs);
        Assert.That(
            log,
            Is.EqualTo(
                new[] { "WREG CH1SET = 60h (gain 12, electrodes)", "STOP" }.Select(line =>
                    strict ? $"{line}, lost" : line
                )
            )
        );
        Assert.That(
            host.Bus.Violations.Select(violation => violation.Message.Split("1.953 us")[1]),
            Is.EqualTo(strict ? ["; it is lost", "; the last byte, 0Ah, is lost"] : new[] { "", "" })
        );
    }

    private void Expect(Host host, string rule, int address, int kept, int lost)
    {
        Assert.That(host.Broken, Does.Contain(rule));
        Assert.That(host.At(new(2e6)).Register(address), Is.EqualTo(strict ? lost : kept));
    }
}
