using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using EmgHil.Recordings.Binary;
using EmgHil.Recordings.Xlsx;

namespace EmgHil.Recordings.Variables;

/// <summary>NumPy's .npy, which is one array after a line of Python, and .npz, which is a zip archive of those. Pickles are never run.</summary>
internal static partial class NumpyFile
{
    private const int LongestHeaderBytes = 1 << 16;
    private const int MostTexts = 4096;

    public static bool Recognises(ReadOnlySpan<byte> start) => start is [0x93, ..] && start[1..].StartsWith("NUMPY"u8);

    // The first member's name starts at byte 30.
    public static bool IsArchive(ReadOnlySpan<byte> start) =>
        start.StartsWith("PK\x03\x04"u8)
        && start.Length > 30 + start[Math.Min(26, start.Length - 1)]
        && start.Slice(30, start[26]).EndsWith(".npy"u8);

    public static Variable Read(BinaryFile file, string name, long start = 0)
    {
        int lengthBytes = file.Unsigned(start + 6, 1) == 1 ? 2 : 4;
        long headerBytes = file.Unsigned(start + 8, lengthBytes);
        string header = file.Text(start + 8 + lengthBytes, Math.Min(headerBytes, LongestHeaderBytes));
        long data = start + 8 + lengthBytes + headerBytes;
        if (Shape().Match(header) is not { Success: true } shape)
        {
            throw file.Damaged($"its header gives no shape");
        }

        long[] sizes =
        [
            .. shape.Groups["size"].Captures.Select(size => long.Parse(size.Value, CultureInfo.InvariantCulture)),
        ];
        double count = sizes.Aggregate(1.0, (product, size) => product * size);
        Match type = Type().Match(header);
        int bytes = type.Success ? int.Parse(type.Groups["bytes"].Value, CultureInfo.InvariantCulture) : 0;
        bool isBig = type.Groups["order"].Value == ">";
        if (type.Groups["kind"].Value == "U" && count <= MostTexts && !isBig && name.Length > 0)
        {
            return new Variable(name, sizes)
            {
                Texts =
                [
                    .. Enumerable
                        .Range(0, (int)count)
                        .Select(i =>
                            Problem
                                .Printable(
                                    System.Text.Encoding.UTF32.GetString(file.Bytes(data + (4L * i * bytes), 4 * bytes))
                                )
                                .Trim()
                        ),
                ],
            };
        }

        NumberKind? kind = type.Groups["kind"].Value switch
        {
            "i" => NumberKind.Signed,
            "u" or "b" => NumberKind.Unsigned,
            "f" => NumberKind.Float,
            _ => null,
        };
        if (kind is null || new NumberFormat(kind.Value, bytes, isBig) is not { IsKnown: true } format)
        {
            return name.Length > 0
                ? new Variable(name, sizes)
                : throw Problem.In(
                    file.Path,
                    $"this array holds objects, records, text or complex numbers. Save a plain array of samples x channels with numpy.save."
                );
        }

        file.Require(data, count * bytes);
        bool isFortran = header.Contains("True", StringComparison.Ordinal);
        return new Variable(name, sizes) { Numbers = new(new StoredMatrix(file, data, format, isFortran)) };
    }

    public static List<Variable> ReadArchive(BinaryFile file)
    {
        BinaryFile unpacked = file.NewScratch();
        var starts = new List<(string Name, long Start)>();
        try
        {
            using var zip = new ZipArchive(file.Stream, ZipArchiveMode.Read, leaveOpen: true);
            Variable.CheckLimits(zip.Entries.Count, 0, file.Path);
            foreach (
                ZipArchiveEntry entry in zip.Entries.Where(entry =>
                    entry.FullName.EndsWith(".npy", StringComparison.Ordinal)
                )
            )
            {
                using var packed = new CheckedPart(entry);
                starts.Add((Problem.Printable(entry.FullName[..^4]), unpacked.Append(packed)));
            }
        }
        catch (Exception error)
            when (Workbook.IsDamage(error) && !error.Message.StartsWith(file.Path, StringComparison.Ordinal))
        {
            throw file.Damaged($"it is not a whole zip archive");
        }

        return starts.ConvertAll(array => Read(unpacked, array.Name, array.Start));
    }

    [GeneratedRegex(@"'shape':\s*\((?:\s*(?<size>[0-9]{1,15})L?\s*(?:,|(?=\)))){0,32}\s*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'descr':\s*'(?<order>[<>|=]?)(?<kind>[a-zA-Z])(?<bytes>[0-9]{1,3})'")]
    private static partial Regex Type();
}
