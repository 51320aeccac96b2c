using System.Globalization;
using System.Runtime.CompilerServices;

namespace EmgHil.Recordings.Edf;

/// <summary>Streams the samples of an EDF, BDF, EDF+ or BDF+ file, a record at a time.</summary>
internal sealed class EdfSource : IFrameSource
{
    private const int MostEvents = 2_000_000;
    private readonly Stream _file;
    private readonly string _path;
    private readonly ReadOptions _options;
    private readonly EdfHeader _header;
    private readonly long _records;
    private readonly int _framesPerRecord;
    private readonly byte[] _record;
    private readonly (int Offset, int LowestCode, double Lowest, double Step)[] _scales;
    private readonly List<RecordingEvent> _events = [];

    // In order. Stored frames from Start to End are filling; Absent more were never stored.
    private readonly List<(long Start, long End, long Absent)> _gaps = [];
    private int _nextGap;
    private long _frame;
    private long _loaded = -1;

    public EdfSource(Stream file, string path, ReadOptions options)
    {
        _file = file;
        _path = path;
        _options = options;
        _header = EdfHeader.Read(file, path);
        Channels = new ChannelChoice(
            [.. _header.Signals.Index().Where(signal => !signal.Item.IsAnnotations).Select(Describe)],
            path,
            options
        );
        RateHz = options.Agreed(Channels.Read[0].RateHz!.Value, path);
        _framesPerRecord = _header.Signals[Channels.Read[0].Index].SamplesPerRecord;
        _scales = [.. Channels.Read.Select(ScaleOf)];
        _records = CountRecords();
        _record = new byte[_records == 0 ? 0 : _header.RecordBytes];
        FirstSeconds = ReadAnnotations();

        // Filling before the first sample is no gap.
        _frame = PassGaps(out _);
        FirstSeconds += Math.Min(_frame / RateHz, RecordingEvent.LatestSeconds);
    }

    public ChannelChoice Channels { get; }

    public double RateHz { get; }

    public double ShareRead => (double)_frame / Math.Max(Frames, 1);

    public DateTime? Start => _header.Start;

    public double FirstSeconds { get; }

    private long Frames => _records * _framesPerRecord;

    public IEnumerable<RecordingEvent> ReadEvents() => _events;

    public int Read(Span<double> frames, out long missingBefore)
    {
        long before = _frame;
        _frame = PassGaps(out missingBefore);
        if (missingBefore > 0 && _frame < Frames && !_options.AllowGaps)
        {
            throw _options.Gap(
                _path,
                $"there is a gap after {before / RateHz:0.######} s, in record {(before / _framesPerRecord) + 1}: {Problem.Samples(missingBefore)} missing."
            );
        }

        long end = Math.Min(Frames, _nextGap < _gaps.Count ? _gaps[_nextGap].Start : long.MaxValue);
        int count = (int)Math.Clamp(end - _frame, 0, frames.Length / _scales.Length);
        for (int done = 0, part; done < count; done += part, _frame += part)
        {
            (long record, long first) = Math.DivRem(_frame, _framesPerRecord);
            if (record != _loaded)
            {
                _file.Position = _header.Bytes + (record * _record.Length);
                _file.ReadExactly(_record);
                _loaded = record;
            }

            part = (int)Math.Min(count - done, _framesPerRecord - first);
            Decode((int)first, part, frames[(done * _scales.Length)..]);
        }

        return count;
    }

    public void Dispose() => _file.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode(int first, int count, Span<double> frames)
    {
        int size = _header.SampleBytes;
        for (int channel = 0; channel < _scales.Length; channel++)
        {
            (int offset, int lowestCode, double lowest, double step) = _scales[channel];
            for (int i = 0, at = offset + (first * size); i < count; i++, at += size)
            {
                int code =
                    size == 3
                        ? _record[at] | (_record[at + 1] << 8) | ((sbyte)_record[at + 2] << 16)
                        : _record[at] | ((sbyte)_record[at + 1] << 8);
                frames[(i * _scales.Length) + channel] = lowest + ((code - lowestCode) * step);
            }
        }
    }

    private long PassGaps(out long missing)
    {
        long frame = _frame;
        for (missing = 0; _nextGap < _gaps.Count && _gaps[_nextGap].Start <= frame; _nextGap++)
        {
            missing += Math.Max(_gaps[_nextGap].End - frame, 0) + _gaps[_nextGap].Absent;
            frame = Math.Max(frame, _gaps[_nextGap].End);
        }

        return frame;
    }

    private FileChannel Describe((int Index, EdfSignal Signal) entry)
    {
        if (_header.RecordSeconds is not (> 1e-9 and < 1e9))
        {
            throw Problem.In(
                _path,
                $"the header gives a record's duration as {_header.RecordSeconds} s, so there is no rate. Export the file again."
            );
        }

        var channel = new FileChannel(entry.Index)
        {
            RateHz = EdfHeader.RateOf(entry.Signal.SamplesPerRecord, _header.RecordSeconds),
        };
        channel.ReadFields(
            entry.Signal.Name.Length > 0
                ? entry.Signal.Name
                : string.Create(CultureInfo.InvariantCulture, $"ch{entry.Index + 1}"),
            entry.Signal.Dimension
        );
        return channel;
    }

    private (int, int, double, double) ScaleOf(FileChannel channel)
    {
        EdfSignal signal = _header.Signals[channel.Index];
        if (
            signal.DigitalMax <= signal.DigitalMin
            || signal.PhysicalMax == signal.PhysicalMin
            || signal.SamplesPerRecord != _framesPerRecord
        )
        {
            throw Problem.In(
                _path,
                $"the header gives {Problem.Quote(channel.Name)} an empty range or an odd length. Leave it out with {_options.Spell("channels", "NAME")}, or export the file again."
            );
        }

        double factor = Math.Pow(10, Channels.ExponentOf(channel));
        return (
            (int)_header.OffsetOf(channel.Index),
            signal.DigitalMin,
            signal.PhysicalMin * factor,
            signal.Step * factor
        );
    }

    private long CountRecords()
    {
        long present = (_file.Length - _header.Bytes) / _header.RecordBytes;
        if (present < _header.Records && !_options.AllowGaps)
        {
            throw Problem.In(
                _path,
                $"the file is cut off after {present} of its {_header.Records} records. Copy it again, or use {_options.Spell("allow-gaps")} to read what is there."
            );
        }

        // A recorder that was stopped dead leaves the count at -1 or 0, or one behind.
        bool isUnfinished = _header.Records <= 0 || present == _header.Records + 1;
        long records = isUnfinished ? present : Math.Min(present, _header.Records);
        if (present != _header.Records)
        {
            _options.Tell(
                _path,
                $"the header says {_header.Records} records, and the file has room for {present}; read {records}."
            );
        }

        return records;
    }

    // A gap's annotation may be in any record, so all are read first. Returns the time of the first record.
    private double ReadAnnotations()
    {
        (long Offset, int Length)[] parts =
        [
            .. _header
                .Signals.Index()
                .Where(signal => signal.Item.IsAnnotations)
                .Select(signal => (_header.OffsetOf(signal.Index), signal.Item.SamplesPerRecord * _header.SampleBytes)),
        ];
        List<(long Frame, double Seconds)> stretches = [];
        long recordBytes = _header.RecordBytes;
        for (long record = 0; record < _records && parts.Length > 0; record++)
        {
            foreach ((long offset, int length) in parts)
            {
                _file.Position = _header.Bytes + (record * recordBytes) + offset;
                _file.ReadExactly(_record, 0, length);
                double? seconds = Annotations.Decode(_record.AsSpan(0, length), _events);
                if (offset == parts[0].Offset)
                {
                    NoteRecordTime(record, seconds, stretches);
                }
            }

            if (_events.Count + stretches.Count > MostEvents)
            {
                throw Problem.In(_path, $"there are over {MostEvents} annotations and gaps. Split the file.");
            }
        }

        foreach (RecordingEvent gap in _events.Where(found => found.Text == Annotations.Gap && stretches.Count > 0))
        {
            (long frame, double seconds) = stretches[
                Math.Max(stretches.FindLastIndex(stretch => stretch.Seconds <= gap.StartSeconds), 0)
            ];
            double start = frame + ((gap.StartSeconds - seconds) * _framesPerRecord / _header.RecordSeconds);
            double end = start + (gap.DurationSeconds * _framesPerRecord / _header.RecordSeconds);
            long from = (long)Math.Clamp(Math.Round(start), 0, Frames);
            long to = (long)Math.Clamp(Math.Round(end), 0, Frames);
            if (to > from)
            {
                _gaps.Add((from, to, 0));
            }
        }

        _events.RemoveAll(found => found.Text == Annotations.Gap);
        _gaps.Sort();
        return stretches.Count > 0 ? stretches[0].Seconds : 0;
    }

    private void NoteRecordTime(long record, double? seconds, List<(long Frame, double Seconds)> stretches)
    {
        if (seconds is null)
        {
            throw Problem.In(
                _path,
                $"the annotations of record {record + 1} are garbled, so the file is damaged there. Copy or export it again."
            );
        }

        long frame = record * _framesPerRecord;
        double late =
            stretches.Count == 0 || !_header.IsDiscontinuous
                ? 0
                : Math.Round(
                    ((seconds.Value - stretches[^1].Seconds) * _framesPerRecord / _header.RecordSeconds)
                        - (frame - stretches[^1].Frame)
                );
        if (late < 0)
        {
            throw Problem.In(_path, $"time goes back at record {record + 1}, to {seconds} s. Export the file again.");
        }

        if (late > 0)
        {
            _gaps.Add((frame, frame, (long)Math.Min(late, 1e15)));
        }

        if (late > 0 || stretches.Count == 0)
        {
            stretches.Add((frame, seconds.Value));
        }
    }
}
