using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace EmgHil.Recordings.Writing;

/// <summary>Gathers UTF-8 text and numbers, without allocating, until there is enough to write.</summary>
internal sealed class TextBuffer
{
    public const int MostDecimals = 12;
    private const int FullBytes = 1 << 16;
    private static readonly double[] Scales = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];
    private byte[] _bytes = new byte[FullBytes + 4096];
    private int _length;

    public bool IsFull => _length >= FullBytes;

    public TextBuffer Append(string text) => Append(Encoding.UTF8.GetBytes(text));

    public TextBuffer Append(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Room(text.Length));
        _length += text.Length;
        return this;
    }

    /// <summary>With so many decimals or, given null, in the fewest digits that read back exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TextBuffer Append(double value, int? decimals)
    {
        Span<byte> room = Room(40);
        if (decimals is not { } places || Math.Abs(value * Scales[places]) >= 1e18)
        {
            value.TryFormat(room, out int written, default, CultureInfo.InvariantCulture);
            _length += written;
            return this;
        }

        long scaled = (long)Math.Round(value * Scales[places]);
        int at = room.Length;
        for (long rest = Math.Abs(scaled), digit = 0; rest > 0 || digit <= places; digit++, rest /= 10)
        {
            if (digit == places && places > 0)
            {
                room[--at] = (byte)'.';
            }

            room[--at] = (byte)('0' + (rest % 10));
        }

        if (scaled < 0)
        {
            room[--at] = (byte)'-';
        }

        room[at..].CopyTo(room);
        _length += room.Length - at;
        return this;
    }

    /// <summary>Empties the buffer. The bytes are valid until the next append.</summary>
    public ReadOnlySpan<byte> Take()
    {
        int length = _length;
        _length = 0;
        return _bytes.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int bytes)
    {
        if (_length + bytes > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * (_length + bytes));
        }

        return _bytes.AsSpan(_length, bytes);
    }
}
