using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator;

namespace EmgHil.FirmwareHost.Running;

// What crosses the pipe. firmware/shim/runtime/link.h declares the same, and says what each field means.

internal enum MessageKind : byte
{
    Pause,
    Look,
    Transfer,
    PreviewedTransfer,
    Pin,
    SclkIdle,
    Serial,
    PinUse,
    Warning,
    Failure,
    FailureAddress,
    SerialRelease,
}

/// <summary>Whether the firmware is ready for input, and what it has looked for since the last pause.</summary>
[Flags]
internal enum PauseState : byte
{
    None = 0,
    Ready = 1,
    AwaitsDrdy = 2,
    AwaitsInput = 4,
}

internal enum PinUse : byte
{
    Watched,
    Selects,
    WrittenAsInput,
}

internal readonly record struct MessageHeader(long TimePs, uint Length, MessageKind Kind, byte Detail, ushort Mark)
{
    public const ushort Intact = 0x1298;
}

internal readonly record struct SpiTiming(long BytePs, long GapPs, long Mode, long LsbFirst);

internal readonly record struct SerialTiming(long SentPs, long BytePs, long BlockedPs, long HeldUntilPs = 0);

[InlineArray(12)]
internal struct Origin
{
    private uint _first;

    public readonly ulong[] Addresses()
    {
        ReadOnlySpan<uint> addresses = this;
        return [.. addresses.ToArray().TakeWhile(address => address != 0).Select(address => (ulong)address)];
    }
}

internal readonly record struct DrdyOutlook(long Falls, long IsHigh, long EdgePs, long KnownPs);

internal readonly record struct Answer(
    long PausePs,
    DrdyOutlook Drdy,
    long DoutHigh,
    long PreviewUntilPs,
    long PreviewLength,
    long DataLength,
    long HeldUntilPs = 0
)
{
    public const int LongestPreview = 256;
    public const long Never = long.MaxValue / 2;
}

internal static class SetupMessage
{
    /// <summary>How long, in the board's time, a loop may run with no sign of life.</summary>
    public const long EndlessAfterPs = 3_000_000_000_000;

    private const int PinCount = 256;

    private enum Wired : byte
    {
        Nothing,
        ChipInput,
        ChipControl,
        Drdy,
        Dout,
    }

    public static byte[] Of(BuiltFirmware firmware)
    {
        BoardProfile board = firmware.Profile;
        int[] cycles =
        [
            board.Pins.Mode,
            board.Pins.Write,
            board.Pins.Read,
            board.Pins.Fast,
            board.Pins.AnalogRead,
            board.Core.Micros,
            board.Core.MainLoop,
            board.Core.Interrupt,
            board.Spi.Call,
            board.Spi.Gap,
            board.Spi.Transaction,
            board.Serial.Call,
            board.Serial.Byte,
        ];
        long[] numbers =
        [
            (long)board.Family,
            board.CpuHz,
            .. cycles.Select(board.PicosecondsOf),
            board.Serial.UartBufferBytes,
            1_000_000_000_000 / board.Serial.UsbBytesPerSecond,
            board.Serial.UsbBufferBytes,
            firmware.HostPort,
            EndlessAfterPs,
            firmware.Sketch.Platform.HasCore ? board.BootMilliseconds * 1_000_000_000L : 0,
            firmware.Sketch.Platform.HasCore ? board.Serial.UsbHoldMilliseconds * 1_000_000_000L : 0,
            board.Serial.UartReceiveBytes ?? board.Serial.UartBufferBytes,
            board.PinCount,
            board.FirstAnalogPin,
        ];
        IEnumerable<byte> pins = Enumerable
            .Range(0, PinCount)
            .Select(pin =>
                (byte)(
                    firmware.Wiring.Lines.GetValueOrDefault(pin)?.Pin switch
                    {
                        null => Wired.Nothing,
                        ChipPin.Drdy => Wired.Drdy,
                        ChipPin.Dout => Wired.Dout,
                        ChipPin.Cs or ChipPin.Din => Wired.ChipInput,
                        _ => Wired.ChipControl,
                    }
                )
            );
        IEnumerable<int> inputs = Enumerable
            .Range(0, PinCount)
            .Select(pin => firmware.InputMillivolts.GetValueOrDefault(pin, -1));
        return [.. numbers.SelectMany(BitConverter.GetBytes), .. pins, .. inputs.SelectMany(BitConverter.GetBytes)];
    }
}
