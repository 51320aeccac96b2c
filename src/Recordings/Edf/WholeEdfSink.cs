using System.Runtime.InteropServices;
using EmgHil.Recordings.Writing;

namespace EmgHil.Recordings.Edf;

/// <summary>Keeps the frames in a temporary file until the end, when the ranges and the length that the header needs are known.</summary>
internal sealed class WholeEdfSink(RecordingPlan plan, Destination destination) : IFrameSink
{
    private readonly FileStream _spool = InputFile.Scratch();
    private readonly (double Lowest, double Highest, bool AreWhole)[] _ranges =
    [
        .. plan.Names.Select(_ => (double.MaxValue, double.MinValue, true)),
    ];
    private readonly List<(long Start, long Frames)> _gaps = [];
    private readonly List<RecordingEvent> _events = [];
    private long _position;

    public void Write(ReadOnlySpan<double> frames)
    {
        _spool.Write(MemoryMarshal.AsBytes(frames));
        for (; !frames.IsEmpty; frames = frames[_ranges.Length..], _position++)
        {
            for (int channel = 0; channel < _ranges.Length; channel++)
            {
                (double lowest, double highest, bool areWhole) = _ranges[channel];
                _ranges[channel] = (
                    Math.Min(lowest, frames[channel]),
                    Math.Max(highest, frames[channel]),
                    areWhole && double.IsInteger(frames[channel])
                );
            }
        }
    }

    public void Skip(long frames)
    {
        RecordWriter.CheckGap(plan, frames);
        _gaps.Add((_position, frames));
        _position += frames;
    }

    public void Annotate(RecordingEvent happened) => _events.Add(happened);

    public void Finish()
    {
        RecordWriter records = StartRecords();
        _events.ForEach(records.Annotate);
        _spool.Position = 0;
        double[] block = new double[_ranges.Length * 256];
        long position = 0;
        foreach ((long start, long missing) in _gaps.Append((_position, 0)))
        {
            for (int count; position < start; position += count)
            {
                count = (int)Math.Min(start - position, 256);
                _spool.ReadExactly(MemoryMarshal.AsBytes(block.AsSpan(0, count * _ranges.Length)));
                records.Write(block.AsSpan(0, count * _ranges.Length));
            }

            records.Skip(missing);
            position += missing;
        }

        records.Finish();
    }

    public void Dispose() => _spool.Dispose();

    private RecordWriter StartRecords()
    {
        // Every record carries annotations, so tiny ones are worth it only in a small file.
        var design = new EdfDesign(plan);
        bool isSmall = _position <= 100_000 && _gaps.Count + _events.Count == 0;
        (int Frames, double Seconds) record = design.ChooseRecord(1, _position, isSmall ? 1 : 20);
        long records = (_position + record.Frames - 1) / record.Frames;

        // Besides those that start in it, a record may have the rest of an earlier gap, and the padding.
        int mostGaps =
            _gaps.Count > 0 ? _gaps.CountBy(gap => gap.Start / record.Frames).Max(same => same.Value) + 2
            : _position % record.Frames != 0 ? 1
            : 0;

        // The start's fraction of a second can add digits to each onset.
        int[] sizes = [.. _events.Select(happened => Annotations.Encode(happened).Length + 11)];
        long eventBytes = sizes.Length == 0 ? 0 : sizes.Max() + (sizes.Sum(size => (long)size) / Math.Max(records, 1));
        int annotationBytes = (int)
            Math.Min(
                Annotations.TimeBytes + (mostGaps * Annotations.GapBytes) + eventBytes,
                EdfHeader.LargestRecordBytes
            );
        IEnumerable<EdfSignal> ranges = _ranges.Select(
            (range, channel) =>
                plan.Options.FullScale is not null ? design.FullScale(channel)
                : range.Lowest > range.Highest ? design.Fitted(channel, 0, 0, true)
                : design.Fitted(channel, range.Lowest, range.Highest, range.AreWhole)
        );
        return new RecordWriter(plan, design.Header(ranges, record, records, annotationBytes), destination)
        {
            MostGaps = mostGaps,
        };
    }
}
