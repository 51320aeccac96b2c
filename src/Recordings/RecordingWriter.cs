using System.Globalization;

namespace EmgHil.Recordings;

/// <summary>Writes a recording in blocks. A frame is one sample of every channel.</summary>
public sealed class RecordingWriter : IDisposable
{
    private readonly OutputFile _file;
    private readonly int _channels;
    private readonly double _rateHz;
    private long _position;

    private RecordingWriter(string path, IReadOnlyList<string> channelNames, double rateHz, WriteOptions options)
    {
        (_channels, _rateHz) = (channelNames.Count, rateHz);
        _file = OutputFile.Create(path, options.Inputs);
        string suffix = options.Unit == SignalUnit.Counts ? "" : "_" + options.Unit.Symbol();
        _file.Text.WriteLine("time_s," + string.Join(',', channelNames.Select(name => CsvCell.Text(name + suffix))));
    }

    /// <summary>Starts a file in the format that its name ends in.</summary>
    public static RecordingWriter Create(string path, IReadOnlyList<string> channelNames, double rateHz, WriteOptions? options = null) =>
        new(path, channelNames, rateHz, options ?? new());

    /// <summary>Adds whole frames, channel after channel within each.</summary>
    public void Write(ReadOnlySpan<double> frames)
    {
        for (; !frames.IsEmpty; frames = frames[_channels..])
        {
            double[] row = [_position++ / _rateHz, .. frames[.._channels]];
            _file.Text.WriteLine(string.Join(',', row.Select(value => value.ToString(CultureInfo.InvariantCulture))));
        }
    }

    /// <summary>Notes that frames were lost here.</summary>
    public void Skip(long frames) => _position += frames;

    /// <summary>Finishes the file. Without this it is discarded.</summary>
    public void Complete() => _file.Commit();

    /// <inheritdoc/>
    public void Dispose() => _file.Dispose();
}
