using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmgHil.Recordings.Text;

/// <summary>How the lines of a table divide into cells.</summary>
/// <param name="Separator">A space stands for any run of spaces and tabs.</param>
/// <param name="IsStamped">Lines start with the Arduino serial monitor's "12:00:01.250 -> ".</param>
/// <param name="IsLabelled">Cells are "name:value", as the Arduino serial plotter takes them.</param>
internal sealed record Punctuation(char Separator, bool IsStamped = false, bool IsLabelled = false);

/// <summary>One line split into trimmed, unquoted cells. It is reused from line to line.</summary>
internal sealed class Row(Punctuation punctuation)
{
    private byte[] _bytes = [];
    private int[] _bounds = new int[64];

    public char Separator => punctuation.Separator;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Count { get; private set; }

    /// <summary>The number of cells, with the empty ones at the end.</summary>
    public int FullCount { get; private set; }

    /// <summary>A cell, which is empty past the end of the row.</summary>
    public ReadOnlySpan<byte> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            column < Count
                ? _bytes.AsSpan(_bounds[2 * column], _bounds[(2 * column) + 1] - _bounds[2 * column])
                : default;
    }

    public string Text(int column) => Problem.Printable(TextFile.Decode(this[column]).Replace("\"\"", "\"")).Trim();

    public string[] Texts() => [.. Enumerable.Range(0, Count).Select(Text)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Row Split(ArraySegment<byte> line, int mostCells = int.MaxValue)
    {
        byte[] bytes = _bytes = line.Array!;
        int at = line.Offset,
            end = at + line.Count;
        byte separator = (byte)punctuation.Separator;
        bool spaced = separator == ' ',
            labelled = punctuation.IsLabelled;
        Count = FullCount = 0;
        if (punctuation.IsStamped && line.AsSpan().IndexOf("->"u8) is >= 0 and int arrow)
        {
            Add(at, at + line.AsSpan(0, arrow).TrimEnd((byte)' ').Length);
            at += arrow + 2;
        }
        else if (!labelled && !spaced && mostCells > end - at && TrySplitPlain(at, end, separator))
        {
            return this;
        }

        while (at <= end && FullCount < mostCells)
        {
            while (at < end && (bytes[at] == ' ' || (bytes[at] == '\t' && separator != '\t')))
            {
                at++;
            }

            int start = at;
            bool quoted = at < end && bytes[at] == '"';
            if (quoted)
            {
                at = AfterQuote(at, end);
            }

            while (at < end && bytes[at] != separator && !(spaced && bytes[at] == '\t'))
            {
                at++;
            }

            int stop = at++;
            while (stop > start && bytes[stop - 1] is (byte)' ' or (byte)'\t')
            {
                stop--;
            }

            if (quoted || labelled)
            {
                AddUnwrapped(start, stop);
            }
            else
            {
                Add(start, stop);
            }
        }

        return this;
    }

    // Most lines have nothing to trim or unquote. Their separators are found 16 bytes at a time, with no branch on a cell's length.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySplitPlain(int start, int end, byte separator)
    {
        const int Step = 16;
        if (
            end + Step > _bytes.Length
            || _bytes.AsSpan(start..end).ContainsAny((byte)' ', (byte)'"', separator == '\t' ? (byte)' ' : (byte)'\t')
        )
        {
            return false;
        }

        for (int at = start; at < end; at += 4 * Step)
        {
            ulong found = 0;
            for (int offset = 0; offset < 4 * Step && at + offset < end; offset += Step)
            {
                found |=
                    (ulong)
                        Vector128
                            .Equals(Vector128.Create(_bytes, at + offset), Vector128.Create(separator))
                            .ExtractMostSignificantBits() << offset;
            }

            for (found &= ulong.MaxValue >> Math.Max(0, (4 * Step) - (end - at)); found != 0; found &= found - 1)
            {
                int stop = at + BitOperations.TrailingZeroCount(found);
                Add(start, stop);
                start = stop + 1;
            }
        }

        Add(start, end);
        return true;
    }

    private int AfterQuote(int at, int end)
    {
        for (int i = at + 1; i < end; i++)
        {
            if (_bytes[i] == '"' && (++i == end || _bytes[i] != '"'))
            {
                return i;
            }
        }

        return at;
    }

    private void AddUnwrapped(int start, int stop)
    {
        ReadOnlySpan<byte> cell = _bytes.AsSpan(start, stop - start);
        if (cell is [(byte)'"', .., (byte)'"'])
        {
            start = start + 1;
            stop = stop - 1;
        }
        else if (punctuation.IsLabelled && cell.LastIndexOfAny(":="u8) is >= 0 and int colon)
        {
            start += colon + 1;
            if (start == stop && punctuation.Separator == ' ')
            {
                // In "name: value" the value is the next word.
                return;
            }
        }

        cell = _bytes.AsSpan(start, stop - start);
        start += cell.Length - cell.TrimStart((byte)' ').Length;
        Add(start, start + cell.Trim((byte)' ').Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int start, int stop)
    {
        if (2 * FullCount == _bounds.Length)
        {
            Array.Resize(ref _bounds, 2 * _bounds.Length);
        }

        _bounds[2 * FullCount] = start;
        _bounds[(2 * FullCount) + 1] = stop;
        FullCount++;
        if (stop > start)
        {
            Count = FullCount;
        }
    }
}
