using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Analog;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator;

/// <summary>
/// One or more chips, the wires to their host, and virtual time, in picoseconds from power-up.
/// At time 0, /CS, /RESET and /PWDN are high and the other inputs low. Use a bus from one thread at a time.
/// </summary>
public sealed class Ads1298Bus
{
    /// <summary>The most chips on one bus.</summary>
    public const int MostChips = 16;

    private readonly BusState _state;
    private readonly BusWires _wires;
    private readonly SpiMaster _master;

    /// <summary>Powers up chips that are alike but for their offsets, gain errors and noise. Only the first has the defects.</summary>
    public Ads1298Bus(ChipOptions? options = null, int chipCount = 1, ChipWiring wiring = ChipWiring.DaisyChain)
        : this(Alike(options ?? new(), chipCount), wiring) { }

    /// <summary>Powers up chips that differ; the first is nearest the host.</summary>
    public Ads1298Bus(IReadOnlyList<ChipOptions> chips, ChipWiring wiring)
    {
        ChipOptions.Require(chips.Count is >= 1 and <= MostChips, $"A bus holds 1 to {MostChips} chips.");
        foreach (ChipOptions options in chips)
        {
            options.Validate();
        }

        ChipOptions.Require(
            chips.All(options => options.Family == chips[0].Family),
            "The chips of a bus must all be of the ADS1298's family, or all of the ADS1299's."
        );
        Wiring = wiring;
        _state = new BusState(chips, wiring);
        _wires = new BusWires(_state);
        _master = new SpiMaster(_state, _wires);
        Chips = [.. _state.Chips.Select(core => new Ads1298Chip(core))];
    }

    /// <summary>Raised the first time that each rule is broken, unless it is waived or tolerated.</summary>
    public event Action<RuleViolation>? RuleBroken
    {
        add => _state.Rules.Broken += value;
        remove => _state.Rules.Broken -= value;
    }

    /// <summary>
    /// Set by a board that runs firmware. It is asked once for each broken rule, and says where in the source the firmware
    /// is, as in "at a.c:7, called from b.c:20", or gives null. That goes into the breach's message.
    /// </summary>
    internal Func<string?>? LocateFirmware
    {
        set => _state.Rules.Locate = value;
    }

    /// <summary>As <see cref="RuleBroken"/>, with the tolerated breaches too.</summary>
    internal event Action<RuleViolation>? RuleReported
    {
        add => _state.Rules.Reported += value;
        remove => _state.Rules.Reported -= value;
    }

    /// <summary>Raised for each command, register byte and control pin. Reading frames raises nothing.</summary>
    public event Action<DecodedCommand>? CommandDecoded
    {
        add => _state.CommandDecoded += value;
        remove => _state.CommandDecoded -= value;
    }

    /// <summary>Raised after each <see cref="Transfer"/> or <see cref="Exchange"/>.</summary>
    public event Action<BusTransfer>? Transferred;

    /// <summary>The chips, from the one nearest the host.</summary>
    public IReadOnlyList<Ads1298Chip> Chips { get; }

    /// <summary>The first, or only, chip.</summary>
    public Ads1298Chip Chip => Chips[0];

    /// <summary>How the chips are joined.</summary>
    public ChipWiring Wiring { get; }

    /// <summary>The time.</summary>
    public long NowPs => _state.NowPs;

    /// <summary>Left alone, no /DRDY changes before this time; <see cref="long.MaxValue"/> if none ever will.</summary>
    public long NextEventPs => _state.NextEventPs;

    /// <summary>How often the first chip's /DRDY has fallen, during transfers too: what an interrupt flag would latch.</summary>
    public long DrdyFallCount
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _state.Chips[0].Timer.FallCount;
    }

    /// <summary>The time of the connected source's first sample, once it is known.</summary>
    public long? SourceStartPs => _state.Source?.StartPs;

    /// <summary>The rules broken so far, in order.</summary>
    public IReadOnlyList<RuleViolation> Violations => _state.Rules.Violations;

    /// <summary>The broken rules that are milder than <see cref="ChipOptions.FailOn"/>: by default, advice.</summary>
    public IReadOnlyList<RuleViolation> ToleratedViolations => _state.Rules.Tolerated;

    /// <summary>The broken rules that <see cref="ChipOptions.AllowedRules"/> waives.</summary>
    public IReadOnlyList<RuleViolation> WaivedViolations => _state.Rules.Waived;

    /// <summary>All that are not waived, the gravest first, and then in the order of their first breach.</summary>
    internal IEnumerable<RuleViolation> ReportedViolations =>
        Violations.Concat(ToleratedViolations).OrderByDescending(violation => violation.Grade);

    internal BusState State => _state;

    /// <summary>Called between transfers when /DRDY may have changed. It may use the bus.</summary>
    internal Action? Interrupt { get; set; }

    internal long FastBytes => _master.FastBytes;

    internal bool? DrivenDout => _wires.Dout(afterDelay: true);

    /// <summary>Lets time pass. A time that has passed already does nothing.</summary>
    public void AdvanceTo(long timePs)
    {
        if (_state.TrySkipTo(timePs))
        {
            return;
        }

        for (long next = NextEventPs; Interrupt is not null && next <= timePs; next = NextEventPs)
        {
            _state.RunTo(next);
            Interrupt?.Invoke();
        }

        _state.RunTo(timePs);
    }

    /// <summary>Lets time pass.</summary>
    public void Sleep(TimeSpan duration) => AdvanceTo(After(duration));

    /// <summary>Runs to the next fall of a chip's /DRDY and returns true, or to <paramref name="limitPs"/> and returns false.</summary>
    public bool WaitForDrdy(long limitPs, int chip = 0)
    {
        ConversionTimer timer = _state.Chips[IndexOf(chip)].Timer;
        long falls = timer.FallCount;
        while (timer.FallCount == falls && NextEventPs is var nextPs && nextPs <= Math.Min(limitPs, Picoseconds.Latest))
        {
            AdvanceTo(nextPs);
        }

        if (timer.FallCount == falls)
        {
            AdvanceTo(Math.Min(limitPs, Picoseconds.Latest));
        }

        return timer.FallCount != falls;
    }

    /// <summary>Drives one of the chip's inputs, in no time. <paramref name="chip"/> picks the /CS of a cascade.</summary>
    public void SetPin(ChipPin pin, bool high, int chip = 0) => _wires.Set(pin, high, IndexOf(chip));

    /// <summary>The level on a pin, in no time. <paramref name="chip"/> picks a /DRDY or /CS.</summary>
    public bool ReadPin(ChipPin pin, int chip = 0) =>
        pin == ChipPin.Dout ? _wires.SampleDout() : _wires.Level(pin, IndexOf(chip));

    /// <summary>
    /// Clocks bytes, and leaves /CS alone. The first edge comes half a clock from now, and the time is then that of the last edge.
    /// <paramref name="miso"/> is empty or as long as <paramref name="mosi"/>, and may be the same memory.
    /// </summary>
    public void Transfer(ReadOnlySpan<byte> mosi, Span<byte> miso, in SpiFormat format)
    {
        Shift(mosi, miso, format);
        Interrupt?.Invoke();
    }

    /// <summary>A <see cref="Transfer"/> from /CS low to /CS high, with the waits around /CS that the datasheet demands.</summary>
    public void Exchange(ReadOnlySpan<byte> mosi, Span<byte> miso, in SpiFormat format, int chip = 0)
    {
        ChipClock clock = _state.Chips[IndexOf(chip)].Clock;
        _wires.Set(ChipPin.Sclk, format.IdlesHigh, chip);
        _wires.Set(ChipPin.Cs, false, chip);
        Shift(mosi, miso, format);
        _state.RunTo(NowPs + clock.FourCyclesPs);
        _wires.Set(ChipPin.Cs, true, chip);
        _state.RunTo(NowPs + clock.Ps(2));
        Interrupt?.Invoke();
    }

    /// <summary>Puts a source on the electrodes, with its first sample now.</summary>
    public void Connect(IElectrodeSource source) => Attach(source, NowPs);

    /// <summary>
    /// Puts a source on the electrodes, with its first sample at the next fall of /DRDY and that value held before it.
    /// The chips' noise starts afresh there, so boards that take different times to boot deliver the same samples.
    /// </summary>
    public void ConnectAtNextConversion(IElectrodeSource source) => Attach(source, null);

    /// <summary>Changes the master clock of every chip from now on; 0 stops it.</summary>
    public void SetClock(double hz)
    {
        ChipOptions.ValidateClock(hz);
        foreach (ChipCore chip in _state.Chips)
        {
            chip.SetClock(hz);
        }
    }

    /// <summary>Changes the voltage that the board feeds to VREFP from now on; 0 for none.</summary>
    public void SetExternalReference(double volts)
    {
        ChipOptions.Require(
            volts >= 0 && Chips.All(chip => volts <= chip.Options.AnalogSupplyVolts),
            "The external reference must be from 0 V to the analog supply."
        );
        foreach (ChipCore chip in _state.Chips)
        {
            chip.Analog.Reference.ExternalVolts = volts;
            chip.Analog.SettingsChanged();
        }
    }

    /// <summary>Takes every chip's reference away, internal or external, as a short on VREFP would; or gives it back.</summary>
    public void SetReferenceLost(bool lost)
    {
        foreach (ChipCore chip in _state.Chips)
        {
            chip.Analog.Reference.IsLost = lost;
        }
    }

    /// <summary>Damages SCLK, DIN or DOUT from now on; the default <see cref="LineFault"/> mends it.</summary>
    public void SetLineFault(ChipPin line, LineFault fault) => _wires.SetFault(line, fault);

    /// <summary>
    /// What DOUT will send while DIN stays low in mode 1 at a legal clock, until <see cref="NextEventPs"/> or the next tUPDATE:
    /// the rest of the selected chip's frame. Returns how many bytes, and 0 whenever that is not certain. It changes nothing.
    /// </summary>
    internal int Peek(Span<byte> bytes) =>
        _wires.AreSound
        && !_state.HasContention
        && Array.Find(_state.Chips, chip => chip.Port.Selected) is { Port.IsAtRest: true } selected
            ? selected.Decoder.PeekFrame(bytes)
            : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long After(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(duration, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(
            duration.Ticks,
            (Picoseconds.Latest - NowPs) / Picoseconds.PerTimeSpanTick,
            nameof(duration)
        );
        return NowPs + (duration.Ticks * Picoseconds.PerTimeSpanTick);
    }

    private static ChipOptions[] Alike(ChipOptions options, int count) =>
        [
            .. Enumerable
                .Range(0, Math.Clamp(count, 0, MostChips + 1))
                .Select(index => index == 0 ? options : options with { Defects = new() }),
        ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(int chip) => (uint)chip < (uint)_state.Chips.Length ? chip : throw NoSuchChip(nameof(chip));

    private ArgumentOutOfRangeException NoSuchChip(string parameter) =>
        new(parameter, $"The chips are 0 to {Chips.Count - 1}.");

    private void Shift(ReadOnlySpan<byte> mosi, Span<byte> miso, in SpiFormat format)
    {
        ChipOptions.Require(
            miso.IsEmpty || miso.Length == mosi.Length,
            "The buffers of a transfer must be equally long."
        );
        if (Transferred is null)
        {
            _master.Transfer(mosi, miso, format);
            return;
        }

        long startPs = NowPs;
        ReadOnlySpan<byte> sent = mosi.Overlaps(miso) ? mosi.ToArray() : mosi;
        Span<byte> received = miso.IsEmpty ? new byte[mosi.Length] : miso;
        _master.Transfer(sent, received, format);
        Transferred(
            new BusTransfer
            {
                StartPs = startPs,
                Sent = sent,
                Received = received,
            }
        );
    }

    private void Attach(IElectrodeSource source, long? startPs)
    {
        _state.Source = new SourceStream(source, [.. Chips.Select(chip => chip.ChannelCount)]) { StartPs = startPs };
        foreach (ChipCore chip in _state.Chips)
        {
            chip.Analog.Connect(_state.Source);
        }
    }
}
