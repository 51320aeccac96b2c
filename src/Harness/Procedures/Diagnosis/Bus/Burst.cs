namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>A stretch of a capture: one time that /CS is low, or high, or, where /CS does not move, the clocks between two pauses.</summary>
internal sealed class Burst(List<Edge> edges)
{
    private const int MostEdges = 20_000;
    private const long PausePs = 20_000_000,
        LongPausePs = 1_000_000_000,
        PauseBeforeDrdyPs = 2_000_000;

    public IReadOnlyList<Edge> Edges => edges;

    public bool IsSelected => !edges[0].IsHigh(Lines.Cs);

    /// <summary>What the chip takes from DIN: it samples when SCLK falls (datasheet 7.6).</summary>
    public byte[] Sent => field ??= Bytes(Lines.Din, onRise: false);

    public byte[] Received => field ??= Bytes(Lines.Dout, onRise: false);

    public int Clocks => edges.Count(edge => edge.Fell(Lines.Sclk));

    public static IEnumerable<Burst> Split(IEnumerable<Edge> edges, bool csMoves)
    {
        List<Edge> open = [];
        long lastClockPs = 0;
        int clocks = 0;
        foreach (Edge edge in edges)
        {
            long pausePs = edge.TimePs - lastClockPs;
            bool hasPaused =
                !csMoves
                && clocks > 0
                && (
                    pausePs > (clocks % 8 == 0 ? PausePs : LongPausePs)
                    || (edge.Fell(Lines.Drdy) && pausePs > PauseBeforeDrdyPs && clocks > 8)
                );
            if (
                open.Count > 0
                && (
                    edge.Fell(Lines.Cs)
                    || hasPaused
                    || (open.Count >= MostEdges && (clocks % 8 == 0 || open.Count >= 2 * MostEdges))
                )
            )
            {
                yield return new Burst(open);
                open = [];
                clocks = 0;
            }

            open.Add(edge);
            lastClockPs = edge.Moved(Lines.Sclk) ? edge.TimePs : lastClockPs;
            clocks += edge.Fell(Lines.Sclk) ? 1 : 0;
            if (edge.Rose(Lines.Cs))
            {
                yield return new Burst(open);
                open = [];
                clocks = 0;
            }
        }

        if (open.Count > 0)
        {
            yield return new Burst(open);
        }
    }

    /// <summary>The whole bytes on a data line, most significant bit first, sampled on one edge of SCLK.</summary>
    public byte[] Bytes(Lines line, bool onRise)
    {
        List<byte> bytes = [];
        int bits = 0;
        int count = 0;
        foreach (Edge edge in edges)
        {
            if (onRise ? edge.Rose(Lines.Sclk) : edge.Fell(Lines.Sclk))
            {
                bits = (bits << 1) | (edge.IsHigh(line) ? 1 : 0);
                if (++count % 8 == 0)
                {
                    bytes.Add((byte)bits);
                }
            }
        }

        return [.. bytes];
    }
}
