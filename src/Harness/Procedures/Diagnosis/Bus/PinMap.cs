using EmgHil.Harness.Procedures.Diagnosis.Traces;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>Which of a capture's channels is which pin of the chip.</summary>
internal sealed class PinMap
{
    /// <summary>/CS, START and the host's data are taken to be low if they were not captured, and these high.</summary>
    private const Lines HighIfAbsent = Lines.Drdy | Lines.Reset | Lines.Pwdn;

    /// <summary>Longer than tUPDATE at any legal clock, which the emulator must see coming.</summary>
    private const long LookAheadPs = 10_000_000;

    private readonly List<(Lines Pin, int Channel)> _wires = [];

    public static IReadOnlyList<Lines> AllPins { get; } = Enum.GetValues<Lines>()[1..];

    public Lines Captured { get; private set; }

    public IReadOnlyList<(Lines Pin, int Channel)> Wires => _wires;

    public static string NameOf(Lines pin) => pin.ToString().ToLowerInvariant();

    public bool Has(Lines pin) => (Captured & pin) != 0;

    public bool Uses(int channel) => _wires.Any(wire => wire.Channel == channel);

    public void Add(Lines pin, int channel)
    {
        _wires.Add((pin, channel));
        Captured |= pin;
    }

    /// <summary>The first edge gives the levels at the start, and the last the time of the end; neither changes anything.</summary>
    public IEnumerable<Edge> Edges(IEnumerable<LevelChange> changes)
    {
        Queue<Edge> waiting = new();
        Queue<long> falls = new();
        Lines? before = null;
        long endPs = 0;
        Edge Release()
        {
            Edge edge = waiting.Dequeue();
            while (falls.TryPeek(out long fallPs) && fallPs < edge.TimePs)
            {
                falls.Dequeue();
            }

            return falls.TryPeek(out long nextPs) ? edge with { NextDrdyPs = nextPs } : edge;
        }

        foreach (LevelChange change in changes)
        {
            Lines high = HighIn(change.Levels);
            endPs = change.TimePs;
            if (high == before)
            {
                continue;
            }

            var edge = new Edge(change.TimePs, high, high ^ (before ?? high));
            before = high;
            waiting.Enqueue(edge);
            if (edge.Fell(Lines.Drdy))
            {
                falls.Enqueue(edge.TimePs);
            }

            while (waiting.Peek().TimePs < edge.TimePs - LookAheadPs)
            {
                yield return Release();
            }
        }

        waiting.Enqueue(new Edge(endPs, before ?? HighIfAbsent, Lines.None));
        while (waiting.Count > 0)
        {
            yield return Release();
        }
    }

    private Lines HighIn(ulong levels)
    {
        Lines high = HighIfAbsent & ~Captured;
        foreach ((Lines pin, int channel) in _wires)
        {
            high |= (levels >> channel & 1) != 0 ? pin : Lines.None;
        }

        return high;
    }
}
