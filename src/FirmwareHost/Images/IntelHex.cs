using System.Buffers;
using System.Buffers.Binary;

namespace EmgHil.FirmwareHost.Images;

/// <summary>Reads Intel HEX. A line is a colon and, in hexadecimal: count, address (2), type, data, checksum.</summary>
internal static class IntelHex
{
    private const int FramingBytes = 5;
    private const string Mend = "Build or copy the file again.";

    private enum RecordType : byte
    {
        Data,
        EndOfFile,
        SegmentAddress,
        SegmentStart,
        LinearAddress,
        LinearStart,
    }

    public static FirmwareImage Read(string path, byte[] file, Mcu mcu)
    {
        var flash = new FlashContents(path, mcu);
        using var reader = new StreamReader(new MemoryStream(file));
        Span<byte> buffer = stackalloc byte[FramingBytes + byte.MaxValue];
        long baseAddress = 0;
        bool hasEnded = false;
        for (int number = 1; reader.ReadLine() is { } text; number++)
        {
            // 1Ah ends a file from DOS.
            ReadOnlySpan<char> line = text.AsSpan().Trim().TrimEnd('\x1A');
            if (line.IsEmpty || (hasEnded && line[0] != ':'))
            {
                continue;
            }

            ReadOnlySpan<byte> record = Decode(line, buffer, path, number);
            ReadOnlySpan<byte> data = record[4..^1];
            var type = (RecordType)record[3];
            hasEnded = type == RecordType.EndOfFile;
            switch (type)
            {
                case RecordType.Data:
                    flash.Add(baseAddress + BinaryPrimitives.ReadUInt16BigEndian(record[1..]), data);
                    break;
                case RecordType.SegmentAddress when data.Length == 2:
                    baseAddress = (long)BinaryPrimitives.ReadUInt16BigEndian(data) << 4;
                    break;
                case RecordType.LinearAddress when data.Length == 2:
                    baseAddress = (long)BinaryPrimitives.ReadUInt16BigEndian(data) << 16;
                    break;
                case RecordType.EndOfFile:
                    // An application and its boot loader are often joined end to end.
                    baseAddress = 0;
                    break;
                case RecordType.SegmentStart or RecordType.LinearStart:
                    break;
                default:
                    throw new FirmwareInputException($"{path}:{number}", $"Intel HEX has no such record. {Mend}");
            }
        }

        return hasEnded
            ? flash.ToImage()
            : throw new FirmwareInputException(path, $"the file is cut short: it has no end record. {Mend}");
    }

    private static ReadOnlySpan<byte> Decode(ReadOnlySpan<char> line, Span<byte> buffer, string path, int number)
    {
        if (
            line[0] != ':'
            || Convert.FromHexString(line[1..], buffer, out _, out int length) != OperationStatus.Done
            || length != FramingBytes + buffer[0]
        )
        {
            throw new FirmwareInputException($"{path}:{number}", $"this line is not a whole Intel HEX record. {Mend}");
        }

        int sum = 0;
        foreach (byte value in buffer[..length])
        {
            sum += value;
        }

        return sum % 256 == 0
            ? buffer[..length]
            : throw new FirmwareInputException($"{path}:{number}", $"this line's checksum is wrong. {Mend}");
    }
}
