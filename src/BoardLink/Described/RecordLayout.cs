using System.Numerics;
using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Described;

internal enum Role
{
    Counter,
    Status,
    Code,
    Decision,
}

/// <summary>One number of a record: where it stands (a byte offset, or a column), and which status word or code it is, counted through all frames.</summary>
internal readonly record struct Slot(Role Role, int Position, NumberType Type, int Index);

/// <summary>Where everything stands in a described record.</summary>
internal sealed class RecordLayout
{
    public const int LongestRecord = 4096;
    public const string NeedsChannels = "a record needs channels. Add a field such as 'channels 8'.";

    private readonly bool _isText;
    private readonly List<Slot> _slots = [];
    private readonly List<(int Offset, Field.Marker Marker)> _markers = [];
    private readonly List<(int Offset, Field.Check Check)> _checks = [];
    private readonly List<(int Chip, int IndexInChip)> _channels = [];
    private readonly List<int> _chipsWithStatus = [];

    /// <exception cref="ArgumentException">The fields make no record.</exception>
    public RecordLayout(WireFormat format)
    {
        _isText = format.Encoding == WireEncoding.Text;
        Field[] fields = [.. format.Fields.Select(description => Field.Parse(description, _isText))];
        HasDecision = fields.OfType<Field.Decision>().Any();
        Require(HasDecision || fields.OfType<Field.Channels>().Any(), NeedsChannels);
        Require(fields.OfType<Field.Decision>().Count() <= 1, "a record has at most one decision.");
        Require(
            fields.OfType<Field.Counter>().Count() <= 1 && fields.OfType<Field.Repeat>().Count() <= 1,
            "a record has at most one counter and one repeat."
        );
        Field[] frame = [.. fields.Where(IsOfFrame)];
        int repeatAt = Array.FindIndex(fields, field => field is Field.Repeat);
        if (repeatAt >= 0)
        {
            Require(
                fields.Skip(repeatAt + 1).TakeWhile(IsOfFrame).Count() == frame.Length,
                "all status and channel fields must come straight after 'repeat'."
            );
            Frames = ((Field.Repeat)fields[repeatAt]).Frames;
            fields =
            [
                .. fields[..repeatAt],
                .. Enumerable.Repeat(frame, Frames).SelectMany(copy => copy),
                .. fields[(repeatAt + 1 + frame.Length)..],
            ];
        }

        AssignChips(frame);
        Require(
            _channels.Count > 0 || (frame.Length == 0 && repeatAt < 0),
            "without channels, a record takes no status or repeat. Use 'skip'."
        );
        if (frame.Any(field => field is Field.Channels { First: not null }))
        {
            ChosenInputs = [.. _channels.Select(place => (8 * place.Chip) + place.IndexInChip)];
        }

        Require(_channels.Distinct().Count() == _channels.Count, "a channel is listed twice. Use 'skip' for a copy.");
        Require(
            format.OffsetCounts.Count <= 1 || format.OffsetCounts.Count == _channels.Count,
            $"there are {format.OffsetCounts.Count} offsets for {_channels.Count} channels. Give one for all, or one for each."
        );
        Place(fields);
        Require(Size <= LongestRecord, $"a record may have at most {LongestRecord} bytes or columns.");
        Slots = [.. _slots];
    }

    /// <summary>In bytes, or in columns of text.</summary>
    public int Size { get; private set; }

    public int Frames { get; } = 1;

    public bool HasDecision { get; }

    public int ChipCount { get; private set; }

    public Slot[] Slots { get; }

    public IReadOnlyList<(int Chip, int IndexInChip)> Channels => _channels;

    /// <summary>If the record names its channels, the input that each is, from 0 through all chips. Otherwise empty.</summary>
    public IReadOnlyList<int> ChosenInputs { get; } = [];

    public IReadOnlyList<int> ChipsWithStatus => _chipsWithStatus;

    public Field.Counter? Counter { get; private set; }

    public int ChecksumBits => _checks.Sum(check => check.Check.Checksum.Bits);

    /// <summary>How many bits of a record are known in advance, status words apart.</summary>
    public int MarkerBits =>
        ChecksumBits + _markers.Sum(marker => marker.Marker.Mask.Sum(mask => BitOperations.PopCount(mask)));

    /// <summary>Whether a binary record's markers and checksums are right.</summary>
    public bool Matches(ReadOnlySpan<byte> record)
    {
        foreach ((int offset, Field.Marker marker) in _markers)
        {
            for (int i = 0; i < marker.Value.Length; i++)
            {
                if ((record[offset + i] & marker.Mask[i]) != marker.Value[i])
                {
                    return false;
                }
            }
        }

        foreach ((int offset, Field.Check check) in _checks)
        {
            if (check.Type.Read(record[offset..]) != check.Checksum.Of(record[check.From..offset]))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsOfFrame(Field field) => field is Field.Status or Field.Channels;

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new ArgumentException(message);
        }
    }

    // A chip ends after eight channels, or where a second status word comes.
    private void AssignChips(Field[] frame)
    {
        int chip = 0,
            index = 0;
        foreach (Field field in frame)
        {
            if (field is Field.Channels channels)
            {
                if (channels.First is { } first)
                {
                    chip = first / 8;
                    index = first % 8;
                }

                for (int i = 0; i < channels.Count; i++)
                {
                    (chip, index) = index == 8 ? (chip + 1, 0) : (chip, index);
                    _channels.Add((chip, index++));
                }
            }
            else
            {
                (chip, index) = _chipsWithStatus.Contains(chip) ? (chip + 1, 0) : (chip, index);
                _chipsWithStatus.Add(chip);
            }
        }

        ChipCount = _channels.Select(place => place.Chip).Concat(_chipsWithStatus).DefaultIfEmpty(-1).Max() + 1;
        Require(
            ChipCount <= BoardInfo.MostChips,
            "a frame holds at most 4 chips, each of one status word and up to 8 channels."
        );
    }

    private void Place(Field[] fields)
    {
        int statusWords = 0,
            codes = 0;
        foreach (Field field in fields)
        {
            switch (field)
            {
                case Field.Marker marker:
                    _markers.Add((Size, marker));
                    Size += marker.Value.Length;
                    break;
                case Field.Check check:
                    Require(check.From < Size, "a checksum covers the bytes before it, and there are none.");
                    _checks.Add((Size, check));
                    Size += check.Type.Bytes;
                    break;
                case Field.Skip skip:
                    Size += skip.Count;
                    break;
                case Field.Counter counter:
                    Counter = counter;
                    AddSlot(Role.Counter, counter.Type, 0);
                    break;
                case Field.Decision decision:
                    AddSlot(Role.Decision, decision.Type, 0);
                    break;
                case Field.Status status:
                    (int frame, int word) = Math.DivRem(statusWords++, _chipsWithStatus.Count);
                    AddSlot(Role.Status, status.Type, (frame * ChipCount) + _chipsWithStatus[word]);
                    break;
                case Field.Channels channels:
                    for (int i = 0; i < channels.Count; i++)
                    {
                        AddSlot(Role.Code, channels.Type, codes++);
                    }

                    break;
            }
        }
    }

    private void AddSlot(Role role, NumberType type, int index)
    {
        _slots.Add(new Slot(role, Size, type, index));
        Size += _isText ? 1 : type.Bytes;
    }
}
