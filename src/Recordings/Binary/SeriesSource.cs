using System.Globalization;
using EmgHil.Recordings.Tables;

namespace EmgHil.Recordings.Binary;

/// <summary>Streams frames from the series of a binary file. A frame with a NaN is a gap.</summary>
internal sealed class SeriesSource : IFrameSource
{
    private const int SampledValues = 2048;
    private const int BlockValues = 1 << 16;

    private readonly SeriesSet _set;
    private readonly BinaryFile _file;
    private readonly ReadOptions _options;
    private readonly Series[] _series;
    private readonly double[] _scales;
    private readonly SeriesClock? _clock;
    private readonly long _count;
    private readonly double[] _column;
    private readonly double[] _block;
    private readonly double[][] _marks;
    private readonly double[] _lastMarks;
    private long _blockStart;
    private int _blockFrames;
    private long _next;
    private long _skipped;
    private long _missing;
    private long _timed;

    public SeriesSource(SeriesSet set, BinaryFile file, ReadOptions options)
    {
        _set = set;
        _file = file;
        _options = options;
        if (set.Series.Count > ChannelChoice.MostChannels)
        {
            throw Problem.In(
                file.Path,
                $"there are {set.Series.Count} channels, and the limit is {ChannelChoice.MostChannels}. Is it the right file?"
            );
        }

        JudgeValues();
        Stretches = StretchColumns.Find(set.Series, file.Path, options);
        Channels = new ChannelChoice(set.Series, file.Path, options);
        _series = [.. Channels.Read.Cast<Series>()];
        _scales = [.. _series.Select(series => Math.Pow(10, Channels.ExponentOf(series)))];
        _count = _series.Min(series => series.Count);
        double? stated = (_series[0].RateHz ?? set.RateHz) is { } hz ? options.Agreed(hz, file.Path) : null;
        _clock = set.Time is null ? null : SeriesClock.Of(set.Time, stated, file.Path, options);
        RateHz = _clock?.RateHz
            ?? stated
            ?? options.RateHz
            ?? throw Problem.In(file.Path, $"the file states no rate. Give it with {options.Spell("rate", "1000")}.");
        _column = new double[Math.Clamp(_count, 1, BlockValues / _series.Length)];
        _block = new double[_column.Length * _series.Length];
        _marks = [.. (Stretches?.Columns ?? []).Select(_ => new double[_column.Length])];
        _lastMarks = [.. _marks.Select(_ => double.NegativeInfinity)];
    }

    public ChannelChoice Channels { get; }

    public StretchColumns? Stretches { get; }

    public double RateHz { get; }

    public double ShareRead => (double)_next / Math.Max(_count, 1);

    public DateTime? Start => null;

    public double FirstSeconds => 0;

    public IEnumerable<RecordingEvent> ReadEvents() => _set.Events.Concat(EventsFile.Read(_file.Path));

    public int Read(Span<double> frames, out long missingBefore)
    {
        int width = _series.Length;
        int count = 0;
        missingBefore = 0;
        for (; count < frames.Length / width && _next < _count; _next++)
        {
            if (_next == _blockStart + _blockFrames)
            {
                Load();
            }

            int row = (int)(_next - _blockStart);
            if (_timed == _next)
            {
                long skipped = _clock?.MissingBefore(_timed) ?? 0;
                _timed++;
                _skipped += skipped;
                _missing += skipped;
                Mark(row);
            }

            ReadOnlySpan<double> frame = _block.AsSpan(row * width, width);
            if (!IsWhole(frame))
            {
                _missing++;
                continue;
            }

            if (_missing > 0 && count > 0)
            {
                break;
            }

            missingBefore += _missing;
            _missing = 0;
            frame.CopyTo(frames[(count++ * width)..]);
        }

        return count;
    }

    public void Dispose() => _file.Dispose();

    private void JudgeValues()
    {
        Series[] candidates = [.. _set.Series.Where(series => series.IsBiopotential)];
        foreach (Series series in candidates)
        {
            double[] values = new double[
                Math.Min(series.Count, Math.Min(SampledValues, (1 << 20) / candidates.Length))
            ];
            series.Read(0, values);
            series.Sample.AddRange(values.Where(double.IsFinite));
        }

        ChannelValues.Judge(candidates, searches => Array.ForEach(searches, Search), _file.Path, _options);

        static void Search(ChannelValues.StepSearch search)
        {
            var series = (Series)search.Channel;
            double[] values = new double[SampledValues];
            long end = Math.Min(series.Count, ChannelValues.MostRowsSearched);
            for (long first = 0; first < end && !search.HasFailed; first += values.Length)
            {
                series.Read(first, values);
                Array.ForEach(values, search.Add);
            }
        }
    }

    private void Load()
    {
        _blockStart = _next;
        _blockFrames = (int)Math.Min(_column.Length, _count - _next);
        for (int channel = 0; channel < _series.Length; channel++)
        {
            _series[channel].Read(_blockStart, _column.AsSpan(0, _blockFrames));
            for (int i = 0; i < _blockFrames; i++)
            {
                _block[(i * _series.Length) + channel] = _column[i] * _scales[channel];
            }
        }

        for (int kind = 0; kind < _marks.Length; kind++)
        {
            (Stretches!.Columns[kind] as Series)?.Read(_blockStart, _marks[kind].AsSpan(0, _blockFrames));
        }
    }

    private void Mark(int row)
    {
        bool changes = false;
        for (int kind = 0; kind < _marks.Length; kind++)
        {
            changes |= !_marks[kind][row].Equals(_lastMarks[kind]);
            _lastMarks[kind] = _marks[kind][row];
        }

        if (changes)
        {
            Stretches!.Mark(
                _next + _skipped,
                [
                    .. _lastMarks.Select(
                        (value, kind) =>
                            Stretches.Columns[kind] is null ? "" : value.ToString(CultureInfo.InvariantCulture)
                    ),
                ]
            );
        }
    }

    private bool IsWhole(ReadOnlySpan<double> frame)
    {
        for (int channel = 0; channel < frame.Length; channel++)
        {
            if (!double.IsFinite(frame[channel]))
            {
                return _options.AllowGaps
                    ? false
                    : throw _options.Gap(
                        _file.Path,
                        $"sample {_next + 1} of {Problem.Quote(_series[channel].Name)} is missing, or is not a number."
                    );
            }
        }

        return true;
    }
}
