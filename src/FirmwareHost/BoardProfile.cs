namespace EmgHil.FirmwareHost;

/// <summary>The processor families, which differ in SPI clocks, interrupt numbers and serial ports.</summary>
internal enum BoardFamily
{
    Teensy,
    Sam,
    Avr,
    Esp32,
    Pic32,
    RaspberryPi,
}

/// <summary>
/// A board, and what each call of its core costs there in processor cycles. The costs are estimates of the work that
/// those calls do; none was measured on a board.
/// </summary>
internal sealed record BoardProfile(
    string Name,
    string Title,
    BoardFamily Family,
    long CpuHz,
    int PinCount,
    int FirstAnalogPin
)
{
    public static readonly BoardProfile Teensy32 = new(
        "teensy32",
        "Teensy 3.2",
        BoardFamily.Teensy,
        96_000_000,
        PinCount: 34,
        FirstAnalogPin: 14
    )
    {
        Pins = new(Mode: 50, Write: 24, Read: 16, Fast: 2, AnalogRead: 900),
        Core = new(Micros: 40, MainLoop: 30, Interrupt: 60),
        Spi = new(Call: 24, Gap: 4, Transaction: 24),
        Serial = new(
            Call: 40,
            Byte: 4,
            UartBufferBytes: 64,
            UsbBytesPerSecond: 1_100_000,
            UsbBufferBytes: 512,
            UsbHoldMilliseconds: 5
        ),
        BootMilliseconds = 300,
    };

    public static readonly BoardProfile Due = new(
        "due",
        "Arduino Due",
        BoardFamily.Sam,
        84_000_000,
        PinCount: 79,
        FirstAnalogPin: 54
    )
    {
        Pins = new(Mode: 250, Write: 170, Read: 80, Fast: 4, AnalogRead: 360),
        Core = new(Micros: 70, MainLoop: 60, Interrupt: 120),
        Spi = new(Call: 60, Gap: 32, Transaction: 80),
        Serial = new(Call: 80, Byte: 10, UartBufferBytes: 128, UsbBytesPerSecond: 2_000_000, UsbBufferBytes: 1024),
    };

    public static readonly BoardProfile Uno = new(
        "uno",
        "Arduino Uno",
        BoardFamily.Avr,
        16_000_000,
        PinCount: 20,
        FirstAnalogPin: 14
    )
    {
        Pins = new(Mode: 56, Write: 56, Read: 50, Fast: 2, AnalogRead: 1790),
        Core = new(Micros: 56, MainLoop: 12, Interrupt: 80),
        Spi = new(Call: 6, Gap: 4, Transaction: 12),
        Serial = new(Call: 24, Byte: 80, UartBufferBytes: 64, UsbBytesPerSecond: 1_000_000, UsbBufferBytes: 64),
    };

    public static readonly BoardProfile Mega = Uno with
    {
        Name = "mega",
        Title = "Arduino Mega 2560",
        PinCount = 70,
        FirstAnalogPin = 54,
    };

    public static readonly BoardProfile Esp32 = new(
        "esp32",
        "ESP32",
        BoardFamily.Esp32,
        240_000_000,
        PinCount: 55,
        FirstAnalogPin: 36
    )
    {
        Pins = new(Mode: 600, Write: 40, Read: 30, Fast: 12, AnalogRead: 12_000),
        Core = new(Micros: 150, MainLoop: 60, Interrupt: 480),
        Spi = new(Call: 200, Gap: 0, Transaction: 400),
        Serial = new(
            Call: 500,
            Byte: 12,
            UartBufferBytes: 128,
            UsbBytesPerSecond: 800_000,
            UsbBufferBytes: 256,
            UartReceiveBytes: 384
        ),
        BootMilliseconds = 250,
    };

    public static readonly BoardProfile Cyton = new(
        "cyton",
        "OpenBCI Cyton",
        BoardFamily.Pic32,
        40_000_000,
        PinCount: 19,
        FirstAnalogPin: 6
    )
    {
        Pins = new(Mode: 120, Write: 60, Read: 40, Fast: 2, AnalogRead: 1200),
        Core = new(Micros: 50, MainLoop: 40, Interrupt: 60),
        Spi = new(Call: 30, Gap: 12, Transaction: 40),
        Serial = new(
            Call: 24,
            Byte: 10,
            UartBufferBytes: 9,
            UsbBytesPerSecond: 500_000,
            UsbBufferBytes: 64,
            UartReceiveBytes: 512
        ),
    };

    public static IReadOnlyList<BoardProfile> All { get; } = [Teensy32, Due, Uno, Mega, Esp32, Cyton];

    public required PinCosts Pins { get; init; }

    public required CoreCosts Core { get; init; }

    public required SpiCosts Spi { get; init; }

    public required SerialCosts Serial { get; init; }

    /// <summary>From power-up to the firmware's first statement.</summary>
    public int BootMilliseconds { get; init; }

    public long PicosecondsOf(int cycles) => cycles * 1_000_000_000_000 / CpuHz;

    internal sealed record PinCosts(int Mode, int Write, int Read, int Fast, int AnalogRead);

    internal sealed record CoreCosts(int Micros, int MainLoop, int Interrupt);

    internal sealed record SpiCosts(int Call, int Gap, int Transaction);

    internal sealed record SerialCosts(
        int Call,
        int Byte,
        int UartBufferBytes,
        int UsbBytesPerSecond,
        int UsbBufferBytes,
        int UsbHoldMilliseconds = 0,
        int? UartReceiveBytes = null
    );
}
