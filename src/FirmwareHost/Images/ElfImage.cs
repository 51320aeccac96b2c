using System.Buffers.Binary;
using ELFSharp.ELF;
using ELFSharp.ELF.Sections;
using ELFSharp.ELF.Segments;

namespace EmgHil.FirmwareHost.Images;

/// <summary>Reads a linked ELF file, as GCC, Clang, Keil and IAR write it.</summary>
internal static class ElfImage
{
    private const int HeaderBytes = 52;
    private const int MostSegments = 64;
    private const uint AvrRamBase = 0x80_0000;
    private const uint AvrRamEnd = 0x81_0000;

    // Linker scripts reserve the heap and the stack as if they were variables.
    private static readonly string[] Reservations = ["heap", "stack"];

    public static ReadOnlySpan<byte> Magic => "\u007FELF"u8;

    public static FirmwareImage Read(string path, byte[] file, Mcu mcu)
    {
        RequireProcessor(path, file, mcu);
        try
        {
            using ELF<uint> elf = ELFReader.Load<uint>(new MemoryStream(file), shouldOwnStream: true);
            if (elf.Type != FileType.Executable)
            {
                throw new FirmwareInputException(
                    path,
                    "this ELF file is not linked. Name the one that the linker writes."
                );
            }

            if (elf.Segments.Count > MostSegments || elf.Sections.Any(section => Overruns(section, file)))
            {
                throw Damaged(path);
            }

            return Flash(path, file, elf, mcu).ToImage() with
            {
                Symbols = new ImageSymbols(path, mcu, Symbols(elf, mcu)),
                StaticRamBytes = StaticRamBytes(elf, mcu),
            };
        }
        catch (Exception error) when (error is not FirmwareInputException)
        {
            // The library reports a damaged file by whichever exception comes first.
            throw Damaged(path);
        }
    }

    private static FirmwareInputException Damaged(string path) =>
        new(path, "this ELF file is damaged or cut short. Build or copy it again.");

    private static bool Overruns(Section<uint> section, byte[] file) =>
        section.Type != SectionType.NoBits && (long)section.Offset + section.Size > file.Length;

    private static void RequireProcessor(string path, byte[] file, Mcu mcu)
    {
        if (file.Length < HeaderBytes)
        {
            throw Damaged(path);
        }

        var machine = (Machine)BinaryPrimitives.ReadUInt16LittleEndian(file.AsSpan(18));
        McuFamily family = machine switch
        {
            Machine.AVR => McuFamily.Avr,
            Machine.ARM => McuFamily.Stm32,
            _ => throw new FirmwareInputException(
                path,
                $"this program is for another processor ({machine}), not the {mcu.Title}. Images run for AVR and STM32; for other boards, name the folder of the sources."
            ),
        };
        if (family != mcu.Family)
        {
            throw new FirmwareInputException(
                path,
                $"this image is for an {machine} processor, not the {mcu.Title}. Set 'mcu' to one of {Mcu.NamesOf(family)}."
            );
        }

        // The low bits of e_flags name the AVR core: 5 has a program counter of two bytes, 6 of three.
        int core = file[36] & 0x7F;
        if (family == McuFamily.Avr && core != (mcu.FlashBytes > 128 * 1024 ? 6 : 5))
        {
            throw new FirmwareInputException(
                path,
                $"this image is for another AVR (core avr{core}), not the {mcu.Title}. Check 'mcu' ({Mcu.NamesOf(family)}), and the board that it was built for."
            );
        }
    }

    private static FlashContents Flash(string path, byte[] file, ELF<uint> elf, Mcu mcu)
    {
        var flash = new FlashContents(path, mcu);
        foreach (Segment<uint> segment in elf.Segments.Where(segment => segment.Type == SegmentType.Load))
        {
            // Like objcopy, take the sections: a segment may also cover the file's own headers.
            IEnumerable<Section<uint>> inside = elf.Sections.Where(section =>
                section.Flags.HasFlag(SectionFlags.Allocatable)
                && section.Type != SectionType.NoBits
                && section.Offset >= segment.Offset
                && section.Offset + section.Size <= segment.Offset + segment.FileSize
            );
            (long Offset, long Size)[] pieces =
                elf.Sections.Count == 0
                    ? [(segment.Offset, segment.FileSize)]
                    : [.. inside.Select(section => ((long)section.Offset, (long)section.Size))];
            foreach ((long offset, long size) in pieces)
            {
                long address = segment.PhysicalAddress + (offset - segment.Offset);
                if (!IsRam(address, mcu))
                {
                    flash.Add(address, file.AsSpan(checked((int)offset), checked((int)size)));
                }
            }
        }

        return flash;
    }

    // An STM32F407 has a second RAM at 1000 0000h.
    private static bool IsRam(long address, Mcu mcu) =>
        mcu.Family == McuFamily.Avr ? address is >= AvrRamBase and < AvrRamEnd : address >> 24 is 0x20 or 0x10;

    private static int? StaticRamBytes(ELF<uint> elf, Mcu mcu) =>
        elf.Sections.Count == 0
            ? null
            : elf
                .Sections.Where(section =>
                    section.Flags.HasFlag(SectionFlags.Allocatable)
                    && IsRam(section.LoadAddress, mcu)
                    && !Reservations.Any(word => section.Name.Contains(word, StringComparison.OrdinalIgnoreCase))
                )
                .Sum(section => checked((int)section.Size));

    private static IEnumerable<ImageSymbol> Symbols(ELF<uint> elf, Mcu mcu)
    {
        foreach (
            SymbolEntry<uint> entry in elf.GetSections<SymbolTable<uint>>().Take(1).SelectMany(table => table.Entries)
        )
        {
            // ARM's tools mark code and data with symbols such as $t.
            if (entry.Name.Length == 0 || entry.Name[0] == '$' || entry.Type is SymbolType.File or SymbolType.Section)
            {
                continue;
            }

            // Library routines in assembler have no type, and some have no size either.
            bool isInRam = IsRam(entry.Value, mcu);
            bool isRoutine =
                entry.Type == SymbolType.NotSpecified
                && !isInRam
                && (
                    entry.Size > 0
                    || (
                        entry.Binding == SymbolBinding.Global
                        && entry.PointedSection?.Flags.HasFlag(SectionFlags.Executable) == true
                    )
                );
            bool isFunction = entry.Type == SymbolType.Function || isRoutine;
            uint address = entry.Value;
            if (isFunction)
            {
                address &= ~1u;
            }
            else if (isInRam && mcu.Family == McuFamily.Avr)
            {
                address -= AvrRamBase;
            }

            yield return new ImageSymbol(entry.Name, address, entry.Size, isFunction) { IsInRam = isInRam };
        }
    }
}
