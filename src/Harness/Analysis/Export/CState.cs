namespace EmgHil.Harness.Analysis.Export;

/// <summary>The members of the struct that holds all of an exported model's memory. Each fills whole words, so its size is the same on every processor.</summary>
internal sealed class CState
{
    private const int WordBytes = 4;

    private readonly List<(string Declaration, string Comment)> _members = [];

    public long Bytes { get; private set; }

    public void Floats(string name, string comment, params int[] sizes) => Add("float", name, comment, sizes);

    public void Counters(string name, string comment, params int[] sizes) => Add("int32_t", name, comment, sizes);

    public void Octets(string name, string comment, int count)
    {
        int padded = (count + WordBytes - 1) / WordBytes * WordBytes;
        _members.Add(($"uint8_t {name}[{padded}];", comment));
        Bytes += padded;
    }

    public void WriteTo(CFile file)
    {
        int width = _members.Max(member => member.Declaration.Length);
        file.Line("/* All that one stream needs. Only `features` is meant to be read. */");
        file.Line("typedef struct {");
        foreach ((string declaration, string comment) in _members)
        {
            file.Line($"    {declaration.PadRight(width)} /* {comment} */");
        }

        file.Line("} emg_model;");
        file.Line();
    }

    private void Add(string type, string name, string comment, int[] sizes)
    {
        _members.Add(($"{type} {name}{string.Concat(sizes.Select(size => $"[{size}]"))};", comment));
        Bytes += sizes.Aggregate((long)WordBytes, (bytes, size) => bytes * size);
    }
}
