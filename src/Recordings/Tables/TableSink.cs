using EmgHil.Recordings.Writing;

namespace EmgHil.Recordings.Tables;

/// <summary>Writes time_s and a column for each channel. Lost frames are simply absent, so the time jumps.</summary>
internal sealed class TableSink : IFrameSink
{
    private readonly RecordingPlan _plan;
    private readonly Destination _destination;
    private readonly byte[] _separator;
    private readonly TextBuffer _text = new();
    private readonly EventsSink _events;
    private readonly double _mostHeldFrames;
    private long _position;
    private long _written;

    public TableSink(RecordingPlan plan, Destination destination, char separator)
    {
        _plan = plan;
        _destination = destination;
        _separator = [(byte)separator];
        _events = new EventsSink(plan);
        _mostHeldFrames = plan.Options.CrashSafe ? plan.RateHz * RecordingPlan.HeldSeconds : double.PositiveInfinity;
        _text.Append(string.Join(separator, plan.Headings.Select(CsvCell.Text)) + "\n");
        Flush();
    }

    public void Write(ReadOnlySpan<double> frames)
    {
        int width = _plan.Names.Count;
        int? decimals = _plan.Options.Decimals;
        for (; !frames.IsEmpty; frames = frames[width..])
        {
            _text.Append(_position++ / _plan.RateHz, _plan.TimeDecimals);
            foreach (double value in frames[..width])
            {
                _text.Append(_separator).Append(value, decimals);
            }

            if (_text.Append("\n"u8).IsFull || _position - _written >= _mostHeldFrames)
            {
                Flush();
            }
        }
    }

    public void Skip(long frames)
    {
        // A recording lists its gaps with its other events, where one at the very end, which leaves no jump, shows too.
        if (_plan.Options.CrashSafe)
        {
            Flush();
            _events.Add(new RecordingEvent(_position / _plan.RateHz, frames / _plan.RateHz, EventsFile.GapText));
        }

        _position += frames;
    }

    public void Annotate(RecordingEvent happened) => _events.Add(happened);

    public void Finish()
    {
        Flush();
        _events.Finish();
    }

    public void Dispose() => _events.Dispose();

    private void Flush()
    {
        _destination.Append(_text.Take());
        _written = _position;
    }
}
