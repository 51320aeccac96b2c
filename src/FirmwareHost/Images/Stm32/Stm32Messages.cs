using System.Runtime.InteropServices;
using System.Text;
using EmgHil.Ads1298Emulator;

namespace EmgHil.FirmwareHost.Images.Stm32;

// What crosses the pipe beside the messages of a sketch. firmware/stm32/engine/pipe.h declares the same.

internal enum Stm32Request : byte
{
    Run,
    Measure,
    Conclude,
}

internal enum Stm32Report : byte
{
    Figures = 128,
    Profile,
    UartRate,
    Limit,
    NoEngine,
}

internal readonly record struct Stm32Status(long IsInDoubt, long MissedChip, long AwaitedDrdyPs, long IsListening);

internal readonly record struct Stm32Figures(
    long CountedPs,
    long IdlePs,
    long LongestMaskedPs,
    long StackPeakBytes,
    CallStack MaskedPlace,
    CallStack StackPlace
);

internal static class Stm32Messages
{
    // Of ST's USB device library, in the order of UsbSymbols in firmware/stm32/models/usb.h.
    private static readonly string[] UsbFunctions =
    [
        "USBD_LL_Start",
        "USBD_LL_Transmit",
        "USBD_LL_PrepareReceive",
        "USBD_LL_GetRxDataSize",
        "HAL_PCD_IRQHandler",
        "USBD_LL_SetSpeed",
        "USBD_LL_Reset",
        "USBD_LL_SetupStage",
        "USBD_LL_DataInStage",
        "USBD_LL_DataOutStage",
    ];

    private enum Wire : byte
    {
        Nothing,
        Cs,
        Control,
        Drdy,
        Sclk,
        Din,
        Dout,
    }

    /// <param name="firmware">What to run.</param>
    /// <param name="libraries">The paths at which to look for Unicorn.</param>
    public static byte[] Setup(Stm32Firmware firmware, IEnumerable<string> libraries)
    {
        FirmwareImage image = firmware.Image;
        byte[] names = Encoding.UTF8.GetBytes(
            string.Concat(libraries.Prepend(image.Mcu.Name).Select(name => $"{name}\0"))
        );
        uint[] numbers =
        [
            (uint)image.Mcu.FlashBytes,
            (uint)image.Mcu.RamBytes,
            image.FirstAddress,
            (uint)firmware.CrystalHz,
            (uint)firmware.HostPort,
            (uint)image.Flash.Length,
            (uint)names.Length,
            firmware.VariablesEnd,
            firmware.HeapEndAt,
            .. UsbAddresses(image.Symbols),
        ];
        IEnumerable<byte> wires = Enumerable
            .Range(0, Stm32Firmware.PinCount)
            .Select(pin => (byte)WireOf(firmware.Wiring.Lines.GetValueOrDefault(pin)));
        return [.. MemoryMarshal.AsBytes(numbers.AsSpan()), .. wires, .. image.Flash, .. names];
    }

    // With only some of them, as after link-time optimisation, the port would be silent and the firmware blamed.
    private static uint[] UsbAddresses(ImageSymbols symbols)
    {
        uint[] addresses = [.. UsbFunctions.Select(name => symbols.Find(name)?.Address ?? 0)];
        return addresses.Contains(0u) ? new uint[addresses.Length] : addresses;
    }

    private static Wire WireOf(ChipLine? line) =>
        line?.Pin switch
        {
            null => Wire.Nothing,
            ChipPin.Cs => Wire.Cs,
            ChipPin.Drdy => Wire.Drdy,
            ChipPin.Sclk => Wire.Sclk,
            ChipPin.Din => Wire.Din,
            ChipPin.Dout => Wire.Dout,
            _ => Wire.Control,
        };
}
