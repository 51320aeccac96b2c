using System.Buffers.Binary;
using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Images.Stm32;

/// <summary>An STM32 image that is ready to run, with its board.</summary>
/// <param name="Image">What is in its flash.</param>
/// <param name="CrystalHz">Its external oscillator, which no image describes.</param>
/// <param name="Wiring">Its wires to the chip. A pin is 16 times its port, from A, plus its number.</param>
/// <param name="HostPort">An index of <see cref="PortNames"/>, or -1 when the host is wired to all of them.</param>
internal sealed partial record Stm32Firmware(FirmwareImage Image, long CrystalHz, Wiring Wiring, int HostPort)
{
    public const int PinCount = 16 * 9;
    private const long UsualCrystalHz = 8_000_000;

    // Only an F407 has this second RAM.
    private const uint CoreCoupledStart = 0x1000_0000;
    private const uint CoreCoupledBytes = 64 * 1024;

    // Where linker scripts of GCC and Keil end the variables, and the C libraries keep the heap's end.
    private static readonly string[] EndLabels = ["_end", "end", "_ebss", "__bss_end__", "__heap_limit"];
    private static readonly string[] HeapEnds = ["__sbrk_heap_end", "heap_end"];

    /// <summary>In the order in which the engine numbers them.</summary>
    public static IReadOnlyList<string> PortNames { get; } =
    ["USART1", "USART2", "USART3", "UART4", "UART5", "USART6", "USB"];

    private uint StackTop => Vector(0);

    /// <summary>The first address above the variables that lie below the stack; 0 if the file does not say.</summary>
    public uint VariablesEnd =>
        Image
            .Symbols.All.Where(symbol => symbol.IsInRam && (symbol.Size > 0 || EndLabels.Contains(symbol.Name)))
            .Select(symbol => symbol.Address + symbol.Size)
            .Where(end => end < StackTop && end >> 24 == (StackTop - 1) >> 24)
            .DefaultIfEmpty()
            .Max();

    /// <summary>The address of the pointer to the heap's end; 0 without one.</summary>
    public uint HeapEndAt =>
        Image
            .Symbols.All.FirstOrDefault(symbol =>
                symbol is { IsInRam: true, Size: 4 } && HeapEnds.Contains(symbol.Name.Split('.')[0])
            )
            ?.Address
        ?? 0;

    /// <exception cref="FirmwareInputException">A setting or the image is wrong.</exception>
    public static Stm32Firmware Prepare(FirmwareSettings settings, Mcu mcu)
    {
        int hostPort = PortNames.ToList().IndexOf(settings.Serial ?? "");
        if (hostPort < 0 && settings.Serial is not null)
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                $"an STM32 has no port {settings.Serial}. Set 'serial' to one of {string.Join(", ", PortNames)}."
            );
        }

        FirmwareImage image = ImageFile.Load(settings.Path, mcu);
        var wiring = new Wiring(
            settings.Pins,
            new PinNames(ParsePin, "its port and number, such as PA4", Defaults: null)
        );
        var firmware = new Stm32Firmware(image, settings.CrystalHz ?? UsualCrystalHz, wiring, hostPort);
        firmware.RequireVectors();
        if (!settings.Pins.Any(wire => wire.Line.Text is "cs" or "drdy"))
        {
            throw new FirmwareInputException(
                settings.Path.Place,
                "an STM32 has no usual pins for the chip. Name them, as in --pin cs=PA4 --pin drdy=PB0, or under `pins:` in a scenario."
            );
        }

        return firmware;
    }

    private static int? ParsePin(string text) =>
        PinName().Match(text.ToUpperInvariant()) is { Success: true } match
            ? (16 * (match.Groups[1].Value[0] - 'A')) + int.Parse(match.Groups[2].Value)
            : null;

    [GeneratedRegex(@"^P([A-I])_?(1[0-5]|0?[0-9])\z")]
    private static partial Regex PinName();

    private uint Vector(int number)
    {
        int offset = (int)(Image.FirstAddress - Image.Mcu.FlashStart) + (4 * number);
        return offset + 4 <= Image.Flash.Length
            ? BinaryPrimitives.ReadUInt32LittleEndian(Image.Flash.AsSpan(offset))
            : 0;
    }

    private void RequireVectors()
    {
        Mcu mcu = Image.Mcu;
        uint reset = Vector(1);
        if (StackTop >> 24 is not (0x20 or 0x10) || reset % 2 == 0 || reset >> 24 != mcu.FlashStart >> 24)
        {
            throw new FirmwareInputException(
                Image.Path,
                $"the image does not start with an STM32's vector table: its stack would be at 0x{StackTop:X8}, and its program at 0x{reset:X8}. Name the file that you would flash."
            );
        }

        bool isInCoreCoupled = mcu.Name == "stm32f407" && StackTop - CoreCoupledStart <= CoreCoupledBytes;
        if (!isInCoreCoupled && StackTop - mcu.RamStart > mcu.RamBytes)
        {
            throw new FirmwareInputException(
                Image.Path,
                $"the image puts its stack at 0x{StackTop:X8}, outside the {mcu.RamBytes / 1024} KiB of RAM of the {mcu.Title}. Check 'mcu', and what the image was linked for."
            );
        }

        if (reset - mcu.FlashStart >= Image.Flash.Length)
        {
            throw new FirmwareInputException(
                Image.Path,
                $"the image starts its program at 0x{reset:X8}, past its own end. It is cut short, or a .bin that was linked to follow a boot loader: name the .elf or .hex."
            );
        }
    }
}
