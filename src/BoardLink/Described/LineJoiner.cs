using System.Runtime.InteropServices;
using System.Text;

namespace EmgHil.BoardLink.Described;

/// <summary>Joins the lines of a text record that takes several, such as one "&gt;name:value" for each channel.</summary>
/// <param name="starts">What each line starts with. With none, the labels are learnt from the stream.</param>
/// <param name="columns">How many columns a record has.</param>
internal sealed class LineJoiner(IReadOnlyList<string> starts, int columns)
{
    private readonly List<(string Label, byte[] Line)> _recent = [];
    private readonly List<byte> _partial = [];
    private readonly List<byte> _record = [];
    private byte[][] _starts = [.. starts.Select(Encoding.Latin1.GetBytes)];
    private int _next;

    public enum Outcome
    {
        /// <summary>The line is none of a record's.</summary>
        Foreign,
        Incomplete,

        /// <summary>A record was given up, because one of its lines is missing.</summary>
        Broken,
        Complete,
    }

    /// <summary>Set if the first line that is seen need not be a record's first.</summary>
    public bool MayStartMidRecord { get; set; }

    /// <summary>The record as one line, after <see cref="Outcome.Complete"/>.</summary>
    public ReadOnlySpan<byte> Record => CollectionsMarshal.AsSpan(_record);

    public Outcome Add(ReadOnlySpan<byte> line) => _starts.Length > 0 ? Join(line) : Learn(line);

    private Outcome Join(ReadOnlySpan<byte> line)
    {
        bool isBroken = false;
        if (!line.StartsWith(_starts[_next]))
        {
            int other = IndexOfStart(line);
            if (other < 0)
            {
                return Outcome.Foreign;
            }

            isBroken = _next > 0;
            _next = 0;
            if (other > 0)
            {
                return isBroken ? Outcome.Broken : Outcome.Incomplete;
            }
        }

        if (_next == 0)
        {
            _partial.Clear();
        }

        _partial.AddRange(line[_starts[_next].Length..]);
        _partial.Add((byte)',');
        _next = (_next + 1) % _starts.Length;
        if (_next > 0)
        {
            return isBroken ? Outcome.Broken : Outcome.Incomplete;
        }

        _record.Clear();
        _record.AddRange(_partial);
        return Outcome.Complete;
    }

    private int IndexOfStart(ReadOnlySpan<byte> line)
    {
        for (int i = 0; i < _starts.Length; i++)
        {
            if (line.StartsWith(_starts[i]))
            {
                return i;
            }
        }

        return -1;
    }

    // The labels are known once a lap of different ones has come round to its first. A banner's "ID: 146" never does.
    private Outcome Learn(ReadOnlySpan<byte> line)
    {
        int labelLength = line.IndexOf((byte)':') + 1;
        if (labelLength == 0 || columns < 2)
        {
            return Outcome.Foreign;
        }

        _recent.Add((Encoding.Latin1.GetString(line[..labelLength]), line.ToArray()));
        if (_recent.Count <= columns)
        {
            return Outcome.Foreign;
        }

        string[] labels = [.. _recent.Take(columns).Select(recent => recent.Label)];
        if (_recent[^1].Label != labels[0] || labels.Distinct().Count() < columns)
        {
            _recent.RemoveAt(0);
            return Outcome.Foreign;
        }

        _starts = [.. (MayStartMidRecord ? FromLowest(labels) : labels).Select(Encoding.Latin1.GetBytes)];
        foreach ((_, byte[] recent) in _recent)
        {
            Join(recent);
        }

        return _record.Count > 0 ? Outcome.Complete : Outcome.Incomplete;
    }

    /// <summary>Turns a lap such as ch3, ch1, ch2 so that it is in order, if any turn is.</summary>
    private static string[] FromLowest(string[] labels)
    {
        string[] sorted = [.. labels.OrderBy(label => label.Length).ThenBy(label => label, StringComparer.Ordinal)];
        int lowest = Array.IndexOf(labels, sorted[0]);
        return labels[lowest..].Concat(labels[..lowest]).SequenceEqual(sorted) ? sorted : labels;
    }
}
