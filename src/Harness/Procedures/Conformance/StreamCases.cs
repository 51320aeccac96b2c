using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;
using EmgHil.Harness.Results;
using static EmgHil.Harness.Procedures.Conformance.CaseException;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>Cases about getting a stream, in any protocol. Each returns what it saw.</summary>
internal static class StreamCases
{
    private const int BitsPerUartByte = 10;
    private const double BriefSeconds = 0.2;

    public static string Handshake(Candidate candidate)
    {
        BoardClient client = candidate.NewClient();
        try
        {
            client.Connect();
            if (!candidate.Protocol.IsDescribed)
            {
                return $"{(client.Board.Name.Length > 0 ? client.Board.Name : "a board with no name")}, {client.Board.ChannelCount} channels";
            }

            client.Configure(candidate.Wanted);
            _ = new ShortStream(candidate, client, BriefSeconds);
            return $"records of {client.Format.Channels.Count} channels match the description";
        }
        catch (Exception error) when (error is CaseException or (BoardException and not LinkLostException))
        {
            throw client.BytesReceived > 0 ? new CaseException(CheckStatus.Failed, error.Message) : BoardClient.Mute();
        }
    }

    public static string StopAndRestart(Candidate candidate)
    {
        SkipUnless(
            !candidate.Protocol.IsDescribed
                || (candidate.Protocol.Start.Count > 0 && candidate.Protocol.Stop.Count > 0),
            "the format has no start and stop commands"
        );
        BoardClient client = ShortStream.Prepare(candidate);
        long first = new ShortStream(candidate, client, BriefSeconds).ExpectWhole().Statistics.ReceivedFrames;
        ByteLink link = candidate.NewDeafLink();
        link.Pause(TimeSpan.FromSeconds(BriefSeconds));
        Expect(link.BytesReceived == 0, $"{link.BytesReceived} bytes came after the stream had been stopped");
        long second = new ShortStream(candidate, client, BriefSeconds).ExpectWhole().Statistics.ReceivedFrames;
        return $"{first} frames, silence, then {second} frames";
    }

    public static string JoinMidStream(Candidate candidate)
    {
        SkipIfOnlyReadableFromBoot(candidate);
        BoardClient earlier = ShortStream.Prepare(candidate);
        earlier.Start();
        Expect(earlier.Read(new FrameBlock(), TimeSpan.FromSeconds(5)), "no frame came");

        // The next host starts in the middle of a packet.
        ByteLink link = candidate.NewDeafLink(longestRead: 7);
        Expect(
            link.WaitUntil(() => link.BytesReceived > 0, TimeSpan.FromSeconds(1)),
            "the stream fell silent after its first frames"
        );

        long frames = new ShortStream(candidate, ShortStream.Prepare(candidate), BriefSeconds)
            .ExpectWhole()
            .Statistics.ReceivedFrames;
        return $"a new host took over a running stream and read {frames} frames";
    }

    public static string LinkCapacity(Candidate candidate)
    {
        SkipIfOnlyReadableFromBoot(candidate);
        BoardClient client = candidate.NewClient();
        client.Connect();
        double rateHz = client.Configure(candidate.Wanted).SampleRateHz;
        int baud = BaudOf(candidate, client);
        if (client is NativeClient native && baud > 0)
        {
            RequireBaud(native.BytesPerSecond(rateHz), rateHz, baud);
        }

        var stream = new ShortStream(candidate, client, seconds: 1);
        double bytesPerSecond = stream.BytesPerSecond * rateHz / stream.ReceivedRateHz;
        bool keptUp = stream.Statistics.LostFrames == 0 && stream.HasRightRate;
        if (!keptUp && baud > 0)
        {
            RequireBaud(bytesPerSecond, rateHz, baud);
        }

        Expect(
            keptUp,
            $"{stream.ReceivedRateHz:0} frames a second came, of {rateHz:0}, and {stream.Statistics.LostFrames} are known to be lost. "
                + $"The stream needs {BitsPerUartByte * bytesPerSecond:0} baud. Check the link's speed and the board's rate"
        );
        stream.ExpectUndamaged();
        string blind = client.Abilities.CounterBits == 0 ? "; with no counter, a few lost frames would not show" : "";
        return $"{rateHz:0} SPS took {stream.BytesPerSecond:0} bytes a second, or {BitsPerUartByte * stream.BytesPerSecond:0} baud{blind}";
    }

    /// <summary>More than the link can carry must show as loss, and not as a slower stream.</summary>
    public static string Overload(Candidate candidate)
    {
        BoardClient client = candidate.NewClient();
        SkipUnless(client is NativeClient, "only the native protocol promises to count every conversion");
        client.Connect();
        int baud = BaudOf(candidate, client);
        int rateHz = client.Board.Model.Rates.FirstOrDefault(rate =>
            BitsPerUartByte * ((NativeClient)client).BytesPerSecond(rate) > 1.3 * baud
        );
        SkipUnless(baud > 0 && rateHz > 0, "the board states no baud rate that a stream could exceed");
        client.Configure(candidate.Wanted with { SampleRateHz = rateHz, LowPower = false });
        ShortStream stream = candidate
            .Stress.Overload(() => new ShortStream(candidate, client, seconds: 1))
            .ExpectUndamaged();
        Expect(
            stream.HasRightRate,
            $"at {rateHz} SPS over {baud} baud the counter ran at {stream.CountedRateHz:0} a second. It must count DRDY's edges, not the frames sent"
        );
        return $"at {rateHz} SPS over {baud} baud, {stream.Statistics.LostFrames} lost frames were counted";
    }

    private static void SkipIfOnlyReadableFromBoot(Candidate candidate) =>
        SkipUnless(
            candidate.Protocol.After.Length == 0 || candidate.Protocol.Start.Count > 0,
            "the stream can only be found from its banner, which comes once"
        );

    private static int BaudOf(Candidate candidate, BoardClient client) =>
        client is NativeClient ? client.Board.BaudRate : candidate.Assumed?.BaudRate ?? 0;

    private static void RequireBaud(double bytesPerSecond, double rateHz, int baud) =>
        Expect(
            BitsPerUartByte * bytesPerSecond <= baud,
            $"{rateHz:0} SPS needs {BitsPerUartByte * bytesPerSecond:0} baud, and the link has {baud}. Raise the baud rate, or lower the sample rate"
        );
}
