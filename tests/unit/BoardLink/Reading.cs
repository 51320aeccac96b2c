using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

internal sealed record Frame(int Segment, long Conversion, long Sample, int Status, int[] Codes, double[] Microvolts);

/// <summary>What every test does with a client.</summary>
internal static class Reading
{
    public static T Begin<T>(this T client, AcquisitionSettings? settings = null)
        where T : BoardClient
    {
        client.Connect();
        client.Configure(settings ?? new());
        client.Start();
        return client;
    }

    /// <summary>Reads until there are so many frames, or none comes in time.</summary>
    public static List<Frame> ReadFrames(this BoardClient client, int count = 10_000, double timeoutMs = 100)
    {
        List<Frame> frames = [];
        for (
            var block = new FrameBlock(capacity: 1);
            frames.Count < count && client.Read(block, TimeSpan.FromMilliseconds(timeoutMs));

        )
        {
            int[] codes = block.Codes.ToArray();
            double[] microvolts =
            [
                .. codes.Select((code, channel) => code * block.Format.Channels[channel].MicrovoltsPerCode),
            ];
            frames.Add(
                new Frame(
                    block.Segment,
                    block.FirstConversion,
                    block.FirstSample,
                    block.StatusOf(0).Bits,
                    codes,
                    microvolts
                )
            );
        }

        return frames;
    }

    public static List<Frame> StopAndRead(this BoardClient client)
    {
        client.Stop();
        return client.ReadFrames();
    }

    public static double ElapsedMs(this ScriptedLink link) => link.Time.GetElapsedTime(0).TotalMilliseconds;
}
