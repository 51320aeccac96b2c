using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;

namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public class TimingTests
{
    [Test]
    public void Two_edges_under_a_mask_give_one_late_interrupt()
    {
        long[] results = Measure("teensy32", 'm');

        Assert.That(results[..2], Is.EqualTo(new long[] { 0, 1 }));
        Assert.That(results[2], Is.InRange(9000, 9005));
    }

    [Test]
    public void A_loop_with_no_call_in_it_sees_what_an_interrupt_sets()
    {
        using var board = new FirmwareBoard(Sketches.Build(Sketches.PathOf("timing"), "DRDY_PIN=9"), new Ads1298Bus());
        var wire = new RecordingWire();

        board.Receive("se"u8);
        board.RunUntil(700 * Sketches.MillisecondPs, wire);

        Assert.That(wire.Text, Is.EqualTo("396 100 ").Or.EqualTo("395 100 ")); // 99 periods of 4 ms.
    }

    [Test]
    public void A_timer_keeps_its_period() =>
        Assert.That(Measure("teensy32", 't')[0], Is.InRange(40 * 250, (40 * 250) + 3));

    [Test]
    public void A_full_UART_blocks_until_its_bytes_have_left()
    {
        const double ByteMicroseconds = 10 / (2.0 / 17); // The divider nearest to 115200 baud: 16 MHz / 8 / 17.
        SketchOutcome run = Run("uno", 'u');

        Assert.That(
            Numbers(run),
            Is.EqualTo(new[] { (1000 - 64) * ByteMicroseconds, 1000 * ByteMicroseconds }).Within(20)
        );
        Assert.That(run.Errors, Does.Contain("Serial is too slow").And.Contain("11765 bytes a second"));
    }

    [Test]
    public void USB_ignores_the_baud_rate() => Assert.That(Measure("teensy32", 'u')[1], Is.LessThan(1500));

    [TestCase("uno", 'r')]
    [TestCase("teensy32", 'r')]
    [TestCase("uno", 'b')]
    public void Registers_and_bit_banging_reach_the_chip(string profile, char choice) =>
        Assert.That(Measure(profile, choice, "--pin", "sclk=5,din=6,dout=7"), Is.EqualTo(new long[] { 0x92 }));

    [Test]
    public void A_missed_DRDY_never_reaches_the_firmware()
    {
        long CountEdges(int missed)
        {
            using var board = new FirmwareBoard(
                Sketches.Build(Sketches.PathOf("timing"), "DRDY_PIN=9"),
                new Ads1298Bus()
            );
            var wire = new RecordingWire();
            board.RunUntil(300 * Sketches.MillisecondPs, wire);
            board.MissDrdy(missed);
            board.RunUntil(400 * Sketches.MillisecondPs, wire);
            board.Receive("e"u8);
            board.RunUntil(410 * Sketches.MillisecondPs, wire);
            return long.Parse(wire.Text);
        }

        Assert.That((CountEdges(0), CountEdges(3)), Is.EqualTo((46L, 43L))); // Every 4 ms from 218 ms.
    }

    [Test]
    public void What_is_sent_and_when_does_not_depend_on_how_time_is_split()
    {
        BuiltFirmware firmware = Sketches.Build(Repository.PathOf("firmware/port/example"));
        List<(long, string)> RunInSteps(long stepPs)
        {
            const long EndPs = 420 * Sketches.MillisecondPs;
            using var board = new FirmwareBoard(firmware, new Ads1298Bus());
            var wire = new RecordingWire();
            for (long timePs = 0; timePs < EndPs; )
            {
                board.RunUntil(timePs = Math.Min(timePs + stepPs, EndPs), wire);
            }

            return wire.Writes;
        }

        Assert.That(RunInSteps(47_000_001), Has.Count.GreaterThan(20).And.EqualTo(RunInSteps(long.MaxValue / 4)));
    }

    private static SketchOutcome Run(string profile, char choice, params string[] flags)
    {
        int drdy = profile == "uno" ? 2 : 9;
        SketchOutcome run = Sketches.Run(
            Sketches.PathOf("timing"),
            [
                "--for",
                "700ms",
                "--profile",
                profile,
                "--define",
                $"DRDY_PIN={drdy}",
                "--pin",
                $"cs=10,drdy={drdy}",
                "--send",
                $"{choice}",
                .. flags,
            ]
        );

        // The sketch runs the chip only for its DRDY, which is the one thing held against it.
        Assert.That(run.Output, Does.Contain("FAIL: frames; no rule broken"), run.Errors);
        return run;
    }

    private static long[] Measure(string profile, char choice, params string[] flags) =>
        Numbers(Run(profile, choice, flags));

    private static long[] Numbers(SketchOutcome run) =>
        [.. run.Serial.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(long.Parse)];
}
