using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Firmware.Stm32;

/// <summary>One mistake at a time is switched into firmware that passes. The run must fail, and say which it was.</summary>
internal sealed class Stm32BugTests
{
    private const string F4 = "stm32f401";
    private const string F1 = "stm32f103";
    private const string AfterFrame = "IWDG_KR = 0xAAAA; // Still alive.";

    private static IEnumerable<TestCaseData> Bugs()
    {
        yield return Bug(
            "SPI has no clock",
            "polled",
            F4,
            @"waits for ever on SPI1_SR in exchange \(board\.c:\d+\).*clock of SPI1 is off \(bit 12 of RCC_APB2ENR\)",
            "RCC_APB2ENR |= BIT(12);",
            ""
        );
        yield return Bug(
            "DRDY's port has no clock",
            "polled",
            F4,
            "uses GPIOB in main .* while its clock is off",
            "RCC_AHBENR |= BIT(0) | BIT(1);",
            "RCC_AHBENR |= BIT(0);"
        );
        yield return Bug(
            "SYSCFG has no clock",
            "tasks",
            F4,
            "EXTI line 0 listens to PA0 instead .SYSCFG_EXTICR1, whose clock is off",
            "RCC_APB2ENR |= BIT(14);",
            ""
        );
        yield return Bug(
            "SCK is not in its alternate function",
            "polled",
            F4,
            @"SCK is on no pin.*PA5 \(AF5\)",
            "2 << 10 |",
            "1 << 10 |"
        );
        yield return Bug(
            "MISO has the wrong alternate function",
            "polled",
            F4,
            @"MISO is on no pin.*PA6 \(AF5\)",
            "0x55500000",
            "0x54500000"
        );
        yield return Bug(
            "MOSI is a plain output on an F1",
            "polled",
            F1,
            "MOSI is on no pin.*PA7",
            "0xB4B34444",
            "0x34B34444"
        );
        yield return Bug(
            "CS is never an output",
            "polled",
            F4,
            "writes to PA4, but never makes it an output",
            "1 << 8 |",
            ""
        );
        yield return Bug(
            "CS rises while SPI is busy",
            "polled",
            F4,
            @"raises /CS \(PA4\) in command \(board\.c:\d+\).* while SPI1 is still busy",
            "exchange(opcode);",
            "SPI1_DR = opcode; while (!(SPI1_SR & SPI_TXE)) {} GPIOA_BSRR = BIT(4);"
        );
        yield return Bug(
            "SPI overruns",
            "polled",
            F4,
            "SPI1 overruns: a byte from the chip, clocked in read_frame",
            "frame[i] = exchange(0);",
            "SPI1_DR = 0; delay_us(2); if (i % 2) frame[i] = (uint8_t)SPI1_DR;"
        );
        yield return Bug(
            "DR keeps a command's byte",
            "polled",
            F4,
            "that an earlier transfer left in DR",
            "exchange(opcode);",
            "SPI1_DR = opcode; while (SPI1_SR & SPI_BSY) {}"
        );
        yield return Bug("SSI is missing", "polled", F4, "waits for ever on SPI1_SR.*mode fault", " | SPI_SSI", "");
        yield return Bug(
            "SPI is in mode 0",
            "polled",
            F4,
            @"spi-mode.*in exchange \(board\.c:\d+\), called from command",
            "SPI_CPHA | ",
            ""
        );
        yield return Bug(
            "DRDY's interrupt is not enabled",
            "tasks",
            F4,
            @"the EXTI0 interrupt \(IRQ 6\) is never enabled in the NVIC",
            "    enable_irq(EXTI0_IRQ);",
            ""
        );
        yield return Bug(
            "DRDY's interrupt is not set up",
            "dma",
            F1,
            "DRDY falls on PB0, .* its interrupt is never set up",
            "    enable_drdy_interrupt();",
            ""
        );
        yield return Bug(
            "DMA's interrupt is not enabled",
            "dma",
            F4,
            @"DMA2 stream 0 interrupt \(IRQ 56\) is requested, but it is never enabled",
            "enable_irq(SPI_RX_DMA_IRQ);",
            ""
        );
        yield return Bug(
            "A handler is misnamed",
            "dma",
            F4,
            "halts in an endless loop in on_unexpected .*while it handles the EXTI0 interrupt",
            "void on_drdy(void) {",
            "void on_data_ready(void) {"
        );
        yield return Bug(
            "A handler leaves its flag",
            "dma",
            F4,
            "does nothing but handle the USART1 interrupt .* never clears its flag",
            "USART1_DR == 'b'",
            "1"
        );
        yield return Bug(
            "A handler waits for the tick",
            "dma",
            F4,
            "endless loop in delay_ms .*while it handles the EXTI0 interrupt .*SysTick cannot interrupt",
            "    select_chip();\n    start(",
            "    delay_ms(1); select_chip();\n    start("
        );
        yield return Bug(
            "DMA has the wrong channel",
            "dma",
            F4,
            "DMA2 stream 0, channel 2, for SPI1_RX .* goes to DMA2 stream 0, channel 3",
            "SPI_REQUEST = 3 << 25",
            "SPI_REQUEST = 2 << 25"
        );
        yield return Bug(
            "DMA is given core-coupled RAM",
            "dma",
            "stm32f407",
            "core-coupled RAM is closed to DMA",
            "&SPI1_DR, frame,",
            "&SPI1_DR, (uint8_t *)0x10000000,"
        );
        yield return Bug(
            "The baud rate is for another clock",
            "polled",
            F1,
            "USART1 really runs at 2000000 baud",
            "CPU_HZ / BAUD",
            "CPU_HZ / 2 / BAUD"
        );
        yield return Bug(
            "The watchdog is not refreshed",
            "polled",
            F4,
            "reset by the independent watchdog in .* for 20 ms",
            AfterFrame,
            ""
        );
        yield return Bug(
            "The window watchdog is not refreshed",
            "polled",
            F4,
            "reset by the window watchdog",
            "start_conversions();",
            "start_conversions(); RCC_APB1ENR |= BIT(11); REGISTER(0x40002C00) = 0xFF;"
        );
        yield return Bug(
            "The flash is too slow",
            "polled",
            F4,
            "sets a clock of 84 MHz .* with 1 wait states",
            "0x700 | 2;",
            "0x700 | 1;"
        );
        yield return Bug(
            "The FPU is off",
            "tasks",
            F4,
            @"hard fault in compute \(tasks\.c:\d+\): it uses the FPU, which it has not enabled",
            "CPACR |= 15 << 20;",
            ""
        );
        yield return Bug(
            "A task switch loses the FPU's registers",
            "tasks",
            F4,
            @"hard fault in compute \(tasks\.c:\d+\): DE.. is no instruction",
            "vldmiaeq r0!, {s16-s31}",
            "addeq r0, r0, #64",
            "    const float step = 3 * half;",
            "    register float step __asm__(\"s16\") = 3 * half;",
            "sum += step;",
            "__asm__ volatile(\"\" : \"+t\"(step)); sum += step;",
            "const float scale = half;\n    for (;;) {",
            "const float scale = half;\n    for (;;) { __asm__ volatile(\"vmov s16, %0\" : : \"r\"(0) : \"s16\");"
        );
        yield return Bug(
            "A wild pointer",
            "polled",
            F4,
            @"hard fault in main \(polled\.c:\d+\): it writes to 0x30000000",
            AfterFrame,
            "REGISTER(0x30000000) = 1;"
        );
        yield return Bug(
            "A null function pointer",
            "polled",
            F1,
            "hard fault in main .* calls a null pointer",
            AfterFrame,
            "void (*volatile call)(void) = 0; call();"
        );
        yield return Bug(
            "The stack reaches the variables",
            "polled",
            F4,
            "overflows its stack in main .* has reached the variables",
            "uint8_t frame[FRAME_BYTES];",
            "uint8_t frame[20 * 1024];"
        );
        yield return Bug(
            "An error handler halts",
            "polled",
            F4,
            "halts in an endless loop in main .* with interrupts masked",
            AfterFrame,
            "__asm__(\"cpsid i\"); for (;;) {}"
        );
        yield return Bug(
            "The work takes too long",
            "polled",
            F4,
            @"missed \d+ frames at a CPU load of \d+ %: .*time went to delay_us",
            AfterFrame,
            $"{AfterFrame}\n delay_us(300);"
        );
    }

    [TestCaseSource(nameof(Bugs))]
    public void ABugFailsWithItsCause(string program, string mcu, string cause, string[] edits)
    {
        using var image = new Stm32Image(program, mcu, edits);
        using Ran ran = image.Run();

        Assert.That(ran.ExitCode, Is.EqualTo(1), ran.Output + ran.Errors);
        Assert.That(ran.Output + ran.Errors, Does.Match(cause));
    }

    // No host would find a record in these, and it waits long for one.
    [TestCase("0x00000770", "0x00000700", @"TX is on no pin.*PA9 \(AF7\)", 1)]
    [TestCase("while (!(USART1_SR & USART_TXE))", "while (0)", "writes USART1_DR before TXE is set in send_byte", 0)]
    public void AMistakeOnTheWayToTheHostIsNamed(string right, string wrong, string cause, int exitCode)
    {
        using var image = new Stm32Image("polled", F4, right, wrong);
        SketchOutcome outcome = image.RunAlone("--for", "350ms");

        Assert.That(outcome.ExitCode, Is.EqualTo(exitCode));
        Assert.That(outcome.Errors, Does.Match(cause));
    }

    [Test]
    public void AHangFailsARunThatEndsInIt()
    {
        using var image = new Stm32Image("polled", F4, "start_conversions();", "", "IWDG_KR = 0xCCCC;", "");
        SketchOutcome outcome = image.RunAlone("--for", "400ms");

        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Errors, Does.Match(@"waits for ever on GPIOB_IDR in main .*DRDY, on PB0, is high"));
    }

    [Test]
    public void ALongDelayIsNoHang()
    {
        using var image = new Stm32Image("polled", F4, "    set_up_chip();", "    delay_ms(5000); set_up_chip();");

        Assert.That(image.RunAlone("--for", "100ms").ExitCode, Is.Zero);
    }

    [Test]
    public void WaitingOnARegisterWithNoModelIsOurLimit()
    {
        using var image = new Stm32Image("polled", F4, "    set_up_chip();", "while (!(REGISTER(0x40012000) & 2)) {}");
        using Ran ran = image.Run();

        Assert.That(ran.ExitCode, Is.EqualTo(2));
        Assert.That(
            ran.Output + ran.Errors,
            Does.Match(@"waits for register 0x40012000 of ADC1 in main .* no model\. This is a limit of emghil")
        );
    }

    [Test]
    public void ARegisterWithNoModelIsNamed()
    {
        using var image = new Stm32Image(
            "polled",
            F4,
            "    set_up_chip();",
            "REGISTER(0x40005400) = 1; set_up_chip();"
        );
        SketchOutcome outcome = image.RunAlone("--for", "350ms");

        Assert.That(outcome.ExitCode, Is.Zero);
        Assert.That(outcome.Errors, Does.Contain("uses register 0x40005400 of I2C1 in main"));
    }

    private static TestCaseData Bug(string name, string program, string mcu, string cause, params string[] edits) =>
        new TestCaseData(program, mcu, cause, edits).SetArgDisplayNames(name);
}
