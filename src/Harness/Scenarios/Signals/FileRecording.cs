using EmgHil.Recordings;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Scenarios.Signals;

/// <summary>Feeds a file to the replay, a block at a time.</summary>
internal sealed class FileRecording(RecordingReader reader, long sampleCount, double microvoltsPerValue) : IRecording
{
    private const int BlockFrames = 1024;

    private readonly double[] _block = new double[BlockFrames * reader.ChannelNames.Count];
    private int _next;
    private int _end;

    public double SampleRateHz => reader.RateHz;

    public IReadOnlyList<string> ChannelNames => reader.ChannelNames;

    public long SampleCount => sampleCount;

    public static long CountFrames(RecordingReader reader)
    {
        double[] block = new double[BlockFrames * reader.ChannelNames.Count];
        long count = 0;
        for (int read; (read = reader.Read(block)) > 0; )
        {
            count += read;
        }

        return count;
    }

    public IReadOnlyList<RecordingEvent> ReadEvents() => reader.ReadEvents();

    public bool TryRead(Span<double> frameMicrovolts)
    {
        if (_next == _end)
        {
            _next = 0;
            _end = reader.Read(_block) * frameMicrovolts.Length;
        }

        for (int channel = 0; channel < frameMicrovolts.Length && _end > 0; channel++)
        {
            frameMicrovolts[channel] = microvoltsPerValue * _block[_next++];
        }

        return _end > 0;
    }

    public void Dispose() => reader.Dispose();
}
