using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Faults;

/// <summary>Carries out the faults of the link, the SPI bus and the chip, at their times. A physical board has no bus to reach, and gets the link's alone.</summary>
internal sealed class FaultInjector(
    IReadOnlyList<FaultSection> faults,
    long seed,
    Simulation simulation,
    Ads1298Bus? bus,
    Action<int> missDrdy
)
{
    private const long SlowReadIntervalPs = 50_000_000_000;

    /// <summary>After this long without DRDY, a board may take its chip for lost and set it up again.</summary>
    private const double LongMissSeconds = 0.02;

    /// <summary>The link's buffer can still overflow for this long after a fault, while the host opens the port again.</summary>
    private const double AftermathSeconds = 0.1;

    private readonly List<FaultSection> _holding = [];
    private readonly Dictionary<ChipPin, LineFault> _lines = [];
    private readonly HashSet<FaultTally> _damaging = [];
    private readonly List<Harm> _linkHolds = [];
    private readonly List<Action> _afterMisses = [];
    private Harm? _lastLinkHold;
    private long _originPs;
    private long _readsToMiss;
    private double _untilSeconds;
    private double _clockError;
    private bool _ceased;

    /// <summary>Raised when a fault's time has come.</summary>
    public event Action<FaultSection>? Began;

    public FaultLog Log { get; } = new([.. faults.Select(fault => new FaultTally(fault))]);

    private double NowSeconds => (simulation.NowPs - _originPs) / 1e12;

    /// <summary>The chip's rules that a fault breaks whatever the board does.</summary>
    public static IEnumerable<string> RulesBrokenBy(FaultSection fault) =>
        fault switch
        {
            { MissDrdy: not null } => ["missed-frame"],
            { SchedulingDelay: not null } => ["missed-frame", "torn-frame", "read-in-update"],
            { ChipReset: not null } => ["not-converting"],
            { SpiStuck: StuckLine.DinHigh } => ["din-not-low"],
            { SpiStuck: StuckLine.SclkLow or StuckLine.SclkHigh } => ["missed-frame", "cs-mid-frame", "partial-byte"],
            _ => [],
        };

    /// <param name="originPs">The time of the scenario's first sample.</param>
    /// <param name="untilSeconds">No fault begins after this.</param>
    public void Start(long originPs, double untilSeconds = SignalSynth.SignalSource.LongestSeconds)
    {
        _originPs = originPs;
        _untilSeconds = untilSeconds;
        simulation.Link.Lost += OnLinkLost;
        foreach (
            (int position, FaultTally tally) in Log.Tallies.Index().Where(entry => !entry.Item.Fault.IsAtElectrode)
        )
        {
            ScheduleNext(tally, tally.Fault.TimesSeconds(seed, position).GetEnumerator());
        }
    }

    public void Cease()
    {
        _ceased = true;
        _holding.Clear();
        ApplyStates();
        simulation.Damage.Cease(simulation.NowPs);
        Log.Cease(NowSeconds);
        _linkHolds.ForEach(hold => hold.ToSeconds = NowSeconds + AftermathSeconds);
        simulation.Schedule(simulation.NowPs + new Duration(AftermathSeconds).Picoseconds, () =>
            simulation.Link.Lost -= OnLinkLost
        );
    }

    private void ScheduleNext(FaultTally tally, IEnumerator<double> times)
    {
        if (times.MoveNext() && times.Current <= _untilSeconds)
        {
            simulation.Schedule(_originPs + new Duration(times.Current).Picoseconds, () =>
            {
                if (!_ceased)
                {
                    Begin(tally);
                    ScheduleNext(tally, times);
                }
            });
        }
    }

    private void Begin(FaultTally tally)
    {
        FaultSection fault = tally.Fault;
        tally.Scheduled++;
        Began?.Invoke(fault);
        if (tally.Effect == FaultEffect.Damage)
        {
            BeginDamage(tally);
        }
        else if (fault.MissDrdy is { } count)
        {
            MissReads(tally, count);
        }
        else if (fault.SchedulingDelay is { } delay)
        {
            DelayProgram(tally, delay);
        }
        else if (fault.ChipReset is { } chip)
        {
            Log.Strike(tally);
            Log.BeginOutage(tally, NowSeconds).ToSeconds = NowSeconds;
            bus!.Chips[chip - 1].InjectReset();
            Log.End(tally, NowSeconds);
        }
        else
        {
            Hold(tally);
        }
    }

    // A time that comes while the entry's last damage is still under way joins it. Otherwise damage would pile up, and outlast its `for`.
    private void BeginDamage(FaultTally tally)
    {
        if (!_damaging.Add(tally))
        {
            return;
        }

        (Damage kind, int count, bool wholePackets) = tally.Fault switch
        {
            { DropBytes: { } bytes } => (Damage.Drop, bytes, false),
            { FlipBytes: { } bytes } => (Damage.Flip, bytes, false),
            { InsertBytes: { } bytes } => (Damage.Insert, bytes, false),
            { RepeatBytes: { } bytes } => (Damage.Repeat, bytes, false),
            { ReorderBytes: { } bytes } => (Damage.Reorder, bytes, false),
            { DropPackets: { } packets } => (Damage.Drop, packets, true),
            { FlipPackets: { } packets } => (Damage.Flip, packets, true),
            { InsertPackets: { } packets } => (Damage.Insert, packets, true),
            { RepeatPackets: { } packets } => (Damage.Repeat, packets, true),
            _ => (Damage.Reorder, tally.Fault.ReorderPackets!.Value, true),
        };

        // What is put among the board's writes can split a record each time; the rest is one stretch of damage.
        var strike = new DamageStrike(this, tally, breaksEachTime: wholePackets && kind != Damage.Drop);
        if (wholePackets)
        {
            simulation.Damage.DamagePackets(kind, count, strike);
        }
        else
        {
            simulation.Damage.DamageBytes(kind, count, strike);
        }
    }

    private void MissReads(FaultTally tally, int count)
    {
        if (_readsToMiss == 0)
        {
            bus!.Chip.Converted += OnMissedConversion;
        }

        _readsToMiss += count;
        Log.Strike(tally);
        Harm harm = Log.BeginHarm(tally, NowSeconds);

        // One more, for a conversion that was waiting to be read.
        harm.Frames = count + 1;
        Outage? outage =
            _readsToMiss / bus!.Chip.SampleRateHz > LongMissSeconds ? Log.BeginOutage(tally, NowSeconds) : null;
        _afterMisses.Add(() =>
        {
            harm.ToSeconds = NowSeconds;
            outage?.ToSeconds = NowSeconds;
            Log.End(tally, NowSeconds);
        });
        missDrdy(count);
    }

    private void DelayProgram(FaultTally tally, Duration delay)
    {
        Log.Strike(tally);
        Harm harm = Log.BeginHarm(tally, NowSeconds);

        // Two more: a conversion that was waiting to be read, and one that a late read tears.
        harm.Frames = (long)(delay.Seconds * bus!.Chip.SampleRateHz) + 2;
        Outage? outage = delay.Seconds > LongMissSeconds ? Log.BeginOutage(tally, NowSeconds) : null;
        simulation.HoldBoard(delay.Picoseconds);
        simulation.Schedule(simulation.NowPs + delay.Picoseconds, () =>
        {
            harm.ToSeconds = NowSeconds;
            outage?.ToSeconds = NowSeconds;
            Log.End(tally, NowSeconds);
        });
    }

    private void OnMissedConversion(Conversion conversion)
    {
        if (--_readsToMiss == 0)
        {
            bus!.Chip.Converted -= OnMissedConversion;
            _afterMisses.ForEach(end => end());
            _afterMisses.Clear();
        }
    }

    private void Hold(FaultTally tally)
    {
        FaultSection fault = tally.Fault;
        Log.Strike(tally);
        bool isOnLink = tally.Effect is FaultEffect.LinkDown or FaultEffect.Throttle;
        Harm? harm = isOnLink || tally.Effect == FaultEffect.Noise ? Log.BeginHarm(tally, NowSeconds) : null;
        Outage? outage = tally.Effect == FaultEffect.Outage ? Log.BeginOutage(tally, NowSeconds) : null;
        if (isOnLink)
        {
            _linkHolds.Add(harm!);
        }

        _holding.Add(fault);
        ApplyStates();
        if ((fault.Stall ?? fault.Unplug ?? fault.For) is not { } length)
        {
            return;
        }

        simulation.Schedule(simulation.NowPs + length.Picoseconds, () =>
        {
            if (!_holding.Remove(fault))
            {
                return;
            }

            ApplyStates();
            outage?.ToSeconds = NowSeconds;
            harm?.ToSeconds = NowSeconds + (isOnLink ? AftermathSeconds : 0);
            if (isOnLink)
            {
                _linkHolds.Remove(harm!);
                _lastLinkHold = harm;
            }

            Log.End(tally, NowSeconds);
        });
    }

    private void OnLinkLost(ReadOnlySpan<byte> bytes, bool isNewBreak)
    {
        Harm? harm = _linkHolds.FindLast(hold => hold.Cause.Fault.Unplug is not null)
            ?? _linkHolds.FindLast(hold => hold.Cause.Effect == FaultEffect.LinkDown)
            ?? _linkHolds.LastOrDefault()
            ?? _lastLinkHold;
        if (harm is not null && NowSeconds <= harm.ToSeconds)
        {
            harm.Breaks += isNewBreak || harm.Bytes == 0 ? 1 : 0;
            harm.Add(bytes);
            Log.LinkHarmedSeconds = NowSeconds;
        }
    }

    // Worked out afresh from all that hold, so that the end of one fault does not undo another that overlaps it.
    private void ApplyStates()
    {
        LinkBuffer link = simulation.Link;
        link.BytesPerSecond = _holding.Min(fault => fault.SlowReader ?? (fault.Baud / 10.0)) ?? double.PositiveInfinity;
        link.BurstIntervalPs = _holding.Max(fault =>
            fault.SlowReader is null ? fault.Bursty?.Picoseconds : SlowReadIntervalPs
        ) ?? 0;
        link.IsStalled = _holding.Any(fault => fault.Stall is not null);
        link.IsPlugged = _holding.All(fault => fault.Unplug is null);

        SetLine(
            ChipPin.Dout,
            StuckLine.DoutLow,
            StuckLine.DoutHigh,
            _holding.Max(fault => fault.SpiNoise?.Fraction) ?? 0
        );
        SetLine(ChipPin.Din, StuckLine.DinLow, StuckLine.DinHigh, 0);
        SetLine(ChipPin.Sclk, StuckLine.SclkLow, StuckLine.SclkHigh, 0);

        double clockError = _holding.LastOrDefault(fault => fault.ClockDrift is not null)?.ClockDrift!.Value.Fraction
            ?? 0;
        if (clockError != _clockError)
        {
            _clockError = clockError;
            bus!.SetClock(bus.Chip.Options.ClockHz * (1 + clockError));
        }
    }

    private void SetLine(ChipPin line, StuckLine low, StuckLine high, double errorRate)
    {
        StuckLine? stuck = _holding.LastOrDefault(fault => fault.SpiStuck == low || fault.SpiStuck == high)?.SpiStuck;
        var state = new LineFault(stuck is null ? null : stuck == high, errorRate);
        if (state != _lines.GetValueOrDefault(line))
        {
            bus!.SetLineFault(line, _lines[line] = state);
        }
    }

    private sealed class DamageStrike(FaultInjector injector, FaultTally tally, bool breaksEachTime) : IDamageWatcher
    {
        private Harm? _harm;

        public void OnHit(ReadOnlySpan<byte> harmed)
        {
            if (_harm is null)
            {
                _harm = injector.Log.BeginHarm(tally, injector.NowSeconds);
                injector.Log.Strike(tally);
            }

            _harm.Breaks = breaksEachTime ? _harm.Breaks + 1 : 1;
            _harm.Add(harmed);
            injector.Log.LinkHarmedSeconds = injector.NowSeconds;
        }

        public void OnDone()
        {
            _harm!.ToSeconds = injector.NowSeconds;
            injector._damaging.Remove(tally);
            injector.Log.End(tally, injector.NowSeconds);
        }
    }
}
