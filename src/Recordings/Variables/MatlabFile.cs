using System.IO.Compression;
using System.Text;
using EmgHil.Recordings.Binary;

namespace EmgHil.Recordings.Variables;

/// <summary>
/// MATLAB's level 5 files, as saved with -v6 and -v7: a chain of tagged elements, each perhaps compressed. Only the places of the
/// numbers are noted, so that a matrix need not fit in memory. See MathWorks' "MAT-File Format".
/// </summary>
internal sealed class MatlabFile
{
    private const int HeaderBytes = 128;
    private const int MatrixType = 14;
    private const int CompressedType = 15;
    private const int Utf8Type = 16;
    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int CharClass = 4;
    private const int ComplexFlag = 0x800;
    private const int LongestText = 1 << 16;

    private readonly List<Variable> _variables = [];
    private readonly bool _isBig;
    private int _visited;

    private MatlabFile(bool isBig) => _isBig = isBig;

    public static bool Recognises(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderBytes
        && start[124..HeaderBytes] is [0, 1 or 2, (byte)'I', (byte)'M'] or [1 or 2, 0, (byte)'M', (byte)'I'];

    public static List<Variable> Read(BinaryFile file)
    {
        var reader = new MatlabFile(file.Bytes(126, 1)[0] == 'M');
        if (file.Unsigned(124, 2, reader._isBig) == 0x200)
        {
            return MatlabHdf5.Read(file);
        }

        BinaryFile? unpacked = null;
        for (long at = HeaderBytes; at + 8 <= file.Length; )
        {
            Element element = reader.ElementAt(file, at);
            at = element.Next;
            if (element.Type == CompressedType)
            {
                file.Stream.Position = element.Start;
                using var packed = new ZLibStream(file.Stream, CompressionMode.Decompress, leaveOpen: true);
                unpacked ??= file.NewScratch();
                element = reader.ElementAt(unpacked, unpacked.Append(packed));
            }

            reader.ReadMatrix(element, null, 0);
        }

        return reader._variables;
    }

    /// <summary>The rows of a character array, which is stored column by column.</summary>
    public static string[] Rows(string characters, long rows) =>
        rows < 1 || rows > characters.Length
            ? [""]
            :
            [
                .. Enumerable
                    .Range(0, (int)rows)
                    .Select(row =>
                        Problem
                            .Printable(
                                string.Concat(
                                    Enumerable
                                        .Range(0, characters.Length / (int)rows)
                                        .Select(column => characters[(column * (int)rows) + row])
                                )
                            )
                            .Trim()
                    ),
            ];

    private Element ElementAt(BinaryFile file, long at)
    {
        // Up to four bytes of data may share eight with their tag.
        long tag = file.Unsigned(at, 4, _isBig);
        if (tag >> 16 is > 0 and <= 4)
        {
            return new Element(file, (int)(tag & 0xFFFF), at + 4, tag >> 16, at + 8);
        }

        long bytes = file.Unsigned(at + 4, 4, _isBig);
        file.Require(at + 8, bytes);
        return new Element(
            file,
            (int)tag,
            at + 8,
            bytes,
            at + 8 + (tag == CompressedType ? bytes : (bytes + 7) / 8 * 8)
        );
    }

    private void ReadMatrix(Element matrix, string? name, int depth)
    {
        BinaryFile file = matrix.File;
        Variable.CheckLimits(++_visited, depth, file.Path);
        if (matrix.Type != MatrixType || matrix.Bytes == 0)
        {
            return;
        }

        Element flags = ElementAt(file, matrix.Start);
        long bits = file.Unsigned(flags.Start, 4, _isBig);
        long kind = bits & 0xFF;
        if (kind is not (CellClass or StructClass or CharClass or (>= 6 and <= 15)) || (bits & ComplexFlag) != 0)
        {
            return;
        }

        Element shape = ElementAt(file, flags.Next);
        Element own = ElementAt(file, shape.Next);
        long[] sizes =
        [
            .. Enumerable
                .Range(0, (int)Math.Min(shape.Bytes / 4, 32))
                .Select(i => file.Unsigned(shape.Start + (4 * i), 4, _isBig)),
        ];
        double count = sizes.Aggregate(1.0, (product, size) => product * size);
        name ??= file.Text(own.Start, Math.Min(own.Bytes, 64));

        // The workspace of MATLAB's objects is saved as bytes with no name.
        if (name.Length == 0 || count == 0 || sizes.Length == 0)
        {
            return;
        }

        switch (kind)
        {
            case CellClass:
                ReadChildren(file, own.Next, count, index => $"{name}{{{index + 1}}}", depth);
                break;
            case StructClass:
                ReadStructure(file, own.Next, count, name, depth);
                break;
            case CharClass:
                _variables.Add(
                    new Variable(name, sizes) { Texts = Rows(Characters(ElementAt(file, own.Next)), sizes[0]) }
                );
                break;
            default:
                _variables.Add(
                    new Variable(name, sizes) { Numbers = new(Numbers(ElementAt(file, own.Next), count, name)) }
                );
                break;
        }
    }

    private void ReadStructure(BinaryFile file, long at, double count, string name, int depth)
    {
        Element width = ElementAt(file, at);
        Element names = ElementAt(file, width.Next);
        long nameBytes = Math.Max(file.Unsigned(width.Start, 4, _isBig), 1);
        long fields = names.Bytes / nameBytes;
        ReadChildren(file, names.Next, count * fields, NameOf, depth);

        string NameOf(long index) =>
            $"{name}{(count > 1 ? $"({(index / fields) + 1})" : "")}.{file.Text(names.Start + (index % fields * nameBytes), Math.Min(nameBytes, 64))}";
    }

    private void ReadChildren(BinaryFile file, long at, double count, Func<long, string> nameOf, int depth)
    {
        for (long index = 0; index < count; index++)
        {
            Element child = ElementAt(file, at);
            ReadMatrix(child, nameOf(index), depth + 1);
            at = child.Next;
        }
    }

    private string Characters(Element data)
    {
        ReadOnlySpan<byte> bytes = data.File.Bytes(data.Start, data.Bytes > LongestText ? 0 : data.Bytes);
        return data.Type is 1 or 2 or Utf8Type
            ? TextFile.Decode(bytes)
            : (_isBig ? Encoding.BigEndianUnicode : Encoding.Unicode).GetString(bytes);
    }

    // Numbers may be stored in a smaller type than their class.
    private StoredMatrix Numbers(Element data, double count, string name)
    {
        (NumberKind kind, int bytes) = data.Type switch
        {
            1 => (NumberKind.Signed, 1),
            2 => (NumberKind.Unsigned, 1),
            3 => (NumberKind.Signed, 2),
            4 => (NumberKind.Unsigned, 2),
            5 => (NumberKind.Signed, 4),
            6 => (NumberKind.Unsigned, 4),
            7 => (NumberKind.Float, 4),
            9 => (NumberKind.Float, 8),
            12 => (NumberKind.Signed, 8),
            13 => (NumberKind.Unsigned, 8),
            _ => (NumberKind.Signed, 0),
        };
        return bytes > 0 && count * bytes == data.Bytes
            ? new StoredMatrix(data.File, data.Start, new NumberFormat(kind, bytes, _isBig), IsColumnMajor: true)
            : throw data.File.Damaged($"the numbers of {Problem.Quote(name)} do not fill its shape");
    }

    private sealed record Element(BinaryFile File, int Type, long Start, long Bytes, long Next);
}
