using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Simulated;

namespace EmgHil.Harness.Boards.Audit;

/// <summary>Says why the host can make no frame of what a simulated board sends, where the chip's side or the raw bytes show it.</summary>
internal static class SilenceDiagnosis
{
    private const int FramesSearched = 256;
    private const int BytesJudged = 256;

    /// <summary>Null if nothing but the protocol's description is left to suspect.</summary>
    public static string? Explain(BoardInside inside, BoardClient client)
    {
        if (inside.StuckDout is { } isHigh)
        {
            return FrameDiagnosis.OfBlank(isHigh);
        }

        if (inside.Conversions.Count == 0 && inside.Bus.Chip.WhyNoData is { } why)
        {
            return $"the chip made no conversion: {why}";
        }

        byte[] sent = inside.Simulation.Link.Latest();
        bool IsAll(byte value) => sent.Length >= BytesJudged && !sent.AsSpan(^BytesJudged).ContainsAnyExcept(value);
        LinkStatistics link = client.Statistics;
        bool isRefused = link.BadStatusFrames > link.ReceivedFrames;
        if (ReversedStatus(inside, client) is { } reversed)
        {
            return reversed;
        }

        if (IsAll(0xFF) || IsAll(0) || (isRefused && link.LastBadStatus is 0 or 0xFFFFFF))
        {
            return FrameDiagnosis.OfBlank(isHigh: IsAll(0xFF) || link.LastBadStatus == 0xFFFFFF);
        }

        return isRefused
            ? $"wrong status word: the host got {link.LastBadStatus:X6}h, and the chip's starts with C"
            : null;
    }

    /// <summary>The host refuses such a status word, or takes its last byte for the start of a frame, so the bytes themselves are searched.</summary>
    public static string? ReversedStatus(BoardInside inside, BoardClient client)
    {
        ConversionLog log = inside.Conversions;
        byte[] sent = inside.Simulation.Link.Latest();
        for (
            long number = log.Count - 1;
            client.Abilities.HasStatus && number >= Math.Max(log.Oldest, log.Count - FramesSearched);
            number--
        )
        {
            int status = log.Status(number)[0];
            int code = log.Codes(number)[0];
            int reversed = FrameDiagnosis.SwapBytes(status);
            bool IsSent(int first) => sent.AsSpan().IndexOf([.. BytesOf(reversed), .. BytesOf(first)]) >= 0;
            bool isRefused = client.Statistics.BadStatusFrames > 0 && client.Statistics.LastBadStatus == reversed;
            if (
                reversed != status
                && (isRefused || (code != 0 && client.Statistics.BadStatusFrames == 0 && IsSent(code)))
            )
            {
                return FrameDiagnosis.OfStatus(reversed, status);
            }
        }

        return null;
    }

    private static byte[] BytesOf(int word) => [(byte)(word >> 16), (byte)(word >> 8), (byte)word];
}
