using EmgHil.Recordings.Edf;
using EmgHil.Recordings.Tables;
using EmgHil.Recordings.Writing;
using EmgHil.Recordings.Xlsx;

namespace EmgHil.Recordings;

/// <summary>Writes CSV, tab-separated text, EDF+, BDF+ or xlsx in blocks, in constant memory. A frame is one sample of every channel.</summary>
public sealed class RecordingWriter : IDisposable
{
    private readonly RecordingPlan _plan;
    private readonly Destination _destination;
    private readonly IFrameSink _sink;
    private long _position;

    // False from the start of each step until it has succeeded, so that nothing is added after a failed write.
    private bool _isUsable = true;

    internal RecordingWriter(RecordingPlan plan, Func<Destination> open)
    {
        Func<Destination, IFrameSink> start = ChooseFormat(plan);
        _plan = plan;
        _destination = open();
        try
        {
            _sink = start(_destination);
        }
        catch
        {
            _destination.Dispose();
            throw;
        }
    }

    /// <summary>Starts a file in the format that its name ends in: .csv, .txt or .tsv, .edf, .bdf or .xlsx.</summary>
    /// <exception cref="ArgumentException">The names, the rate or the options are not usable.</exception>
    /// <exception cref="InvalidDataException">The format is not known, or cannot hold this recording.</exception>
    /// <exception cref="IOException">The file cannot be written, or may not be replaced.</exception>
    public static RecordingWriter Create(
        string path,
        IReadOnlyList<string> channelNames,
        double rateHz,
        WriteOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(channelNames);
        options ??= new WriteOptions();
        string? mistake =
            channelNames.Count is 0 or >= ChannelChoice.MostChannels ? "A recording has from 1 to 4095 channels."
            : channelNames.Any(string.IsNullOrWhiteSpace) ? "Every channel needs a name."
            : rateHz is not (>= RecordingReader.LowestRateHz and <= RecordingReader.HighestRateHz)
                ? "The rate must be from 0.001 Hz to 1 GHz."
            : options.Decimals is < 0 or > TextBuffer.MostDecimals ? "The number of decimals must be from 0 to 12."
            : options.FullScale is { } scales
            && (
                (scales.Count != 1 && scales.Count != channelNames.Count)
                || scales.Any(scale => scale is not (> 0 and < 1e12))
            )
                ? "Give one positive full scale, or one for each channel."
            : null;
        if (mistake is not null)
        {
            throw new ArgumentException(mistake);
        }

        OutputFile.RefuseInputs(path, options.Inputs);
        return new RecordingWriter(
            new RecordingPlan(path, [.. channelNames.Select(Problem.Printable)], rateHz, options),
            () => Destination.Open(path, options)
        );
    }

    /// <summary>Adds whole frames, channel after channel within each.</summary>
    /// <exception cref="InvalidDataException">A value is not finite, or the format can hold no more.</exception>
    public void Write(ReadOnlySpan<double> frames)
    {
        int width = _plan.Names.Count;
        if (frames.Length % width != 0)
        {
            throw new ArgumentException("There must be the same number of samples for every channel.", nameof(frames));
        }

        for (int i = 0; i < frames.Length; i++)
        {
            if (!double.IsFinite(frames[i]))
            {
                throw Problem.In(
                    _plan.Path,
                    $"sample {_position + (i / width)} of {Problem.Quote(_plan.Names[i % width])} is {frames[i]}, which a recording cannot hold."
                );
            }
        }

        Begin();
        _sink.Write(frames);
        _position = _position + (frames.Length / width);
        _isUsable = true;
    }

    /// <summary>Notes that frames were lost here. A table's time jumps; an EDF+ or BDF+ holds the last value, under an annotation.</summary>
    public void Skip(long frames)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(frames);
        if (frames > 0)
        {
            Begin();
            _sink.Skip(frames);
            _position = _position + frames;
            _isUsable = true;
        }
    }

    /// <summary>Adds an event: as an annotation of an EDF+ or BDF+, or else as a row of NAME.events.csv beside the file NAME.</summary>
    public void Annotate(RecordingEvent happened)
    {
        ArgumentNullException.ThrowIfNull(happened);
        if (
            !(
                Math.Abs(happened.StartSeconds) <= 2 * RecordingEvent.LatestSeconds
                && happened.DurationSeconds is >= 0 and <= RecordingEvent.LatestSeconds
            )
        )
        {
            throw new ArgumentException(
                "An event needs a finite time, and a duration that is not negative.",
                nameof(happened)
            );
        }

        Begin();
        _sink.Annotate(happened with { Text = Problem.Printable(happened.Text) });
        _isUsable = true;
    }

    /// <summary>Finishes the file.</summary>
    public void Complete()
    {
        Begin();
        _sink.Finish();
        _destination.Commit();
    }

    /// <summary>Discards a file that was not completed, unless it is <see cref="WriteOptions.CrashSafe"/>: that is finished as far as the disk allows.</summary>
    public void Dispose()
    {
        try
        {
            if (_isUsable && _plan.Options.CrashSafe)
            {
                Complete();
            }
        }
        catch (IOException error)
        {
            _plan.Options.Warn?.Invoke(error.Message);
        }
        finally
        {
            _isUsable = false;
            _sink.Dispose();
            _destination.Dispose();
        }
    }

    // Settles all that can be refused before any file is touched.
    private static Func<Destination, IFrameSink> ChooseFormat(RecordingPlan plan)
    {
        switch (Path.GetExtension(plan.Path).ToLowerInvariant())
        {
            case ".csv":
            case "" when OutputFile.IsDevice(plan.Path):
                return destination => new TableSink(plan, destination, ',');
            case ".txt" or ".tsv":
                return destination => new TableSink(plan, destination, '\t');
            case ".xlsx" when !plan.Options.CrashSafe:
                return destination => new SheetSink(plan, destination);
            case ".xlsx":
                throw Problem.In(
                    plan.Path,
                    $"a workbook cannot be read until it is finished, so a crash would lose it all. Write .csv or .bdf, and convert that."
                );
            case ".edf" or ".bdf" when !plan.Options.CrashSafe:
                return destination => new WholeEdfSink(plan, destination);
            case ".edf" or ".bdf":
                EdfHeader header = AppendingEdfSink.HeaderFor(plan);
                return destination => new AppendingEdfSink(plan, header, destination);
            default:
                throw Problem.In(
                    plan.Path,
                    $"the name must end in .csv, .txt, .tsv, .edf, .bdf or .xlsx, which tells the format."
                );
        }
    }

    private void Begin() =>
        _isUsable = _isUsable
            ? false
            : throw new InvalidOperationException("The recording is finished, or a write to it has failed.");
}
