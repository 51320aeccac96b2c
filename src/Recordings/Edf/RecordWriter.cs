using System.Runtime.CompilerServices;
using System.Text;
using EmgHil.Recordings.Writing;

namespace EmgHil.Recordings.Edf;

/// <summary>Writes an EDF+ or BDF+ header, and packs frames and annotations into the records after it.</summary>
internal sealed class RecordWriter
{
    private readonly RecordingPlan _plan;
    private readonly EdfHeader _header;
    private readonly Destination _destination;
    private readonly byte[] _record;
    private readonly int _annotationsOffset;
    private readonly double _startSeconds;
    private readonly double[] _last;
    private readonly (double Lowest, double Step, int LowestCode, int Steps)[] _scales;
    private readonly Queue<byte[]> _events = [];

    // Of the record being filled, so that a file cut after any record has all its filling marked.
    private readonly List<(long Start, long End)> _gaps = [];
    private long _records;
    private int _filled;
    private long _clipped;
    private double _worstError;
    private bool _mergedGaps;

    public RecordWriter(RecordingPlan plan, EdfHeader header, Destination destination)
    {
        _plan = plan;
        _header = header;
        _destination = destination;
        _record = new byte[header.RecordBytes];
        _annotationsOffset = (int)header.OffsetOf(plan.Names.Count);
        _startSeconds = (double)((header.Start?.Ticks ?? 0) % TimeSpan.TicksPerSecond) / TimeSpan.TicksPerSecond;
        _last = new double[plan.Names.Count];
        _scales =
        [
            .. header
                .Signals.SkipLast(1)
                .Select(signal =>
                {
                    double factor = Math.Pow(
                        10,
                        SignalUnits.Parse(signal.Dimension)!.Value.MicrovoltExponent()
                            - plan.Options.Unit.MicrovoltExponent()
                    );
                    return (
                        signal.PhysicalMin * factor,
                        signal.Step * factor,
                        signal.DigitalMin,
                        signal.DigitalMax - signal.DigitalMin
                    );
                }),
        ];
        destination.Append(header.ToBytes());
    }

    /// <summary>How many gaps a record has room for. Past that, the last one grows to cover the rest.</summary>
    public int MostGaps { get; init; }

    private int FramesPerRecord => _header.Signals[0].SamplesPerRecord;

    private long Position => (_records * FramesPerRecord) + _filled;

    /// <summary>Refuses a gap that would take gigabytes to fill: more likely a wrong time than a real pause.</summary>
    public static void CheckGap(RecordingPlan plan, long frames)
    {
        if (frames > 500_000_000 / plan.Names.Count)
        {
            throw Problem.In(
                plan.Path,
                $"a gap of {frames / plan.RateHz:G4} s is too long to fill, as this format needs. Write .csv, or split the recording there."
            );
        }
    }

    public void Write(ReadOnlySpan<double> frames)
    {
        for (; !frames.IsEmpty; frames = frames[_last.Length..])
        {
            frames[.._last.Length].CopyTo(_last);
            Put(isReal: true);
        }
    }

    public void Skip(long frames)
    {
        for (long part; frames > 0; frames -= part)
        {
            part = Math.Min(frames, FramesPerRecord - _filled);
            bool joins = _gaps.Count > 0 && (_gaps[^1].End == Position || _gaps.Count >= MostGaps);
            _mergedGaps |= joins && _gaps[^1].End < Position;
            if (joins)
            {
                _gaps[^1] = (_gaps[^1].Start, Position + part);
            }
            else
            {
                _gaps.Add((Position, Position + part));
            }

            for (int i = 0; i < part; i++)
            {
                Put(isReal: false);
            }
        }
    }

    public void Annotate(RecordingEvent happened) =>
        _events.Enqueue(Annotations.Encode(happened with { StartSeconds = happened.StartSeconds + _startSeconds }));

    /// <summary>Pads the last record, and adds more if events still wait for room.</summary>
    public void Finish()
    {
        long end = Position;
        while (_filled > 0 || _events.Count > 0)
        {
            Skip(FramesPerRecord - _filled);
        }

        string unit = _plan.Options.Unit.Symbol();
        if (_clipped > 0)
        {
            _plan.Tell($"{_clipped} values lay outside the full scale, and were clipped to it.");
        }

        if (_mergedGaps)
        {
            _plan.Tell(
                $"gaps came too thickly to be annotated one by one, so some good samples between them are marked as lost too."
            );
        }

        if (_worstError > 0 && _plan.Options.FullScale is null)
        {
            string better = _header.IsBdf ? "" : " A .bdf is 256 times finer.";
            _plan.Tell(
                $"values are rounded to {8 * _header.SampleBytes} bits, which changes them by at most {_worstError:G2} {unit}.{better}"
            );
        }

        if (Position > end && !_plan.Options.CrashSafe)
        {
            _plan.Tell(
                $"the last record is padded with {Position - end} samples, annotated {Annotations.Gap}. emghil leaves them out; other programs may show them."
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Put(bool isReal)
    {
        int size = _header.SampleBytes,
            frames = FramesPerRecord;
        for (int channel = 0, at = _filled * size; channel < _last.Length; channel++, at += frames * size)
        {
            (double lowest, double step, int lowestCode, int steps) = _scales[channel];
            double exact = (_last[channel] - lowest) / step,
                rounded = Math.Clamp(Math.Round(exact), 0, steps);

            // A converter's lowest code is one step below minus its full scale.
            if (isReal && Math.Abs(exact - rounded) > 1.5)
            {
                _clipped++;
            }
            else if (isReal && Math.Abs(exact - rounded) > 1e-6)
            {
                _worstError = Math.Max(_worstError, Math.Abs((exact - rounded) * step));
            }

            for (int i = 0, code = lowestCode + (int)rounded; i < size; i++, code >>= 8)
            {
                _record[at + i] = (byte)code;
            }
        }

        if (++_filled == frames)
        {
            WriteRecord();
        }
    }

    private void WriteRecord()
    {
        double period = _header.RecordSeconds / FramesPerRecord;
        byte[] first =
        [
            .. _gaps
                .Select(gap => new RecordingEvent(
                    _startSeconds + (gap.Start * period),
                    (gap.End - gap.Start) * period,
                    Annotations.Gap
                ))
                .Prepend(new RecordingEvent(Math.Round(_startSeconds + (_records * _header.RecordSeconds), 7), 0, ""))
                .SelectMany(Annotations.Encode),
        ];
        Span<byte> room = _record.AsSpan(_annotationsOffset);
        room.Clear();
        first.CopyTo(room);
        for (
            room = room[first.Length..];
            _events.TryPeek(out byte[]? next) && next.Length <= room.Length;
            room = room[next.Length..]
        )
        {
            _events.Dequeue().CopyTo(room);
        }

        _destination.Append(_record);
        _gaps.Clear();
        _records = _records + 1;
        _filled = 0;
        if (_records > _header.Records)
        {
            _destination.Patch(
                EdfHeader.RecordsOffset,
                Encoding.ASCII.GetBytes(EdfHeader.Format(_records).PadRight(EdfHeader.NumberWidth))
            );
        }
    }
}
