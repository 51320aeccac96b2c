using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Images.Avr;
using EmgHil.Harness;

namespace EmgHil.IntegrationTests.HilRunner.Firmware.Avr;

/// <summary>The emulated processor's timing, what it measures, and the ways in which firmware dies on it.</summary>
public class AvrProcessorTests
{
    private const string BitBang = """
        uint8_t shift(uint8_t byte) {
          for (uint8_t i = 0; i < 8; i++) {
            PORTD = byte & 0x80 ? 0x60 : 0x20;
            byte = byte * 2 + (PIND >> 7);
            PORTD &= 0x40;
          }
          return byte;
        }
        """;

    // One row for each piece of avr/cycles, which avr8js 0.21.1 ran too. Null stands for a count that the datasheet leaves open.
    private static readonly (string Piece, int? Datasheet, int Avr8js)[] Cycles =
    [
        ("a loop of MUL, PUSH, POP, DEC and BRNE", 1 + (100 * (2 + 2 + 2 + 1 + 2)) - 1 + 1, 901),
        ("loads, a skip and calls", 1 + 1 + 2 + 2 + 3 + 2 + 3 + (3 + 4) + (4 + 4) + 2, 31),
        ("a polled SPI byte at /2", null, 25),
        ("a polled SPI byte at /4", null, 41),
        ("a polled SPI byte at /16", null, 137),
        ("SEI, NOP, an interrupt, JMP, RETI and CLI; avr8js enters in 2 cycles, not 4", 1 + 1 + 4 + 3 + 4 + 1, 12),
        ("a polled UART byte of 160 cycles", null, 166),
    ];

    [Test]
    public void Cycle_counts_are_those_of_the_datasheet_and_of_avr8js()
    {
        SketchOutcome outcome = Uno.Run(Uno.PathOf("cycles"), "--for", "5ms");

        ushort[] counts = MemoryMarshal.Cast<byte, ushort>(Encoding.Latin1.GetBytes(outcome.Serial[1..])).ToArray();
        Assert.That(counts, Is.EqualTo(Cycles.Select(row => row.Datasheet ?? row.Avr8js)));
    }

    [TestCase("atmega328p")]
    [TestCase("atmega2560")]
    public void Timers_interrupt_at_the_rates_of_the_datasheet(string mcu)
    {
        double[] periodCycles =
        [
            64 * 510,
            65536,
            8 * 1000,
            double.PositiveInfinity,
            4000,
            2 * 4000,
            8 * 2 * 1000,
            1023,
        ];
        Uno.RequireTools();

        SketchOutcome outcome = Sketches.Run(Uno.PathOf("timers"), "--mcu", mcu, "--for", "820ms");

        Assert.That(
            outcome.Serial.Trim().Split(' ').Select(double.Parse),
            Is.EqualTo(periodCycles.Select(cycles => 1.6e6 / cycles)).Within(1)
        );
    }

    [Test]
    public void What_is_sent_and_when_does_not_depend_on_the_steps()
    {
        static List<(long, string)> Writes(long stepPs)
        {
            using var board = new AvrBoard(Uno.Build("good"), new Ads1298Bus());
            var wire = new RecordingWire();
            for (long timePs = stepPs; timePs <= 450 * Sketches.MillisecondPs; timePs += stepPs)
            {
                board.RunUntil(timePs, wire);
            }

            return wire.Writes;
        }

        Assert.That(
            Writes(Sketches.MillisecondPs * 9 / 100),
            Has.Count.GreaterThan(40).And.EqualTo(Writes(450 * Sketches.MillisecondPs))
        );
    }

    // Sleep is idle beyond doubt, so it is the measure of the other ways to wait.
    [TestCase("POLLS", 0)]
    [TestCase("RETURNS", 0)]
    [TestCase("FED_WATCHDOG", 0)]
    [TestCase("WORKS", 4000 / 16000.0)]
    public void Load_counts_work_and_not_waiting(string define, double more)
    {
        double asleep = Measure("SLEEPS").Measurements["cpu_load"];

        Assert.That(asleep, Is.GreaterThan(27 * 8 / 2000.0), "the 27 bytes of a frame at 2 MHz");
        Assert.That(Measure(define).Measurements["cpu_load"], Is.EqualTo(asleep + more).Within(0.01));
    }

    [Test]
    public void The_longest_masked_time_fails_its_limit_with_its_line()
    {
        RunResult result = Measure(
            "MASKS",
            "expect: { longest_masked_time: { max: 100us }, drdy_to_read: { max: 50us } }"
        );

        Assert.That(result.Measurements["longest_masked_time"], Is.EqualTo(4800 / 16e6).Within(3 / 16e6));
        Assert.That(
            result.Summary,
            Does.Match(@"FAIL longest_masked_time.*\n.*masked in misbehave \(mistakes.ino:90\)")
        );
        Assert.That(result.Summary, Does.Contain("PASS drdy_to_read"));
    }

    [Test]
    public void A_late_read_and_a_deep_stack_are_measured()
    {
        IReadOnlyDictionary<string, double> usual = Measure("RETURNS").Measurements;

        Assert.That(
            Measure("LATE").Measurements["drdy_to_read"],
            Is.EqualTo(usual["drdy_to_read"] + 200e-6).Within(5e-6)
        );
        Assert.That(Measure("DEEP").Measurements["stack_peak"], Is.InRange(10 * 42, (10 * 48) + usual["stack_peak"]));
    }

    [Test]
    public void Static_RAM_is_what_avr_size_counts()
    {
        string report = ExternalProgram
            .Run(ExternalProgram.Require("avr-size", "binutils-avr"), Uno.Build("mistakes", "RETURNS").Image.Path)
            .Output;
        int dataAndBss = report.Split('\n')[1].Split('\t')[1..3].Sum(int.Parse);

        Assert.That(Measure("RETURNS").Measurements["static_ram"], Is.EqualTo(dataAndBss));
    }

    [TestCase("RECURSION", @"ran out of RAM in descend \(mistakes.ino:\d+\).*the stack reached the variables")]
    [TestCase("HEAP", "the stack reached the heap, which takes 1202 of 2048 bytes")]
    [TestCase("NULL_CALL", @"jumped to address 0 in misbehave \(mistakes.ino:75\)")]
    [TestCase("WILD_CALL", @"jumped to 0x6000, outside its program, in misbehave \(mistakes.ino:78\)")]
    [TestCase("WILD_POINTER", @"beyond the end of RAM \(0x8FF\) in misbehave \(mistakes.ino:80\)")]
    [TestCase("NO_HANDLER", "enabled interrupt 9 .* with no handler")]
    [TestCase("ABORT", @"endless loop in misbehave \(mistakes.ino:84\).*with interrupts masked")]
    [TestCase("SLEEPS_MASKED", "went to sleep with interrupts masked")]
    [TestCase("STUCK_HANDLER", @"stuck inside an interrupt handler, in onDrdy \(mistakes.ino:14\)")]
    [TestCase("NO_START", "endless loop in loop .* the chip is not converting")]
    [TestCase("NO_SDATAC", @"wreg-in-rdatac.*in send \(mistakes.ino:54\), called from setup \(mistakes.ino:31\)")]
    [TestCase("EARLY_CS", "partial-byte.*after 4 of a byte's 8 clocks")]
    public void A_mistake_fails_with_its_cause_and_place(string define, string cause)
    {
        SketchOutcome outcome = Uno.Run(Uno.PathOf("mistakes"), "--for", "500ms", "--define", define);

        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Errors, Does.Match(cause));
    }

    [TestCase("WAITS_FOR_HOST", "4s")]
    [TestCase("LONG_DELAY", "7.5s")]
    public void A_long_wait_that_can_end_is_no_hang(string define, string duration)
    {
        SketchOutcome outcome = Uno.Run(Uno.PathOf("mistakes"), "--for", duration, "--define", define);

        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
    }

    [Test]
    public void Text_is_sent_to_a_setup_that_waits_for_it()
    {
        SketchOutcome outcome = Uno.Run(
            Uno.PathOf("mistakes"),
            "--for",
            "500ms",
            "--define",
            "WAITS_FOR_HOST",
            "--send",
            "go"
        );

        Assert.That(outcome.Output, Does.Match(@"; [89]\d frames read"));
    }

    [Test]
    public void Wrong_pins_are_named()
    {
        Uno.RequireTools();

        SketchOutcome outcome = Sketches.Run(
            Uno.PathOf("good"),
            "--mcu",
            "atmega328p",
            "--pin",
            "cs=7,drdy=9",
            "--for",
            "450ms"
        );

        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Errors, Does.Contain("cs=10").And.Contain("drdy=2"));
    }

    [TestCase(
        "atmega2560",
        "53, drdy: 21 }, serial: Serial1",
        @"Serial\.=Serial1.|\(10,=(53,|Interrupt\(2\)=Interrupt(21)"
    )]
    [TestCase(
        "atmega328p",
        "10, drdy: 2, sclk: 5, din: 6, dout: 7 }",
        @"SPI\.transfer=shift|SPI\.begin\(\).*=DDRD = 0x60;|#include <SPI.h>=" + BitBang
    )]
    public void Other_pins_and_ports_carry_the_same_frames(string mcu, string pins, string edits)
    {
        using var scratch = new ScratchFolder();
        string sketch = Edited(scratch, edits);

        RunResult result = Scenario
            .Parse(
                $$"""
                signal: { synth: { muscles: [soleus], activity: [walk 50ms] } }
                chip: { rate: 1000, gain: 6 }
                board: { firmware: '{{sketch}}', mcu: {{mcu}}, pins: { cs: {{pins}}, {{Uno.Records}} }
                """
            )
            .Run();

        Assert.That(result.Passed, result.Summary);
    }

    [Test]
    public void A_UART_that_is_too_slow_is_named()
    {
        using var scratch = new ScratchFolder();

        SketchOutcome outcome = Uno.Run(Edited(scratch, @"begin\(1000000=begin(115200"), "--for", "600ms");

        Assert.That(outcome.Errors, Does.Contain("Serial is too slow").And.Contain("went to HardwareSerial::write"));
    }

    [Test]
    public void A_voltage_on_a_pin_reaches_the_ADC_and_the_port()
    {
        using var scratch = new ScratchFolder();
        string sketch = scratch.Write(
            "a/a.ino",
            "void setup() { Serial.begin(115200); Serial.print(analogRead(A1) / 10); Serial.print(digitalRead(4)); }\nvoid loop() {}"
        );

        SketchOutcome outcome = Uno.Run(sketch, "--for", "10ms", "--input", "A1=2V", "--input", "4=5V");

        Assert.That(outcome.Serial, Is.EqualTo("401"), outcome.Errors);
    }

    /// <summary>A copy of the sketch without a bug, after each PATTERN=REPLACEMENT.</summary>
    private static string Edited(ScratchFolder scratch, string edits)
    {
        Uno.RequireTools();
        string text = File.ReadAllText(Uno.PathOf("good/good.ino"));
        foreach (string[] edit in edits.Split('|').Select(edit => edit.Split('=', 2)))
        {
            text = Regex.Replace(text, edit[0], edit[1]);
        }

        return Path.GetDirectoryName(scratch.Write("edited/edited.ino", text))!;
    }

    private static RunResult Measure(string define, string more = "") =>
        Uno.Walk(Uno.PathOf("mistakes"), $"protocol: none, defines: [{define}]", more).Run();
}
