using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

[TestFixture(false)]
[TestFixture(true)]
public class CorrectDriverTests(bool strict)
{
    private readonly ChipOptions _options = Ideal with { Strict = strict };

    [Test]
    public void The_start_up_sequence_of_the_datasheet_raises_nothing()
    {
        Host host = new Host(_options)
            .Low(Pwdn)
            .Low(Reset)
            .Low(Cs)
            .Ms(1)
            .High(Pwdn)
            .High(Reset)
            .Ms(150)
            .Low(Reset)
            .Tclk(2)
            .High(Reset)
            .Tclk(18);
        host.Clock("11 43 00 C0")
            .Ms(150)
            .Clock("41 00 86 42 00 00 45 07 01*8")
            .High(Start)
            .Clock("10")
            .Tclk(4)
            .High(Cs)
            .Tclk(2);
        Assert.That(host.Frames(10).Select(frame => frame[1]), Is.All.Zero);
        host.Send("11, 42 00 10, 45 07 05*8, 10");
        Assert.That(Math.Abs(host.Settled()[8]), Is.EqualTo(3495.25 * 6).Within(1));
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Command_bytes_may_run_back_to_back_at_4_MHz()
    {
        Host host = Streaming(options: _options).Read();
        Assert.That(host.Ask("11 45 01 60 10 25 01 00 00 0A 08 10"), Does.EndWith("60 10 00 00 00"));
        Assert.That(host.Read(3).Bus.Violations, Is.Empty);
    }

    [Test]
    public void The_frame_may_follow_RDATA_at_once_at_any_legal_clock()
    {
        Host host = Streaming(options: _options).Send("11").At(new(20e6));
        for (int skipped = 1; skipped < 4; skipped++)
        {
            Assert.That(host.Drdy(skipped).Ask("12 00*27"), Does.StartWith("00 C0 00 00"));
        }

        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [Test]
    public void A_half_finished_configuration_is_not_judged_even_with_START_tied_high()
    {
        Host host = new Host(_options)
            .High(Start)
            .Boot()
            .Send("45 00 05, 4F 00 FF, 41 00 84")
            .Ms(20)
            .Send("42 00 10, 44 00 03, 57 00 02, 43 00 C0")
            .Ms(150);
        Assert.That(host.Drdy().Send("10").Read(5).Bus.Violations, Is.Empty);
    }

    [Test]
    public void Pins_may_glitch_during_power_up_if_a_reset_follows()
    {
        Host host = new Host(_options)
            .Low(Cs)
            .High(Sclk)
            .High(Din)
            .Low(Sclk)
            .High(Cs)
            .Low(Cs)
            .Low(Reset)
            .High(Reset)
            .High(Start)
            .Low(Start)
            .Low(Pwdn)
            .High(Pwdn);
        host.High(Sclk).Low(Sclk).Low(Din).Ms(150).Clock("06").Us(10).Clock("11");
        Assert.That(host.Shift("20 00 00"), Is.EqualTo("00 00 92"));
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [TestCase("00*27")]
    [TestCase("00*9")]
    [TestCase("00*3")]
    public void CS_may_be_tied_low_and_a_read_may_stop_early(string read)
    {
        Host host = Streaming(options: _options).Low(Cs);
        for (int i = 0; i < 4; i++)
        {
            Assert.That(host.Drdy().Shift(read), Does.StartWith("C0 00 00"));
        }

        host.Clock("11");
        for (int i = 0; i < 4; i++)
        {
            Assert.That(host.Drdy().Shift($"12 {read}"), Does.StartWith("00 C0 00 00"));
        }

        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Reading_may_begin_late_and_pause_in_SDATAC_mode() =>
        Assert.That(
            Streaming(options: _options)
                .Drdy(20)
                .Read(3)
                .Send("11")
                .Drdy(20)
                .Send("10")
                .Read(3)
                .Send("0A")
                .Ms(5)
                .Send("08")
                .Read(3)
                .Bus.Violations,
            Is.Empty
        );

    [Test]
    public void A_block_write_may_run_across_read_only_registers() =>
        Assert.That(Booted(_options).Send("40 19 00 86 10 C0 00 00*8 00*7 00 00 20 00 00 00").Bus.Violations, Is.Empty);

    [Test]
    public void Another_device_may_use_any_mode_while_CS_is_high() =>
        Assert.That(
            Booted(_options)
                .At(new(50e6, Mode: 3, LsbFirst: true))
                .Clock("06 FF")
                .At(new(4e6))
                .Send("20 00 00")
                .Bus.Violations,
            Is.Empty
        );

    [Test]
    public void A_slow_host_may_pause_between_the_chips_of_a_chain_after_RDATA() =>
        Assert.That(
            Streaming(options: _options, chips: 2)
                .Send("11")
                .Drdy()
                .Low(Cs)
                .Clock("12 00*27")
                .Us(600)
                .Clock("00*28")
                .Bus.Violations,
            Is.Empty
        );

    [Test]
    public void Single_shots_and_a_stream_may_alternate_with_RDATA_at_the_chips_own_clock()
    {
        Host host = Booted(_options).At(new(2.048e6)).Send("42 00 55, 43 00 C0").Ms(150);
        host.Send("57 00 08, 08").Drdy().Send("12 00*27, 08").Drdy().Send("12 00*27");
        host.Send("0A, 57 00 00, 08").Drdy().Send("12 00*27").Drdy().Send("12 00*27, 0A");
        Assert.That(host.Bus.Violations, Is.Empty);
    }

    [Test]
    public void With_its_rule_waived_START_alone_goes_from_a_single_shot_to_a_stream()
    {
        Host host = Streaming("57 00 08", _options with { AllowedRules = ["mode-change"] })
            .Read()
            .Send("11, 57 00 00, 08");
        Assert.That(host.Drdy(3).Send("12 00*27").Bus.Violations, Is.Empty);
    }

    [TestCase("00*9")]
    [TestCase("00*10")]
    public void A_command_may_follow_a_read_of_the_usual_length(string read) =>
        Assert.That(
            Streaming(options: _options)
                .Drdy()
                .Send(read)
                .Drdy()
                .Low(Cs)
                .Clock($"{read} 08")
                .Drdy()
                .Clock(read)
                .Bus.Violations,
            Is.Empty
        );

    [Test]
    public void An_idle_byte_before_each_frame_is_no_read()
    {
        Host host = Streaming(options: _options);
        for (int i = 0; i < 8; i++)
        {
            host.Drdy().Send("00, 00*27");
        }

        Assert.That(host.Bus.Violations, Is.Empty);
    }
}
