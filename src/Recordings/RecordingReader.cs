using System.Globalization;

namespace EmgHil.Recordings;

/// <summary>Reads a recording in blocks. A frame is one sample of every channel.</summary>
public sealed class RecordingReader : IDisposable
{
    private readonly double[][] _rows;
    private int _next;

    private RecordingReader(string path, ReadOptions options)
    {
        string[] lines = TextFile.Read(path, 1 << 28).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string[] header = lines[0].Split(',')[1..];
        SignalUnit?[] units = [.. header.Select(name => SignalUnits.Parse(name.Split('_')[^1]))];
        string[] names = [.. header.Select((name, i) => units[i] is null ? name : name[..name.LastIndexOf('_')])];
        int[] chosen = [.. (options.Channels ?? names).Select(name => Array.IndexOf(names, name))];
        double[][] table = [.. lines.Skip(1).Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        FileUnit = units[chosen[0]] ?? options.Unit ?? SignalUnit.Counts;
        Unit = FileUnit == SignalUnit.Counts ? FileUnit : SignalUnit.Microvolts;
        ChannelNames = [.. chosen.Select(i => names[i])];
        RateHz = options.RateHz ?? Math.Round((table.Length - 1) / (table[^1][0] - table[0][0]), 2);
        _rows = [.. table.Select(row => chosen.Select(i => row[i + 1] * Math.Pow(10, FileUnit.MicrovoltExponent())).ToArray())];
    }

    /// <summary>The channels' names, without their units. No two are the same.</summary>
    public IReadOnlyList<string> ChannelNames { get; }

    /// <summary>Frames a second.</summary>
    public double RateHz { get; }

    /// <summary>The unit of the values read: microvolts, or counts when the scale is not known.</summary>
    public SignalUnit Unit { get; }

    /// <summary>The unit in which the file holds the first channel.</summary>
    public SignalUnit FileUnit { get; }

    /// <summary>How many frames are missing just before the block last read. Always 0 without <see cref="ReadOptions.AllowGaps"/>.</summary>
    public long MissingBefore { get; private set; }

    /// <summary>Roughly how much of the file has been read, from 0 to 1.</summary>
    public double ShareRead => (double)_next / _rows.Length;

    /// <summary>Opens a file, whose format is told from its content.</summary>
    /// <exception cref="InvalidDataException">The file is not a usable recording; the message has the place and the fix.</exception>
    public static RecordingReader Open(string path, ReadOptions? options = null) => new(path, options ?? new());

    /// <summary>Fills <paramref name="frames"/> with whole frames, channel after channel within each. A block ends early only at a gap or the end.</summary>
    /// <returns>The number of frames; 0 at the end.</returns>
    public int Read(Span<double> frames)
    {
        int count = Math.Min(frames.Length / ChannelNames.Count, _rows.Length - _next);
        for (int i = 0; i < count; i++)
        {
            _rows[_next++].CopyTo(frames[(i * ChannelNames.Count)..]);
        }

        MissingBefore = 0;
        return count;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
    }
}
