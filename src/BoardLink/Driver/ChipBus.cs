using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Driver;

internal enum Opcode : byte
{
    Reset = 0x06,
    Start = 0x08,
    Stop = 0x0A,
    ReadContinuously = 0x10,
    StopReadingContinuously = 0x11,
    ReadRegisters = 0x20,
    WriteRegisters = 0x40,
}

/// <summary>SPI transfers with the chip's timing (datasheet 7.6, 9.5).</summary>
internal sealed class ChipBus(
    SpiDevice spi,
    GpioController gpio,
    int[] chipSelects,
    int chipClockHz,
    IDriverClock clock
) : IRegisterPort
{
    /// <summary>The oscillator may be 2.5 % slow (7.5); an outside clock a little more.</summary>
    private const double SlowestClock = 0.9;

    private readonly TimeSpan _decodeTime = Clocks(4, chipClockHz),
        _deselectTime = Clocks(2, chipClockHz);
    private readonly byte[] _zeros = new byte[(BoardInfo.MostChips * 27) + 1];
    private readonly int _sclkHz = spi.ConnectionSettings.ClockFrequency;

    public static TimeSpan Clocks(int count, int clockHz) =>
        new((long)Math.Ceiling(count * (double)TimeSpan.TicksPerSecond / (clockHz * SlowestClock)));

    /// <summary>How long it takes to read so many bytes, shared among the chip selects.</summary>
    public double SecondsToRead(int bytes) =>
        (8.0 * bytes / _sclkHz) + ((chipSelects.Length - 1) * (_decodeTime + _deselectTime).TotalSeconds);

    public void SendToEach(Opcode opcode)
    {
        for (int chip = 0; chip < chipSelects.Length; chip++)
        {
            Send(chipSelects.AsSpan(chip, 1), opcode);
        }
    }

    /// <summary>Only for chips in SDATAC, which all hold the shared DOUT low.</summary>
    public void SendToAllAtOnce(Opcode opcode) => Send(chipSelects, opcode);

    public void Read(int chip, Register first, Span<byte> values)
    {
        Span<byte> bytes = stackalloc byte[2 + values.Length];
        AccessRegisters(chip, Opcode.ReadRegisters, first, bytes);
        bytes[2..].CopyTo(values);
    }

    public void Write(int chip, Register first, ReadOnlySpan<byte> values) =>
        AccessRegisters(chip, Opcode.WriteRegisters, first, [0, 0, .. values]);

    /// <summary>Frames need no pauses, at any clock.</summary>
    public void ReadData(int chip, Span<byte> bytes)
    {
        gpio.Write(chipSelects[chip], PinValue.Low);
        spi.TransferFullDuplex(_zeros.AsSpan(0, bytes.Length), bytes);
        Deselect(chipSelects.AsSpan(chip, 1));
    }

    private void AccessRegisters(int chip, Opcode opcode, Register first, Span<byte> bytes)
    {
        // A chip that has reset itself is back in RDATAC, where it ignores register commands.
        Send(chipSelects.AsSpan(chip, 1), Opcode.StopReadingContinuously);
        (bytes[0], bytes[1]) = ((byte)((int)opcode | (int)first), (byte)(bytes.Length - 3));
        Exchange(chipSelects.AsSpan(chip, 1), bytes);
    }

    private void Send(ReadOnlySpan<int> selects, Opcode opcode) => Exchange(selects, [(byte)opcode]);

    // Command bytes must end 4 tCLK apart (9.5.2.9), so a fast clock needs a pause after each.
    private void Exchange(ReadOnlySpan<int> selects, Span<byte> bytes)
    {
        foreach (int pin in selects)
        {
            gpio.Write(pin, PinValue.Low);
        }

        Span<byte> answer = stackalloc byte[bytes.Length];
        int burst = 8.0 / _sclkHz >= _decodeTime.TotalSeconds ? bytes.Length : 1;
        for (int at = 0; at < bytes.Length; at += burst)
        {
            if (at > 0)
            {
                clock.Delay(_decodeTime);
            }

            spi.TransferFullDuplex(bytes.Slice(at, burst), answer.Slice(at, burst));
        }

        Deselect(selects);
        answer.CopyTo(bytes);
    }

    private void Deselect(ReadOnlySpan<int> selects)
    {
        clock.Delay(_decodeTime);
        foreach (int pin in selects)
        {
            gpio.Write(pin, PinValue.High);
        }

        clock.Delay(_deselectTime);
    }
}
