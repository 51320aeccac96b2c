using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>What a user is told about each of the <see cref="RuleCases"/>. tCLK is 488.28 ns, and at 4 MHz a byte takes 2 us, with its first edge at 125 ns.</summary>
public class RuleMessageTests
{
    private const string InRdatac = "came in RDATAC mode, which power-up and every reset select",
        Decoding = "and decoding takes 4 tCLK = 1.953 us";
    private const string InsidePowerUp = "after power-up or the rise of /PWDN, inside tPOR = 128 ms",
        Reserved = "on an ADS1299; here it sets reserved bits, and gives";
    private const string Torn =
        "of 27 bytes, so the rest of the read is the start of the new one (frames come every 500 us)";

    [TestCase("power-up-wait", "tPOR", $"RESET came 127.99 ms {InsidePowerUp}")]
    [TestCase(
        "power-up-wait",
        "after PWDN",
        "RESET came 19.125 us after /PWDN rose, and the oscillator needs 20 us to start"
    )]
    [TestCase(
        "power-up-wait",
        "VCAP1",
        "RESET came 679 ms after power-up or the rise of /PWDN, and VCAP1 takes 680 ms to reach 1.1 V"
    )]
    [TestCase(
        "ads1298-value",
        "a whole set-up",
        "CONFIG3 = C0h selects the 2.4 V reference on an ADS1298; here it sets reserved bits, and gives CONFIG3 = C0h (internal reference on)"
    )]
    [TestCase("power-up-wait", "no command", $"byte FFh came 100 ms {InsidePowerUp}")]
    [TestCase("chip-halted", "RESET", "SDATAC was sent while /RESET is low, and is lost")]
    [TestCase("chip-halted", "no clock", "RESET was sent while the chip has no clock, and is lost")]
    [TestCase("no-reset", "none", "RREG came with no reset since power-up")]
    [TestCase(
        "no-reset",
        "too early",
        "RREG came with no reset since power-up (/RESET rose, or RESET came, 127 ms after it, before tPOR was over)"
    )]
    [TestCase("no-reset", "a read", "a read of a frame came with no reset since power-up")]
    [TestCase("reset-pulse", "2 tCLK", "/RESET was low for 971.68 ns, and needs 2 tCLK = 976.563 ns")]
    [TestCase("reset-wait", "pin", "SDATAC began 8.768 us after a reset, which takes 18 tCLK = 8.789 us")]
    [TestCase("clock-range", "slow", "the external clock runs at 1.93 MHz")]
    [TestCase("wreg-in-rdatac", "block", $"WREG CONFIG1 {InRdatac}; it is dropped")]
    [TestCase(
        "rdata-in-rdatac",
        "",
        $"RDATA {InRdatac}; the frame is already on its way, so the host reads it a byte late"
    )]
    [TestCase("spi-mode", "3", "the host clocks in SPI mode 3, so bits are taken on the wrong edge")]
    [TestCase("spi-mode", "SCLK idles high", "SCLK was high when /CS fell, so its first edge is a falling one")]
    [TestCase("sclk-too-fast", "2.7 V", "SCLK's period was 50 ns, and must be at least 66.6 ns at DVDD = 2.69 V")]
    [TestCase("sclk-too-fast", "high time", "SCLK's high time was 14 ns, and must be at least 15 ns at DVDD = 3.3 V")]
    [TestCase("sclk-too-fast", "low time", "SCLK's low time was 24 ns, and must be at least 25 ns at DVDD = 1.8 V")]
    [TestCase("din-timing", "setup", "DIN's setup time before SCLK fell was 9 ns, and must be at least 10 ns")]
    [TestCase("din-timing", "hold", "DIN's hold time after SCLK fell was 10 ns, and must be at least 11 ns")]
    [TestCase(
        "cs-setup",
        "",
        "the time from /CS low to the first SCLK edge was 5 ns, and must be at least 6 ns at DVDD = 3.3 V"
    )]
    [TestCase("decode-time", "bursts", $"a byte of RREG ID ended 1.95 us after the end of the one before, {Decoding}")]
    [TestCase("decode-time", "after WAKEUP", $"START ended 1.951 us after the end of WAKEUP, {Decoding}")]
    [TestCase(
        "decode-time",
        "after RDATAC",
        $"the first byte of a read ended 1.951 us after the end of RDATAC, {Decoding}"
    )]
    [TestCase("decode-time", "START to STOP", $"STOP ended 1 us after the end of START, {Decoding}")]
    [TestCase("cs-hold", "", "/CS rose 1.948 us after the last SCLK edge, and must wait 4 tCLK = 1.953 us")]
    [TestCase("cs-high-time", "", "/CS was high for 971.68 ns, and needs 2 tCLK = 976.563 ns")]
    [TestCase("cs-mid-command", "", "/CS rose after the opcode of RREG ID, which abandons it")]
    [TestCase("cs-mid-command", "count byte", "/CS rose after the count byte of WREG CH1SET, which abandons it")]
    [TestCase(
        "cs-mid-frame",
        "by words",
        "/CS rose inside a frame and reading went on, so the frame started again from its status word"
    )]
    [TestCase(
        "cs-mid-frame",
        "by bytes",
        "/CS rises after every 1 byte(s) of a frame, and each time the frame starts again"
    )]
    [TestCase("partial-byte", "in a WREG", "/CS rose after 3 of a byte's 8 clocks")]
    [TestCase("register-count", "too few", "WREG CH1SET announced 3 registers (count byte 02h), but /CS rose after 2")]
    [TestCase(
        "register-count",
        "too many",
        "WREG CH1SET announced 1 register(s) (count byte 00h), so the next byte, 60h, is taken as a command"
    )]
    [TestCase("start-pin-high", "STOP", "the STOP command came while the START pin is high, so conversions go on")]
    [TestCase(
        "start-pin-high",
        "START",
        "the START command came while the START pin is high, so it does not restart or synchronise conversions"
    )]
    [TestCase("start-pulse", "", "START was high for 971.68 ns, and needs 2 tCLK = 976.563 ns")]
    [TestCase("not-converting", "stopped", "a frame was read, but conversions were stopped")]
    [TestCase("mode-change", "no restart", "a frame was read after SINGLE_SHOT was changed, with no new start")]
    [TestCase("mode-change", "no STOP", "SINGLE_SHOT was changed, and START came with no STOP before it")]
    [TestCase("din-not-low", "FFh", "DIN carried FFh while a frame was read")]
    [TestCase("din-not-low", "an opcode", "DIN carried 0Ah while a frame was read, and the chip takes it as STOP")]
    [TestCase(
        "read-without-command",
        "",
        "27 bytes were read in SDATAC mode with no RDATA since /CS fell, so they are all 00h"
    )]
    [TestCase(
        "read-without-command",
        "CS tied low",
        "a new frame was clocked in SDATAC mode with no new RDATA, and each RDATA gives one frame"
    )]
    [TestCase("stale-frame", "twice", "the same conversion was read again, with no new /DRDY")]
    [TestCase("stale-frame", "too soon", "a frame was read before the first /DRDY")]
    [TestCase("missed-frame", "three", "3 frame(s) were replaced unread since the last read; one comes every 500 us")]
    [TestCase("torn-frame", "first byte", $"a new frame arrived after 0 {Torn}")]
    [TestCase("torn-frame", "between spaced bytes", $"a new frame arrived after 9 {Torn}")]
    [TestCase("read-in-update", "read", "a frame was still being read in tUPDATE, the 1.953 us before the next /DRDY")]
    [TestCase("read-in-update", "RDATAC", "RDATAC came 1.9 us before /DRDY fell, inside tUPDATE")]
    [TestCase("drdy-cleared", "", "SCLK ran with /CS high and cleared /DRDY, and 1 frame(s) then went unread")]
    [TestCase(
        "frame-length",
        "no status",
        "24 bytes were read, as if there were no status word; channel 8 is on, and ends at byte 27"
    )]
    [TestCase(
        "frame-length",
        "last channel off",
        "24 bytes were read, as if there were no slots for powered-down channels; channel 8 is on, and ends at byte 27"
    )]
    [TestCase(
        "daisy-chain",
        "extra bit",
        "chip 2: the read ended after 54 bytes, but this chip's frame comes 1 bit(s) late and needs 433 clocks"
    )]
    [TestCase(
        "daisy-chain",
        "two parts",
        "chip 2: the read ended after 42 bytes, but this chip's frame comes 1 bit(s) late and needs 337 clocks"
    )]
    [TestCase(
        "daisy-chain",
        "DAISY_EN",
        "chip 1: DAISY_EN = 1 selects multiple readback, so this chip repeats its own frame in place of the next chip's"
    )]
    [TestCase("bus-contention", "", "chip 1: RREG ID was read with more than one /CS low")]
    [TestCase("bus-contention", "a frame", "chip 1: a frame was read with more than one /CS low")]
    [TestCase(
        "reference-wait",
        "",
        "samples were read that were converted 149.964 ms after the reference was turned on, and it needs 150 ms"
    )]
    [TestCase("reference-supply", "", "VREF_4V is set, but the supply is 4.39 V and must be 4.4 V or more")]
    [TestCase("reserved-bits", "CONFIG3", "CONFIG3 = 80h, but bit 6 must be written 1, as in C0h")]
    [TestCase("reserved-bits", "CONFIG2 bit 6 is free", "CONFIG2 = 80h, but bit 7 must be written 0, as in 00h")]
    [TestCase("reserved-bits", "RESP on a plain part", "RESP = E0h, but bits 7:6 must be written 0 on the ADS1298")]
    [TestCase("forbidden-value", "GAIN", "CH1SET = 70h sets GAIN to 7, which is not allowed")]
    [TestCase(
        "forbidden-value",
        "respiration",
        "RESP = 22h selects internal respiration, which the ADS1298 does not have"
    )]
    [TestCase("read-only-register", "ID", "WREG wrote 92h to ID, which is read-only")]
    [TestCase("read-only-register", "past the end", "WREG wrote 00h to address 1Ah, which the ADS1298 does not have")]
    [TestCase("read-only-register", "absent channel", "WREG wrote 00h to CH5SET, which the ADS1294 does not have")]
    [TestCase("ads1299-value", "CONFIG1", $"CONFIG1 = 96h means 250 SPS {Reserved} CONFIG1 = 96h (HR, 500 SPS)")]
    [TestCase(
        "ads1299-value",
        "CONFIG2",
        $"CONFIG2 = D0h is a usual test-signal setting {Reserved} CONFIG2 = D0h (internal test signal, 0.98 Hz)"
    )]
    [TestCase(
        "ads1299-value",
        "SRB2",
        $"CH1SET = 68h means gain 24 with SRB2 {Reserved} CH1SET = 68h (gain 12, electrodes)"
    )]
    [TestCase("ads1299-value", "SRB1", $"PACE = 20h closes SRB1 in MISC1 {Reserved} PACE = 20h")]
    [TestCase(
        "filter-restart",
        "CONFIG1",
        "CONFIG1 = 85h (HR, 1000 SPS) restarts the filter while frames are being read, which leaves a gap of 4.5 periods"
    )]
    [TestCase(
        "mux-setup",
        "changed later",
        "channel 8 selects the test signal, but INT_TEST = 0 leaves it on the outside test pins"
    )]
    [TestCase("mux-setup", "RLD", "channel 1 selects the RLD measurement, but RLD_MEAS = 0 leaves its switches open")]
    [TestCase("mux-setup", "supply", "channel 3 measures the supply at gain 3, which clips")]
    [TestCase(
        "lead-off-setup",
        "comparators",
        "DC lead-off is selected, but PD_LOFF_COMP = 0 leaves the comparators off"
    )]
    [TestCase(
        "lead-off-setup",
        "FLEAD_OFF",
        "LOFF_SENSP or LOFF_SENSN selects inputs, but FLEAD_OFF = 0 gives them no excitation"
    )]
    [TestCase(
        "lead-off-setup",
        "SENS",
        "an electrode is off and DC lead-off is on, but LOFF_SENSP and LOFF_SENSN select no input"
    )]
    [TestCase("read-in-standby", "asleep", "a frame was read in standby")]
    [TestCase("read-in-standby", "waking", "a frame was read after WAKEUP, before the first new /DRDY")]
    [TestCase("input-range", "clipped", "channel 2 is clipped: at gain 6 its range is +-400 mV")]
    [TestCase(
        "input-range",
        "common mode",
        "channel 2 is distorted: common mode and signal drive its amplifier to within 0.2 V of a supply rail"
    )]
    [TestCase("gpio-floating", "later", "GPIO3 is an input that nothing drives")]
    public void A_report_gives_the_figures_of_the_breach(string rule, string name, string message) =>
        Assert.That(
            RuleCases.All.Single(c => (c.Rule, c.Case) == (rule, name)).Play(true).Bus.Violations[0].Message,
            Is.EqualTo(message)
        );

    [TestCase(999_999, "999.999 ns")]
    [TestCase(1_000_000, "1 us")]
    [TestCase(999_999_000, "999.999 us")]
    [TestCase(1_000_000_000, "1 ms")]
    public void A_time_takes_the_largest_unit_that_fits(long ps, string text) =>
        Assert.That(Picoseconds.Format(ps), Is.EqualTo(text));
}
