using System.Diagnostics;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;

namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public class DeathTests
{
    private static readonly string Source = Sketches.PathOf("deaths/deaths.ino");

    [TestCase('n', "null pointer")]
    [TestCase('w', "hardware register")]
    [TestCase('a', "aborted")]
    [TestCase('A', "aborted")]
    [TestCase('d', "division by zero")]
    [TestCase('R', "stack overflow", 'r')]
    [TestCase('e', "exit()")]
    [TestCase('h', "halted in the endless loop")]
    [TestCase('H', "halted in the endless loop")]
    [TestCase('f', "stuck in an endless loop")]
    [TestCase('g', "stuck in an endless loop")]
    [TestCase('p', "waiting for pin 9, which is DRDY")]
    [TestCase('u', "waiting for pin 7, which is not wired")]
    [TestCase('s', "before SPI.begin()")]
    [TestCase('i', "'bkpt #0'")]
    [TestCase('m', "out of memory")]
    public void A_death_fails_the_run_with_its_cause_and_line_and_keeps_what_was_sent(
        char choice,
        string cause,
        char? marked = null
    )
    {
        int line =
            1
            + Array.FindIndex(File.ReadAllLines(Source), text =>
                text.Contains($"case '{marked ?? choice}'", StringComparison.Ordinal)
            );

        SketchOutcome run = Sketches.Run(Sketches.PathOf("deaths"), "--for", "100ms", "--send", $"{choice}");

        Assert.That((run.ExitCode, run.Serial), Is.EqualTo((1, "last words")), run.Errors);
        Assert.That(run.Errors, Does.Contain(cause).And.Contain($"{Source}:{line}"));
    }

    [Test]
    public void A_long_delay_and_a_long_count_are_not_endless()
    {
        SketchOutcome run = Sketches.Run(Sketches.PathOf("deaths"), "--for", "20.4s", "--send", "l");

        Assert.That((run.ExitCode, run.Errors), Is.EqualTo((0, "")));
    }

    [Test]
    public void A_dead_board_is_silent_while_time_goes_on_and_no_process_is_left()
    {
        using var scratch = new ScratchFolder();
        BuiltFirmware shared = Sketches.Build(Sketches.PathOf("deaths"));
        string name = $"p{Guid.NewGuid():N}"[..12];
        File.Copy(shared.Program, scratch.PathOf(name));
        var bus = new Ads1298Bus();
        var wire = new RecordingWire();

        using (new FirmwareBoard(shared with { Program = scratch.PathOf(name) }, new Ads1298Bus()))
        using (var board = new FirmwareBoard(shared, bus))
        {
            board.Receive("n"u8);
            board.RunUntil(500 * Sketches.MillisecondPs, wire);

            Assert.That(board.Failure, Does.Contain("null pointer"));
            Assert.That(
                (board.NowPs, bus.NowPs, wire.Text),
                Is.EqualTo((500 * Sketches.MillisecondPs, 500 * Sketches.MillisecondPs, "last words"))
            );
            Assert.That(Process.GetProcessesByName(name), Has.Length.EqualTo(1));
        }

        Assert.That(Process.GetProcessesByName(name), Is.Empty);
    }
}
