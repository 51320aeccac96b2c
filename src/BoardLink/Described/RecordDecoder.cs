using System.Buffers;
using System.Buffers.Text;
using System.Text;
using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.Described;

/// <summary>Finds a described format's records in a stream of bytes, and finds them again after damage.</summary>
internal sealed class RecordDecoder
{
    private const int LongestLine = 4 * RecordLayout.LongestRecord;

    /// <summary>Chance fakes so many known bits once in 16 million places.</summary>
    private const int BitsToLock = 24;

    private readonly WireEncoding _encoding;
    private readonly RecordLayout _layout;
    private readonly FrameQueue _frames;
    private readonly CounterFollower _follower;
    private readonly Record _trial;
    private readonly byte[] _prefix,
        _suffix,
        _bytes;
    private readonly int _recordsToLock;
    private readonly bool _locksOnStatus;
    private readonly LineJoiner _joiner;
    private readonly bool _namesLines;
    private bool _hasWholeLines;
    private byte[] _after;
    private bool _isLocked;

    public RecordDecoder(WireFormat format, FrameQueue frames, uint? firstCounter = null)
    {
        _encoding = format.Encoding;
        _layout = new RecordLayout(format);
        _frames = frames;
        _prefix = Encoding.Latin1.GetBytes(format.Prefix);
        _suffix = Encoding.Latin1.GetBytes(format.Suffix);
        _after = Encoding.Latin1.GetBytes(format.After);
        _joiner = new LineJoiner(format.LineStarts, _layout.Size);
        _namesLines = format.LineStarts.Count > 0;
        _trial = NewRecord();
        _bytes = new byte[_layout.Size + 2];
        _follower = new CounterFollower(_layout, frames, NewRecord, firstCounter);
        int knownBits = _layout.MarkerBits + (4 * _layout.Frames * _layout.ChipsWithStatus.Count);
        _recordsToLock = knownBits == 0 ? 1 : (BitsToLock + knownBits - 1) / knownBits;
        _locksOnStatus = _layout.MarkerBits < BitsToLock && _layout.ChipsWithStatus.Count > 0;

        Record NewRecord() => new(_layout, frames.Format, format);
    }

    /// <summary>Set while what is not a record is expected, such as the replies to a stop command.</summary>
    public bool ExpectsChatter { get; set; }

    /// <summary>The finest that a channel's text has had.</summary>
    public TextPrecision Precision { get; private set; }

    public RecordShape Shape =>
        new(
            _layout.Frames,
            _encoding is WireEncoding.Text or WireEncoding.Hex or WireEncoding.Base64 ? 0 : _layout.Size,
            (_encoding == WireEncoding.Binary ? _recordsToLock : 1) + 1 + _follower.MostDoubted
        );

    /// <inheritdoc cref="Host.Decoder"/>
    public int Decode(ReadOnlySpan<byte> bytes) =>
        _after.Length > 0 ? SkipBanner(bytes)
        : _encoding == WireEncoding.Binary ? DecodeBinary(bytes)
        : DecodeDelimited(bytes);

    /// <summary>The stream may have been joined in the middle of a line.</summary>
    public void DistrustFirstLine()
    {
        if (_after.Length == 0 && _encoding == WireEncoding.Text)
        {
            _after = [(byte)'\n'];
            _joiner.MayStartMidRecord = true;
        }
    }

    private int SkipBanner(ReadOnlySpan<byte> bytes)
    {
        int at = bytes.IndexOf(_after),
            length = _after.Length;
        _after = at < 0 ? _after : [];
        return at < 0 ? Math.Max(0, bytes.Length - length + 1) : at + length;
    }

    private int DecodeBinary(ReadOnlySpan<byte> bytes)
    {
        int size = _layout.Size;
        if (bytes.Length < (_isLocked ? size : size * _recordsToLock))
        {
            return 0;
        }

        if ((_isLocked || CanLock(bytes)) && IsRecord(_follower.Next, bytes[..size]))
        {
            _isLocked = true;
            _follower.Take();
            return size;
        }

        CountDamage(1, isNew: _isLocked);
        _isLocked = false;
        return 1;
    }

    private bool IsRecord(Record record, ReadOnlySpan<byte> bytes) =>
        record.TryRead(bytes) && (!_locksOnStatus || record.HasValidStatus());

    // A quiet channel's middle byte can start with 1100 for ever, but the noisy byte after it does not hold still as lead-off bits do.
    private bool CanLock(ReadOnlySpan<byte> bytes)
    {
        int first = 0;
        for (int record = 0; record < _recordsToLock; record++)
        {
            if (!IsRecord(_trial, bytes.Slice(record * _layout.Size, _layout.Size)))
            {
                return false;
            }

            int leadOffBits = _layout.ChipCount == 0 ? 0 : _trial.StatusOf(0)[0] >> 4;
            first = record == 0 ? leadOffBits : first;
            if (leadOffBits != first && _layout.MarkerBits == 0)
            {
                return false;
            }
        }

        return true;
    }

    private int DecodeDelimited(ReadOnlySpan<byte> bytes)
    {
        int length =
            _encoding == WireEncoding.Text
                ? TextColumns.LengthOfLine(bytes)
                : bytes.IndexOf(ByteStuffing.DelimiterOf(_encoding)) + 1;
        if (length == 0)
        {
            return bytes.Length < LongestLine ? 0 : CountDamage(bytes.Length, isNew: false);
        }

        bool isPacket = _encoding is WireEncoding.Cobs or WireEncoding.Slip;
        ReadOnlySpan<byte> line = isPacket ? bytes[..(length - 1)] : bytes[..length].Trim("\r\n"u8);
        if (line.IsEmpty)
        {
            return length;
        }

        bool isFramed =
            line.Length >= _prefix.Length + _suffix.Length && line.StartsWith(_prefix) && line.EndsWith(_suffix);
        if (!isFramed)
        {
            return _namesLines ? length : CountDamage(length, isNew: true);
        }

        line = line[_prefix.Length..^_suffix.Length];
        if (!_namesLines && TryRead(line))
        {
            _hasWholeLines = true;
            return Take(length);
        }

        if (_encoding != WireEncoding.Text || _hasWholeLines)
        {
            return CountDamage(length, isNew: true);
        }

        return _joiner.Add(line) switch
        {
            LineJoiner.Outcome.Complete when TryRead(_joiner.Record) => Take(length),
            LineJoiner.Outcome.Incomplete => length,
            LineJoiner.Outcome.Foreign when _namesLines => length,
            _ => CountDamage(length, isNew: true),
        };
    }

    private int Take(int length)
    {
        Precision = Precision.With(_follower.Next.Precision);
        _follower.Take();
        return length;
    }

    private bool TryRead(ReadOnlySpan<byte> text)
    {
        if (_encoding == WireEncoding.Text)
        {
            return _follower.Next.TryParse(text);
        }

        int count = _encoding switch
        {
            WireEncoding.Cobs => ByteStuffing.DecodeCobs(text, _bytes),
            WireEncoding.Slip => ByteStuffing.DecodeSlip(text, _bytes),
            WireEncoding.Base64 => FromBase64(text),
            _ => FromHex(text),
        };
        return count >= 0 && _follower.Next.TryRead(_bytes.AsSpan(0, count));
    }

    private int FromBase64(ReadOnlySpan<byte> text) =>
        Base64.DecodeFromUtf8(text, _bytes, out _, out int count) == OperationStatus.Done ? count : -1;

    private int FromHex(ReadOnlySpan<byte> text)
    {
        int count = 0;
        foreach (Range word in text.Split((byte)' '))
        {
            if (Convert.FromHexString(text[word], _bytes.AsSpan(count), out _, out int written) != OperationStatus.Done)
            {
                return -1;
            }

            count += written;
        }

        return count;
    }

    // What comes before the first frame is a banner.
    private int CountDamage(int bytes, bool isNew)
    {
        if (!ExpectsChatter && _frames.Statistics.ReceivedFrames > 0)
        {
            _frames.Statistics.SkippedBytes += bytes;
            _frames.Statistics.DamagedPackets += isNew ? 1 : 0;
        }

        return bytes;
    }
}
