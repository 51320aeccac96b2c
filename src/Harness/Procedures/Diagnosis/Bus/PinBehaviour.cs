using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Harness.Procedures.Diagnosis.Traces;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>Tells the pins of an SPI bus apart by what they do, in the first stretch of a capture.</summary>
internal sealed class PinBehaviour(IReadOnlyList<LevelChange> changes)
{
    private readonly Dictionary<int, int[]> _edges = [];

    public int EdgeCount(int channel) => EdgesOf(channel).Length;

    /// <summary>The busiest line that rests between bursts. One that never rests is the master clock, unless it is the only one.</summary>
    public int? FindClock(IEnumerable<int> channels) =>
        First(channels.Where(channel => EdgeCount(channel) >= 15).OrderBy(NeverRests).ThenByDescending(EdgeCount));

    /// <summary>Low around nearly all clocks, and never moving with the clock.</summary>
    public int? FindSelect(IEnumerable<int> channels, int clock) =>
        First(
            from channel in channels
            where EdgeCount(channel) > 0 && EdgeCount(channel) * 6 <= EdgeCount(clock)
            where
                Share(EdgesOf(clock), at => !IsHigh(channel, at)) > 0.95
                && Share(EdgesOf(channel), at => IsAmidClocks(at, clock)) < 0.1
            where Share(RisesOf(channel), at => ClocksSinceLastEdge(channel, clock, at) > 0) > 0.8
            orderby EdgeCount(channel) descending
            select channel
        );

    /// <summary>It falls while the clock rests, and the first clock of a read, or the next conversion, raises it (datasheet 9.4.1.2).</summary>
    public int? FindReady(IEnumerable<int> channels, int clock) =>
        First(
            from channel in channels
            let falls = EdgesOf(channel).Where(at => !IsHigh(channel, at)).ToArray()
            where falls.Length >= 2 && Share(RisesOf(channel), at => ClocksSinceLastEdge(channel, clock, at) <= 3) > 0.8
            where
                (
                    IsRegular(falls)
                    && EdgeCount(channel) * 16 < EdgeCount(clock) + (16 * 2 * UnreadFalls(channel, clock))
                )
                || Share(falls, at => IsAmidClocks(at, clock)) < 0.1
            where Share(RisesOf(channel), at => ClocksSinceLastEdge(channel, clock, at) > 0) > 0 || IsRegular(falls)
            orderby falls.Length descending
            select channel
        );

    /// <summary>The busiest line that moves with the clock.</summary>
    public int? FindData(IEnumerable<int> channels, int clock) =>
        First(DataLines(channels, clock).OrderByDescending(EdgeCount));

    /// <summary>The line on which transfers begin with the chip's commands.</summary>
    public int? FindHostData(IEnumerable<int> channels, PinMap known)
    {
        int clock = known.Wires.First(wire => wire.Pin == Lines.Sclk).Channel;
        int[] lines = [.. DataLines(channels, clock)];
        int Commands(int channel)
        {
            var trial = new PinMap();
            foreach ((Lines pin, int wired) in known.Wires.Append((Lines.Din, channel)))
            {
                trial.Add(pin, wired);
            }

            return Burst
                .Split(trial.Edges(changes), trial.Has(Lines.Cs))
                .Take(2000)
                .Sum(burst =>
                    burst.Sent switch
                    {
                        [0, ..] or [] => 0,
                        [var first, ..] when first >> 4 == 0xC => -1,
                        [var first, ..] => Opcodes.NameOf(first) is null ? 0 : 1,
                    }
                );
        }

        // Of two data lines one is the host's. A lone one is, only if it carries commands.
        bool isSurelyThere = lines.Length > (known.Has(Lines.Dout) ? 0 : 1);
        return First(
            lines
                .Select(channel => (channel, Score: Commands(channel)))
                .Where(line => isSurelyThere || line.Score > 0)
                .OrderByDescending(line => line.Score)
                .ThenBy(line => EdgeCount(line.channel))
                .Select(line => line.channel)
        );
    }

    private static int? First(IEnumerable<int> channels) => channels.Select(channel => (int?)channel).FirstOrDefault();

    private static double Share(int[] edges, Func<int, bool> holds) =>
        edges.Length == 0 ? 1 : (double)edges.Count(holds) / edges.Length;

    private IEnumerable<int> DataLines(IEnumerable<int> channels, int clock) =>
        channels.Where(channel =>
            EdgeCount(channel) >= 2
            && Share(EdgesOf(channel), at => IsAmidClocks(at, clock)) > 0.25
            && !NeverRests(channel)
        );

    private bool IsHigh(int channel, int at) => (changes[at].Levels >> channel & 1) != 0;

    private int[] EdgesOf(int channel)
    {
        if (!_edges.TryGetValue(channel, out int[]? edges))
        {
            edges =
            [
                .. Enumerable
                    .Range(1, Math.Max(0, changes.Count - 1))
                    .Where(at => IsHigh(channel, at) != IsHigh(channel, at - 1)),
            ];
            _edges[channel] = edges;
        }

        return edges;
    }

    private int[] RisesOf(int channel) => [.. EdgesOf(channel).Where(at => IsHigh(channel, at))];

    private int UnreadFalls(int channel, int clock) =>
        RisesOf(channel).Count(at => ClocksSinceLastEdge(channel, clock, at) == 0);

    private long[] StepsPs(int[] edges) =>
        [.. edges.Skip(1).Zip(edges, (later, earlier) => changes[later].TimePs - changes[earlier].TimePs).Order()];

    private bool NeverRests(int channel) =>
        StepsPs(EdgesOf(channel)) is { Length: > 1000 } steps && steps[^1] <= 2.5 * steps[steps.Length / 2];

    private bool IsRegular(int[] edges) =>
        StepsPs(edges) is { Length: >= 2 } steps && steps[steps.Length * 3 / 4] < 1.05 * steps[steps.Length / 4];

    private int EdgesUpTo(int channel, int at) =>
        Array.BinarySearch(EdgesOf(channel), at) is var found && found >= 0 ? found + 1 : ~found;

    private int ClocksSinceLastEdge(int channel, int clock, int at)
    {
        int earlier = EdgesUpTo(channel, at) - 2;
        return EdgesUpTo(clock, at) - (earlier < 0 ? 0 : EdgesUpTo(clock, EdgesOf(channel)[earlier]));
    }

    // Between two edges of the clock that are no further apart than their neighbours.
    private bool IsAmidClocks(int at, int clock)
    {
        int[] edges = EdgesOf(clock);
        int next = EdgesUpTo(clock, at);
        if (next < 1 || next >= edges.Length)
        {
            return false;
        }

        long GapBefore(int edge) =>
            edge < 1 || edge >= edges.Length
                ? long.MaxValue / 4
                : changes[edges[edge]].TimePs - changes[edges[edge - 1]].TimePs;
        return GapBefore(next) <= 2 * Math.Min(GapBefore(next - 1), GapBefore(next + 1));
    }
}
