namespace EmgHil.Recordings.Binary;

/// <summary>The parameter section of a C3D file: a chain of groups and of small arrays, each found as GROUP:NAME.</summary>
internal sealed class C3dParameters
{
    public const int BlockBytes = 512;
    private const int Intel = 84;
    private const int Dec = 85;
    private const int Mips = 86;
    private const int MostEntries = 20_000;
    private const int Character = -1;

    private readonly BinaryFile _file;
    private readonly Dictionary<string, Entry> _entries = new(StringComparer.OrdinalIgnoreCase);

    public C3dParameters(BinaryFile file)
    {
        _file = file;
        long start = (file.Unsigned(0, 1) - 1) * BlockBytes;
        long processor = file.Unsigned(start + 3, 1);
        if (processor is not (Intel or Dec or Mips))
        {
            throw file.Damaged($"it starts as a C3D file, but names no known processor");
        }

        Word = new NumberFormat(NumberKind.Signed, 2, processor == Mips);
        Real = new NumberFormat(processor == Dec ? NumberKind.DecFloat : NumberKind.Float, 4, processor == Mips);
        ReadChain(start + 4);
    }

    public NumberFormat Word { get; }

    public NumberFormat Real { get; }

    /// <summary>Empty if there is no such parameter. A list too long for one parameter goes on in NAME2, NAME3...</summary>
    public double[] Numbers(string name) =>
        [.. Parts(name).Where(entry => entry.Type != Character).SelectMany(NumbersOf)];

    public string[] Texts(string name) => [.. Parts(name).Where(entry => entry.Type == Character).SelectMany(TextsOf)];

    private IEnumerable<Entry> Parts(string name)
    {
        for (
            int part = 1;
            _entries.TryGetValue(part == 1 ? name : $"{name}{part}", out Entry? entry) && part < 20;
            part++
        )
        {
            yield return entry;
        }
    }

    private double[] NumbersOf(Entry entry)
    {
        NumberFormat format = entry.Type switch
        {
            2 => Word,
            4 => Real,
            _ => new NumberFormat(NumberKind.Unsigned, 1),
        };
        double[] values = new double[entry.Count];
        _file.Numbers(entry.Start, format.Bytes, format, values);
        return values;
    }

    private IEnumerable<string> TextsOf(Entry entry) =>
        Enumerable
            .Range(0, entry.Count / Math.Max(entry.Width, 1))
            .Select(i => _file.Text(entry.Start + (i * entry.Width), entry.Width));

    private void ReadChain(long at)
    {
        var groups = new Dictionary<int, string>();
        var found = new List<(int Group, string Name, Entry Entry)>();
        for (int count = 0; count < MostEntries; count++)
        {
            // A negative length marks a locked entry, and a negative number a group.
            int length = Math.Abs((int)(sbyte)_file.Bytes(at, 1)[0]);
            int group = (sbyte)_file.Bytes(at + 1, 1)[0];
            if (length == 0 || group == 0)
            {
                break;
            }

            string name = _file.Text(at + 2, length);
            at += 2 + length;
            if (group < 0)
            {
                groups[-group] = name;
            }
            else
            {
                found.Add((group, name, ReadEntry(at + 2)));
            }

            long next = _file.Unsigned(at, 2, Word.IsBigEndian);
            if (next == 0)
            {
                break;
            }

            at += next;
        }

        found.ForEach(each => _entries[$"{groups.GetValueOrDefault(each.Group)}:{each.Name}"] = each.Entry);
    }

    private Entry ReadEntry(long at)
    {
        int type = (sbyte)_file.Bytes(at, 1)[0];
        byte[] sizes = _file.Bytes(at + 2, _file.Unsigned(at + 1, 1)).ToArray();
        double count = sizes.Aggregate(1.0, (product, size) => product * size);
        return new Entry(
            type,
            at + 2 + sizes.Length,
            count <= ushort.MaxValue ? (int)count : 0,
            sizes.Length > 0 ? sizes[0] : 1
        );
    }

    private sealed record Entry(int Type, long Start, int Count, int Width);
}
