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

    private readonly List<FaultSection> _holding = [];
    private readonly Dictionary<ChipPin, LineFault> _lines = [];
    private bool _ceased;

    /// <summary>Raised as a fault strikes, or begins to hold.</summary>
    public event Action<FaultSection>? Began;

    /// <summary>Raised when a fault has done its work, and the stream could be whole again.</summary>
    public event Action? Ended;

    /// <summary>The share by which the clock is off now.</summary>
    public double ClockError { get; private set; }

    /// <summary>The chip's rules that a fault breaks whatever the board does.</summary>
    public static IEnumerable<string> RulesBrokenBy(FaultSection fault) =>
        fault switch
        {
            { MissDrdy: not null } => ["missed-frame"],
            { ChipReset: not null } => ["not-converting"],
            { SpiStuck: StuckLine.DinHigh } => ["din-not-low"],
            { SpiStuck: StuckLine.SclkLow or StuckLine.SclkHigh } => ["missed-frame", "cs-mid-frame", "partial-byte"],
            _ => [],
        };

    public void Start(long originPs)
    {
        simulation.Damage.Done += OnDamageDone;
        foreach ((int position, FaultSection fault) in faults.Index().Where(entry => !entry.Item.IsAtElectrode))
        {
            ScheduleNext(fault, fault.TimesSeconds(seed, position).GetEnumerator(), originPs);
        }
    }

    public void Cease()
    {
        _ceased = true;
        _holding.Clear();
        ApplyStates();
        simulation.Damage.Cease(simulation.NowPs);
        simulation.Damage.Done -= OnDamageDone;
    }

    private void OnDamageDone() => Ended?.Invoke();

    private void ScheduleNext(FaultSection fault, IEnumerator<double> times, long originPs)
    {
        if (times.MoveNext() && times.Current <= SignalSynth.SignalSource.LongestSeconds)
        {
            simulation.Schedule(originPs + new Duration(times.Current).Picoseconds, () =>
            {
                if (!_ceased)
                {
                    Begin(fault);
                    ScheduleNext(fault, times, originPs);
                }
            });
        }
    }

    private void Begin(FaultSection fault)
    {
        Began?.Invoke(fault);
        Duration? length = fault.IsState ? fault.For : fault.Stall ?? fault.Unplug;
        if (fault.IsState || length is not null)
        {
            _holding.Add(fault);
            ApplyStates();
        }
        else
        {
            Strike(fault);
        }

        if (length is { } lasting)
        {
            simulation.Schedule(simulation.NowPs + lasting.Picoseconds, () =>
            {
                if (_holding.Remove(fault))
                {
                    ApplyStates();
                    Ended?.Invoke();
                }
            });
        }
    }

    private void Strike(FaultSection fault)
    {
        WireDamage wire = simulation.Damage;
        Action strike = fault switch
        {
            { DropBytes: { } count } => () => wire.DamageBytes(Damage.Drop, count),
            { FlipBytes: { } count } => () => wire.DamageBytes(Damage.Flip, count),
            { InsertBytes: { } count } => () => wire.DamageBytes(Damage.Insert, count),
            { RepeatBytes: { } count } => () => wire.DamageBytes(Damage.Repeat, count),
            { ReorderBytes: { } count } => () => wire.DamageBytes(Damage.Reorder, count),
            { DropPackets: { } count } => () => wire.DamagePackets(Damage.Drop, count),
            { FlipPackets: { } count } => () => wire.DamagePackets(Damage.Flip, count),
            { InsertPackets: { } count } => () => wire.DamagePackets(Damage.Insert, count),
            { RepeatPackets: { } count } => () => wire.DamagePackets(Damage.Repeat, count),
            { ReorderPackets: { } count } => () => wire.DamagePackets(Damage.Reorder, count),
            { MissDrdy: { } count } => () => missDrdy(count),
            _ => bus!.Chips[fault.ChipReset!.Value - 1].InjectReset,
        };
        strike();
        if ((fault.MissDrdy ?? fault.ChipReset) is not null)
        {
            Ended?.Invoke();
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
        if (clockError != ClockError)
        {
            ClockError = clockError;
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
}
