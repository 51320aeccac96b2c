using EmgHil.BoardLink.Described;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>Bytes laid out in rows of one size. A position may lie outside its row, in the one before or after.</summary>
internal sealed record ByteTable(SentBytes Sent, int Origin, int Size)
{
    public int PlaceOf(int row, int position) => Origin + (row * Size) + position;

    public ReadOnlySpan<byte> From(int row, int position) => Sent.Bytes[PlaceOf(row, position)..];

    public long SentPs(int row, int position) => Sent.TimesPs[PlaceOf(row, position)];

    public Column At(int position, string typeName)
    {
        NumberType type = NumberType.Binary[typeName];
        double step = type.Kind == NumberKind.Float ? 0 : 1;
        return new(position, typeName, type.Bytes, step, row =>
            PlaceOf(row, position) + type.Bytes <= Sent.Count ? type.Read(From(row, position)) : double.NaN
        );
    }

    /// <summary>Each of the types at each position from the first up to, but without, the last.</summary>
    public Column[] Columns(int from, int to, IEnumerable<string> types) =>
        [
            .. Enumerable
                .Range(from, Math.Max(0, to - from))
                .SelectMany(position => types.Select(type => At(position, type))),
        ];
}
