using System.Buffers.Binary;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Images;
using EmgHil.FirmwareHost.Images.Stm32;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Firmware.Stm32;

internal sealed class Stm32BoardTests
{
    [TestCase("polled", "stm32f401")]
    [TestCase("polled", "stm32f103")]
    [TestCase("dma", "stm32f407")]
    [TestCase("dma", "stm32f103")]
    [TestCase("tasks", "stm32f446")]
    [TestCase("usb", "stm32f411")]
    public void TheHostGetsEveryCodeOfTheChip(string program, string mcu)
    {
        using var image = new Stm32Image(program, mcu);
        using Ran ran = image.Run();

        ran.AssertPassed();
        Assert.That(ran["frames"], Is.EqualTo(600));
        Assert.That(ran["corrupt_frames_accepted"], Is.Zero);
        Assert.That(ran.Output + ran.Errors, Does.Not.Contain("the firmware"), "no warning is due");
    }

    private static IEnumerable<TestCaseData> OtherWays()
    {
        const string Exchange =
            "    SPI1_DR = byte;\n    while (!(SPI1_SR & SPI_RXNE)) {\n    }\n    return (uint8_t)SPI1_DR;";
        const string BitBang = """
            for (int i = 0; i < 8; i++) {
                GPIOA_BSRR = BIT(5) | (byte & 128 ? BIT(7) : BIT(23));
                __asm__("nop; nop; nop; nop");
                byte = byte << 1 | (REGISTER(0x40020010) >> 6 & 1);
                GPIOA_BSRR = BIT(21);
            }
            return byte;
            """;
        static TestCaseData Way(string name, string program, string pins, params string[] edits) =>
            new TestCaseData(program, pins, edits).SetArgDisplayNames(name);

        yield return Way(
            "bit-banged",
            "polled",
            ", sclk: PA5, din: PA7, dout: PA6",
            Exchange,
            BitBang,
            "2 << 10 | 2 << 12 | 2 << 14",
            "1 << 10 | 1 << 14"
        );
        yield return Way(
            "hardware NSS",
            "polled",
            "",
            "1 << 8 |",
            "2 << 8 |",
            "0x55500000",
            "0x55550000",
            " | SPI_SSM | SPI_SSI | SPI_SPE;",
            "; SPI1_CR2 = BIT(2);",
            "GPIOA_BSRR = BIT(16 + 4);",
            "SPI1_CR1 |= SPI_SPE;",
            "GPIOA_BSRR = BIT(4);\n    delay",
            "SPI1_CR1 &= ~SPI_SPE; delay"
        );
        yield return Way("after a boot loader", "dma", "", "ORIGIN = 0x08000000", "ORIGIN = 0x08004000");
        yield return Way("asleep by WFE", "dma", "", "\"wfi\"", "\"wfe\"");
        yield return Way(
            "asleep on exit",
            "dma",
            "",
            "    enable_drdy_interrupt();",
            "enable_drdy_interrupt(); REGISTER(0xE000ED10) = 2;"
        );
    }

    [TestCaseSource(nameof(OtherWays))]
    public void OtherWaysOfWritingItPass(string program, string pins, string[] edits)
    {
        using var image = new Stm32Image(program, "stm32f401", edits);
        using var ran = Ran.Scenario(
            image.Scenario(duration: "60ms").Replace("drdy: PB0", $"drdy: PB0{pins}", StringComparison.Ordinal)
        );

        ran.AssertPassed();
        Assert.That(ran["frames"], Is.EqualTo(120));
    }

    // 27 bytes of SPI at 5.25 MHz take 41 us, and the UART's 26 bytes, less the two that it buffers, 240 us: 56 % of 500 us.
    [TestCase("polled", 0.56, 0.62)]
    [TestCase("dma", 0.006, 0.03)]
    public void LoadIsTheTimeSpentOnTransfers(string program, double least, double most)
    {
        using var image = new Stm32Image(program);
        using Ran ran = image.Run();

        Assert.That(ran["cpu_load"], Is.InRange(least, most));
        Assert.That(ran["drdy_to_read"], Is.LessThan(2e-6));
    }

    [Test]
    public void MaskedTimeAndStackAreMeasuredAndCanBeLimited()
    {
        using var image = new Stm32Image(
            "polled",
            "stm32f401",
            "read_frame(frame);",
            "read_frame(frame); __asm__ volatile(\"cpsid i\"); delay_us(70); __asm__ volatile(\"cpsie i\");",
            "uint8_t frame[FRAME_BYTES];",
            "uint8_t frame[3000];"
        );
        using Ran ran = image.Run("expect: { longest_masked_time: { max: 50us } }");

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Match(@"interrupts were masked in main \(polled\.c:\d+\)"));
        Assert.That(ran["longest_masked_time"], Is.EqualTo(70e-6).Within(1e-6));
        Assert.That(ran["stack_peak"], Is.InRange(3000, 3120));
        Assert.That(ran["static_ram"], Is.EqualTo(4));
    }

    [TestCase("stm32f401", 84)]
    [TestCase("stm32f103", 72)]
    public void TheCoreAndPeripheralsBehaveAsTheManualsSay(string mcu, int megahertz)
    {
        using var image = new Stm32Image("behaviour", mcu);
        SketchOutcome outcome = image.RunAlone("--for", "400ms", "--send", "A");
        var values = outcome
            .Serial.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split('='))
            .ToDictionary(pair => pair[0], pair => long.Parse(pair[1]));

        Assert.That(
            values,
            Is.EquivalentTo(
                new Dictionary<string, long>
                {
                    ["tick_cycles"] = 1000 * megahertz,
                    ["timer_updates"] = 40,
                    ["timer_count"] = 100,
                    ["compare_us"] = 40,
                    ["mixed"] = Mixed(),
                    ["nested"] = 123,
                    ["chained"] = 132,
                    ["basepri"] = 123,
                    ["unprivileged"] = 1,
                    ["spi_byte_cycles"] = 8 * 16,
                    ["spi_status"] = 0x43, // OVR, TXE and RXNE.
                    ["uart_byte_cycles"] = 10 * megahertz,
                    ["bit_band"] = 1 << 9,
                    ["crc"] = 0xDF8A8A2B, // CRC-32/MPEG-2 of 12 34 56 78.
                    ["received"] = 'A',
                }
            ),
            outcome.Errors
        );
    }

    [Test]
    public void WhatIsSentDoesNotDependOnHowTimeIsSplit()
    {
        using var image = new Stm32Image("tasks");

        List<(long, string)> Writes(long stepPs)
        {
            const long EndPs = 340 * Sketches.MillisecondPs;
            using Stm32Board board = PowerUp(image, Stm32Engine.Libraries);
            var wire = new RecordingWire();
            for (long timePs = stepPs; timePs < EndPs + stepPs; timePs += stepPs)
            {
                board.RunUntil(Math.Min(timePs, EndPs), wire);
            }

            return wire.Writes;
        }

        Assert.That(Writes(137_000_001), Has.Count.GreaterThan(50).And.EqualTo(Writes(1000 * Sketches.MillisecondPs)));
    }

    [TestCase("ihex", ".hex")]
    [TestCase("binary", ".bin")]
    public void AnImageWithoutSymbolsRunsAlike(string format, string extension)
    {
        using var image = new Stm32Image("polled");
        string fromElf = image.RunAlone("--for", "320ms").Serial;
        image.Convert(format, extension);

        Assert.That(image.RunAlone("--for", "320ms").Serial, Is.Not.Empty.And.EqualTo(fromElf));
    }

    [Test]
    public void UsbWithoutSymbolsIsOurLimit()
    {
        using var image = new Stm32Image("usb");
        image.Convert("ihex", ".hex");
        SketchOutcome outcome = image.RunAlone();

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("uses USB").And.Contain("limit of emghil"));
    }

    [Test]
    public void AnotherCrystalChangesTheBaudRate()
    {
        using var image = new Stm32Image("polled");
        using Ran ran = image.Run(board: "crystal: 7.6MHz");

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran["baud_error"], Is.EqualTo(0.05).Within(1e-6));
    }

    [Test]
    public void AMissedDrdyLosesJustThoseFrames()
    {
        using var image = new Stm32Image("dma");
        using Ran ran = image.Run("faults: [{ at: 100ms, miss_drdy: 3 }]");

        ran.AssertPassed();
        Assert.That(ran.Errors, Does.Contain("the firmware missed 3 frames"));
    }

    [Test]
    public void NoiseInPlaceOfAProgramEndsInAVerdict([Range(1, 4)] int seed)
    {
        using var image = new Stm32Image("polled");
        image.Convert("binary", ".bin");
        byte[] bytes = File.ReadAllBytes(image.File);
        new Random(seed).NextBytes(bytes.AsSpan(8));
        File.WriteAllBytes(image.File, bytes);
        SketchOutcome outcome = image.RunAlone("--for", "10ms");

        Assert.That(outcome.ExitCode, Is.AnyOf(1, 2));
        Assert.That(outcome.Errors, Does.Match("hard fault|limit of emghil"));
    }

    [TestCase(0x2001_8004u, 0x0800_0009u, "outside the 96 KiB of RAM")]
    [TestCase(0x2000_1000u, 0x0800_0008u, "does not start with an STM32's vector table")]
    [TestCase(0x2000_1000u, 0x0800_4001u, "past its own end")]
    [TestCase(0x2000_1000u, 0x0800_0009u, "--pin cs=PA4 --pin drdy=PB0")]
    [TestCase(0x2000_1000u, 0x0800_0009u, "Write its port and number, such as PA4", "--pin", "cs=PA16")]
    [TestCase(0x2000_1000u, 0x0800_0009u, "an STM32 has no port Serial1", "--serial", "Serial1")]
    public void AWrongImageOrSettingIsRefused(uint stack, uint reset, string error, params string[] flags)
    {
        using var folder = new ScratchFolder();
        byte[] bytes = new byte[16];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes, stack);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(4), reset);
        File.WriteAllBytes(folder.PathOf("a.bin"), bytes);
        Outcome outcome = Tool.Run(["firmware", folder.PathOf("a.bin"), "--mcu", "stm32f401", .. flags]);

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(error));
    }

    [Test]
    public void WithoutUnicornThePackagesAreNamed()
    {
        using var image = new Stm32Image("polled");

        Assert.That(
            () => PowerUp(image, [image.Folder.PathOf("missing.so")]),
            Throws
                .TypeOf<FirmwareInputException>()
                .With.Message.Contain("apt install libunicorn2")
                .And.Message.Contain("brew install unicorn")
        );
    }

    private static Stm32Board PowerUp(Stm32Image image, IEnumerable<string> libraries)
    {
        var settings = new FirmwareSettings(new(image.File, "test"))
        {
            Pins = [(new("cs", "test"), new("PA4", "test")), (new("drdy", "test"), new("PB0", "test"))],
        };
        return new(
            Stm32Firmware.Prepare(settings, Mcu.All.Single(mcu => mcu.Name == "stm32f401")),
            new Ads1298Bus(),
            libraries
        );
    }

    private static uint Mixed()
    {
        uint value = 1;
        for (int i = 0; i < 3000; i++)
        {
            value = value >> 31 == 1 ? ((value << 1) ^ 0xAF) + 2 : (value << 1) + 1;
        }

        return value;
    }
}
