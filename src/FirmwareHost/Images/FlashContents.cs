namespace EmgHil.FirmwareHost.Images;

/// <summary>Gathers the pieces of an image file, and refuses those that the processor has no room for.</summary>
internal sealed class FlashContents(string path, Mcu mcu)
{
    // Where the GNU tools put an AVR's other memories: EEPROM, and above it fuses, lock bits and signature.
    private const uint AvrEepromStart = 0x81_0000;
    private const uint AvrFusesStart = 0x82_0000;
    private const uint AvrMemoriesEnd = 0x86_0000;
    private const int LargestAvrEepromBytes = 4096;

    // An STM32's one-time memory and option bytes, which do not change how the program runs.
    private const uint Stm32SystemMemoryStart = 0x1FFF_0000;
    private const uint Stm32SystemMemoryEnd = 0x2000_0000;

    private readonly byte[] _flash = Erased(mcu.FlashBytes);
    private readonly byte[] _eeprom = Erased(LargestAvrEepromBytes);
    private int _first = int.MaxValue;
    private int _end;
    private int _eepromEnd;

    public void Add(long address, ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty || IsSetting(address))
        {
            return;
        }

        long inEeprom = address - AvrEepromStart;
        if (mcu.Family == McuFamily.Avr && inEeprom >= 0 && inEeprom + bytes.Length <= _eeprom.Length)
        {
            bytes.CopyTo(_eeprom.AsSpan((int)inEeprom));
            _eepromEnd = Math.Max(_eepromEnd, (int)inEeprom + bytes.Length);
            return;
        }

        long offset = address - mcu.FlashStart;
        if (offset < 0 || offset + bytes.Length > _flash.Length)
        {
            throw new FirmwareInputException(
                path,
                $"the image has data from 0x{address:X} to 0x{address + bytes.Length - 1:X}, and does not fit the {mcu.Title}, "
                    + $"whose {mcu.FlashBytes / 1024} KiB of flash start at 0x{mcu.FlashStart:X}. Check 'mcu', and what the image was linked for."
            );
        }

        bytes.CopyTo(_flash.AsSpan((int)offset));
        _first = Math.Min(_first, (int)offset);
        _end = Math.Max(_end, (int)offset + bytes.Length);
    }

    public FirmwareImage ToImage() =>
        _flash.AsSpan(0, _end).ContainsAnyExcept((byte)0xFF)
            ? new()
            {
                Path = path,
                Mcu = mcu,
                Flash = _flash[.._end],
                FirstAddress = mcu.FlashStart + (uint)_first,
                Eeprom = _eeprom[.._eepromEnd],
            }
            : throw new FirmwareInputException(
                path,
                "the image puts nothing in flash. Name the file that you would flash."
            );

    private static byte[] Erased(int length)
    {
        byte[] bytes = new byte[length];
        Array.Fill(bytes, (byte)0xFF);
        return bytes;
    }

    private bool IsSetting(long address) =>
        mcu.Family == McuFamily.Avr
            ? address is >= AvrFusesStart and < AvrMemoriesEnd
            : address is >= Stm32SystemMemoryStart and < Stm32SystemMemoryEnd;
}
