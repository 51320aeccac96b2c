using EmgHil.Pipeline.Steps;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Processing;

/// <summary>Writes each burst of activity as a CSV row, <c>channel,onset_s,offset_s</c>, when it ends. One that outlasts the recording has no offset.</summary>
internal sealed class OnsetTable
{
    private readonly TextWriter _output;
    private readonly RecordingReader _recording;
    private readonly long?[] _onsets;

    public OnsetTable(TextWriter output, RecordingReader recording)
    {
        _output = output;
        _recording = recording;
        _onsets = new long?[recording.ChannelNames.Count];
        output.WriteLine("channel,onset_s,offset_s");
    }

    public void Add(ActivityChange change)
    {
        Write(change.Channel, change.Sample);
        _onsets[change.Channel] = change.IsActive ? change.Sample : null;
    }

    public void Finish()
    {
        for (int channel = 0; channel < _onsets.Length; channel++)
        {
            Write(channel, offset: null);
        }
    }

    private void Write(int channel, long? offset)
    {
        if (_onsets[channel] is { } onset)
        {
            _output.WriteLine(
                $"{CsvCell.Text(_recording.ChannelNames[channel])},{onset / _recording.RateHz},{offset / _recording.RateHz}"
            );
        }
    }
}
