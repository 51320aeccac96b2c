using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.Described;

/// <summary>The numbers of one record. It is filled again for each.</summary>
internal sealed class Record(RecordLayout layout, AcquisitionFormat format, WireFormat wire)
{
    private readonly int[] _status = [.. Enumerable.Repeat(StatusWord.Blank, layout.Frames * layout.ChipCount)];
    private readonly int[] _codes = new int[layout.Frames * layout.Channels.Count];
    private readonly double[] _codesPerCount =
    [
        .. layout
            .Slots.Where(slot => slot.Role == Role.Code)
            .Select(slot => CodesPerCount(slot, format, wire.MicrovoltsPerCount)),
    ];
    private readonly double[] _offsets = [.. wire.OffsetCounts];

    public uint Counter { get; private set; }

    public int Decision { get; private set; } = FrameBlock.NoDecision;

    /// <summary>The finest that a channel's text has had.</summary>
    public TextPrecision Precision { get; private set; }

    /// <summary>With no scale given, values narrower than 24 bits are the top bits of the code.</summary>
    public static double CodesPerCount(Slot slot, AcquisitionFormat format, double? microvoltsPerCount) =>
        microvoltsPerCount / format.Channels[slot.Index % format.Channels.Count].MicrovoltsPerCode
        ?? (slot.Type.Bytes is 1 or 2 ? 1 << (24 - (8 * slot.Type.Bytes)) : 1);

    public ReadOnlySpan<int> StatusOf(int frame) => _status.AsSpan(frame * layout.ChipCount, layout.ChipCount);

    public ReadOnlySpan<int> CodesOf(int frame) => _codes.AsSpan(frame * layout.Channels.Count, layout.Channels.Count);

    public bool HasValidStatus() => Array.TrueForAll(_status, word => new StatusWord(word).IsValid);

    public bool TryRead(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length != layout.Size || !layout.Matches(bytes))
        {
            return false;
        }

        foreach (Slot slot in layout.Slots)
        {
            Store(slot, slot.Type.Read(bytes[slot.Position..]));
        }

        return true;
    }

    public bool TryParse(ReadOnlySpan<byte> line) =>
        TryParse(line, isLenient: false) || TryParse(line, isLenient: true);

    private bool TryParse(ReadOnlySpan<byte> line, bool isLenient)
    {
        int column = 0,
            next = 0;
        TextPrecision precision = Precision;
        foreach (ReadOnlySpan<byte> text in new TextColumns(line, isLenient))
        {
            if (next < layout.Slots.Length && layout.Slots[next].Position == column)
            {
                Slot slot = layout.Slots[next++];
                if (!slot.Type.TryParse(text, out double value))
                {
                    return false;
                }

                Store(slot, value);
                if (slot is { Role: Role.Code, Type.Kind: NumberKind.Decimal })
                {
                    precision = precision.With(TextPrecision.Of(text));
                }
            }

            column++;
        }

        Precision = column == layout.Size ? precision : Precision;
        return column == layout.Size;
    }

    private void Store(Slot slot, double value)
    {
        switch (slot.Role)
        {
            case Role.Counter:
                Counter = (uint)(long)value;
                break;
            case Role.Decision:
                Decision = Field.Decision.IndexOf(value);
                break;
            case Role.Status:
                _status[slot.Index] = (int)(long)value & 0xFFFFFF;
                break;
            default:
                // An offset takes the place of the sign that hex and unsigned text lack.
                double counts =
                    _offsets.Length == 0 ? slot.Type.Signed(value) : value - _offsets[slot.Index % _offsets.Length];
                _codes[slot.Index] = (int)Math.Round(counts * _codesPerCount[slot.Index]);
                break;
        }
    }
}
