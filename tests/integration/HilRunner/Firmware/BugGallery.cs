namespace EmgHil.IntegrationTests.HilRunner.Firmware;

/// <summary>A small mistake, as a change to one file of the reference sketch, and the words in which the run must name it.</summary>
public sealed record Bug(string Name, string File, string Right, string Wrong, string Cause)
{
    public override string ToString() => Name;
}

internal static class BugGallery
{
    private const string Driver = "Ads1298.cpp",
        Sampler = "Sampler.cpp";
    private const string CommandSpeed = "commandSpeed(2000000, MSBFIRST, SPI_MODE1)";
    private const string AfterRead = "removeChainBits(frame);";

    /// <summary>How a logic analyser shows a bug; null for one that lies beyond the chip's pins.</summary>
    public static (string Cause, double SampleHz, string[] Flags)? OnTheBus(Bug bug) =>
        bug.Cause switch
        {
            "power-up-wait" or "no-reset" => (bug.Cause, 24e6, ["--from-power-up"]),

            // No analyser can measure a clock that is as fast as its own.
            "sclk-too-fast" => ($"{bug.Cause} [", 100e6, []),
            "Serial1 is too slow" or "missed-frame" => ("missed-frame", 24e6, []),
            "never makes it an output" => ("no chip is selected", 24e6, []),
            "no START command came" => (bug.Cause, 24e6, []),
            _ => bug.Cause.Contains(' ') ? null : (bug.Cause, 24e6, []),
        };

    public static IEnumerable<Bug> All =>
        [
            // The chip's rules.
            new(
                "talks too soon after power-up",
                Driver,
                "powerOnMillis = 1000",
                "powerOnMillis = 100",
                "power-up-wait"
            ),
            new("never resets the chip", Driver, "send(opReset);", "", "no-reset"),
            new("does not wait after RESET", Driver, "delayMicroseconds(resetMicros);", "", "reset-wait"),
            new("forgets SDATAC", Driver, "send(opSdatac); //", "//", "rreg-in-rdatac"),
            new("uses SPI mode 0", Driver, CommandSpeed, "commandSpeed(2000000, MSBFIRST, SPI_MODE0)", "spi-mode"),
            new(
                "sends the low bit first",
                Driver,
                CommandSpeed,
                "commandSpeed(2000000, LSBFIRST, SPI_MODE1)",
                "bit-order"
            ),
            new(
                "sends commands at the speed of frames",
                Driver,
                "commandSpeed(2000000",
                "commandSpeed(16000000",
                "decode-time"
            ),
            new("reads frames at 24 MHz", Driver, "frameSpeed(16000000", "frameSpeed(24000000", "sclk-too-fast"),
            new("reads frames at 375 kHz", Driver, "frameSpeed(16000000", "frameSpeed(375000", "torn-frame"),
            new(
                "raises CS at once",
                Driver,
                "delayMicroseconds(fourClocksMicros);\n    digitalWrite",
                "digitalWrite",
                "cs-hold"
            ),
            new(
                "sends the count of registers, not one less",
                Driver,
                "SPI.transfer(count - 1);",
                "SPI.transfer(count);",
                "register-count"
            ),
            new(
                "clocks out FFh while reading",
                Driver,
                "memset(frame, 0, length)",
                "memset(frame, 0xFF, length)",
                "din-not-low"
            ),
            new("forgets RDATAC", Driver, "send(opRdatac);", "", "read-without-command"),
            new("forgets START", Driver, "send(opStart);", "", "no START command came"),
            new(
                "prints in the interrupt handler",
                Sampler,
                "    Frame &frame = queue",
                "    Serial1.begin(115200), Serial1.println(now);\n    Frame &frame = queue",
                "Serial1 is too slow"
            ),
            new(
                "masks interrupts for 2 ms",
                Sampler,
                "    interrupts();",
                "    delayMicroseconds(2000), interrupts();",
                "missed-frame"
            ),
            // What only the comparison with the chip's own codes can see.
            new(
                "swaps two channels",
                Driver,
                AfterRead,
                "for (int i = 3; i < 6; i++) { byte b = frame[i]; frame[i] = frame[i + 3]; frame[i + 3] = b; }"
                    + AfterRead,
                "swapped channels"
            ),
            new(
                "sends codes low byte first",
                Driver,
                AfterRead,
                "for (int i = 3; i < 27; i += 3) { byte b = frame[i]; frame[i] = frame[i + 2]; frame[i + 2] = b; }"
                    + AfterRead,
                "wrong byte order"
            ),
            new(
                "takes the status word for channel 1",
                Driver,
                AfterRead,
                "memmove(frame + 3, frame, 24);" + AfterRead,
                "the status word was taken for channel 1"
            ),
            new(
                "sends one slot of the queue twice",
                Sampler,
                "samples.add(frame.bytes,",
                "samples.add(queue[(tail & ~1) % board::queuedFrames].bytes,",
                "repeated frames"
            ),
            new(
                "reports the wrong clock",
                "Commands.cpp",
                "add32(ads1298::clockHz)",
                "add32(2 * ads1298::clockHz)",
                "wrong rate"
            ),
            // The board itself.
            new("leaves CS an input", Driver, "pinMode(board::csPin, OUTPUT);", "", "never makes it an output"),
            new(
                "never works out the period",
                Sampler,
                "periodMicros = ads1298::readPeriodMicros();",
                "",
                "division by zero"
            ),
            new(
                "waits for a frame with interrupts masked",
                Sampler,
                "    const uint32_t value = shared;",
                "    while (head == tail) {}\n    const uint32_t value = shared;",
                "with interrupts masked"
            ),
        ];
}
