namespace EmgHil.Harness.Boards.Faults;

/// <summary>What one strike of a fault destroyed, and so how many lost frames it can explain.</summary>
internal sealed class Harm(FaultTally cause, double fromSeconds)
{
    public FaultTally Cause => cause;

    public double FromSeconds => fromSeconds;

    /// <summary>Infinite while it goes on.</summary>
    public double ToSeconds { get; set; } = double.PositiveInfinity;

    /// <summary>Bytes that were lost or changed on the link.</summary>
    public long Bytes { get; set; }

    /// <summary>Line ends among those.</summary>
    public long Lines { get; set; }

    /// <summary>Places at which the host has to find the start of a record again.</summary>
    public long Breaks { get; set; }

    /// <summary>Conversions that the board was kept from reading.</summary>
    public long Frames { get; set; }

    /// <summary>Lost frames that have been put down to it.</summary>
    public long Spent { get; set; }

    public void Add(ReadOnlySpan<byte> bytes)
    {
        Bytes += bytes.Length;
        Lines += bytes.Count((byte)'\n');
    }
}

/// <summary>A time in which the board could not reach its chip.</summary>
internal sealed class Outage(FaultTally cause, double fromSeconds)
{
    public FaultTally Cause => cause;

    public double FromSeconds => fromSeconds;

    /// <summary>Infinite while it goes on.</summary>
    public double ToSeconds { get; set; } = double.PositiveInfinity;

    /// <summary>Whether the host has restarted the stream over it. Behind a slow link, it can do so long afterwards.</summary>
    public bool WasAnswered { get; set; }
}

/// <summary>What the faults of a run really did, and when, in seconds from the scenario's first sample.</summary>
internal sealed class FaultLog(IReadOnlyList<FaultTally> tallies)
{
    // Nothing reads the log of a board that is served for ever.
    private const int MostKept = 4096;

    private int _acting;
    private double _lastEndSeconds = double.NegativeInfinity;

    /// <summary>Raised as a fault strikes, or begins to hold.</summary>
    public event Action<FaultTally>? Struck;

    /// <summary>Raised when it has done its work, and the stream could be whole again.</summary>
    public event Action<FaultTally>? Ended;

    public IReadOnlyList<FaultTally> Tallies => tallies;

    /// <summary>The oldest first.</summary>
    public List<Harm> Harms { get; } = [];

    /// <summary>The oldest first.</summary>
    public List<Outage> Outages { get; } = [];

    /// <summary>Since when no fault has hindered the stream; infinite while one does.</summary>
    public double QuietSinceSeconds => _acting > 0 ? double.PositiveInfinity : _lastEndSeconds;

    /// <summary>When bytes on the link were last lost or changed.</summary>
    public double LinkHarmedSeconds { get; set; } = double.NegativeInfinity;

    public void Strike(FaultTally tally)
    {
        tally.Struck++;
        _acting += tally.Effect == FaultEffect.Drift ? 0 : 1;
        Struck?.Invoke(tally);
    }

    public void End(FaultTally tally, double seconds)
    {
        if (tally.Effect != FaultEffect.Drift)
        {
            _acting--;
            _lastEndSeconds = seconds;
        }

        Ended?.Invoke(tally);
    }

    /// <summary>Ends all that still act. The stream owes them no recovery, so <see cref="Ended"/> is not raised.</summary>
    public void Cease(double seconds)
    {
        _lastEndSeconds = _acting > 0 ? seconds : _lastEndSeconds;
        _acting = 0;
    }

    public Harm BeginHarm(FaultTally cause, double seconds)
    {
        if (Harms.Count == MostKept)
        {
            Harm oldest = Harms[0];
            Harm heir = Harms[1];
            heir.Bytes += oldest.Bytes;
            heir.Lines += oldest.Lines;
            heir.Breaks += oldest.Breaks;
            heir.Frames += oldest.Frames;
            heir.Spent += oldest.Spent;
            Harms.RemoveAt(0);
        }

        Harms.Add(new Harm(cause, seconds));
        return Harms[^1];
    }

    public Outage BeginOutage(FaultTally cause, double seconds)
    {
        if (Outages.Count == MostKept)
        {
            // The oldest stays, since it began the silence that is still to be explained.
            Outages.RemoveAt(1);
        }

        Outages.Add(new Outage(cause, seconds));
        return Outages[^1];
    }
}
