using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmgHil.Ads1298Emulator;

namespace EmgHil.FirmwareHost.Images.Avr;

// What crosses the pipe beside the messages of a sketch. firmware/avr-engine declares the same, and says what the fields mean.

internal enum AvrReport : byte
{
    Usage = 128,
    Survey,
    Crash,
    CutByte,
    UartMode,
}

internal enum AvrRequest : byte
{
    Run,
    Survey,
    Flush,
}

internal enum AvrCrash : byte
{
    Watchdog,
    Restarted,
    UnhandledInterrupt,
    LeftProgram,
    InvalidInstruction,
    OutsideMemory,
    StackReachedVariables,
    StackReachedHeap,
    SleptForEver,
    SpiOnUart,
    ClockPrescaler,
}

/// <summary>Where the processor is, and then the calls that led there.</summary>
internal readonly record struct AvrStack(
    uint Here,
    uint Caller1,
    uint Caller2,
    uint Caller3,
    uint Caller4,
    uint Caller5
)
{
    public uint[] ToArray() =>
        [
            .. ((uint[])[Here, Caller1, Caller2, Caller3, Caller4, Caller5]).TakeWhile(address =>
                address != uint.MaxValue
            ),
        ];
}

internal readonly record struct AvrStatus(
    long AlivePs,
    long DrdyWatchedPs,
    long InputSoughtPs,
    long PinInterrupts,
    long StackPeakBytes,
    AvrStack StackPeakPlace
);

internal readonly record struct AvrUsage(long Cycles, long IdleCycles, long LongestMaskedCycles, AvrStack MaskedPlace);

internal readonly record struct AvrSurvey(
    AvrStack Place,
    long IsInHandler,
    long IsMasked,
    long IsAsleep,
    long IsRepeating,
    long PortsRead,
    long PollsUart,
    long AwaitsTimer,
    long IsWhole
);

internal readonly record struct AvrCutByte(long BytePs, long Bits, long Value);

internal readonly record struct AvrUartMode(long BitCycles, long HasEightPlainBits);

internal static class AvrMessages
{
    private const byte NoPin = 0xFF;

    private enum Wired : byte
    {
        Nothing,
        ChipInput,
        ChipControl,
        Drdy,
        Dout,
    }

    /// <summary>Takes a structure off the front of a message.</summary>
    public static T Take<T>(ref ReadOnlySpan<byte> payload)
        where T : struct
    {
        T head = MemoryMarshal.Read<T>(payload);
        payload = payload[Unsafe.SizeOf<T>()..];
        return head;
    }

    public static byte[] Setup(AvrFirmware firmware, long quietAfterPs)
    {
        FirmwareImage image = firmware.Image;
        uint[] loop = firmware.Code.AddressesOf("loop");
        uint[] input = firmware.Code.AddressesOf(
            "HardwareSerial::available",
            "HardwareSerial::read",
            "HardwareSerial::peek"
        );
        long[] numbers =
        [
            firmware.Part.IsMega ? 1 : 0,
            firmware.CpuHz,
            firmware.HostUart,
            image.StaticRamBytes is { } bytes ? image.Mcu.RamStart + bytes : 0,
            image.Symbols.Find("__brkval") is { IsInRam: true, Address: < ushort.MaxValue } heapEnd
                ? heapEnd.Address
                : 0,
            quietAfterPs,
            image.Flash.Length,
            image.Eeprom.Length,
            loop.Length,
            input.Length,
        ];
        int?[] pins = [.. AvrPart.PortPins.Select(firmware.Part.NumberOf)];
        return
        [
            .. MemoryMarshal.AsBytes(numbers.AsSpan()),
            .. pins.SelectMany(pin =>
                BitConverter.GetBytes((short)firmware.InputMillivolts.GetValueOrDefault(pin ?? -1, -1))
            ),
            .. pins.Select(pin => (byte)(pin ?? NoPin)),
            .. pins.Select(pin => (byte)WireOf(firmware.Wiring.Lines.GetValueOrDefault(pin ?? -1))),
            .. image.Flash,
            .. image.Eeprom,
            .. MemoryMarshal.AsBytes(loop.AsSpan()),
            .. MemoryMarshal.AsBytes(input.AsSpan()),
        ];
    }

    private static Wired WireOf(ChipLine? line) =>
        line?.Pin switch
        {
            null => Wired.Nothing,
            ChipPin.Drdy => Wired.Drdy,
            ChipPin.Dout => Wired.Dout,
            ChipPin.Cs or ChipPin.Din => Wired.ChipInput,
            _ => Wired.ChipControl,
        };
}
