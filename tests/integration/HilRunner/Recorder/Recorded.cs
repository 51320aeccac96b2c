using EmgHil.Recordings;

namespace EmgHil.IntegrationTests.HilRunner.Recorder;

/// <summary>A recording, read back. Frames that are missing are NaN.</summary>
internal sealed record Recorded(
    IReadOnlyList<string> Names,
    double RateHz,
    double[] FirstChannel,
    IReadOnlyList<RecordingEvent> Events
)
{
    public double Seconds => FirstChannel.Length / RateHz;

    public static Recorded From(string path)
    {
        using var reader = RecordingReader.Open(path, new ReadOptions { AllowGaps = true });
        List<double> values = [];
        for (double[] frame = new double[reader.ChannelNames.Count]; reader.Read(frame) > 0; )
        {
            values.AddRange([.. Enumerable.Repeat(double.NaN, (int)reader.MissingBefore), frame[0]]);
        }

        return new(reader.ChannelNames, reader.RateHz, [.. values], reader.ReadEvents());
    }
}
