using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.FirmwareHost.Running;

/// <summary>Does on the bus what the firmware does to its pins, and tells it as much of the chip's future as is certain.</summary>
internal sealed class ChipSide
{
    private readonly Ads1298Bus _bus;
    private readonly Wiring _wiring;
    private readonly Observations? _observations;
    private readonly bool _readsDout;
    private readonly byte[] _received = new byte[SketchProcess.LongestPayload];
    private readonly byte[] _preview = new byte[Answer.LongestPreview];
    private long _fallsSeen,
        _fallsHidden,
        _fallsToHide;
    private bool _hidesThisLow;
    private readonly HashSet<int> _everDriven = [];
    private (ChipLine Line, long SincePs)? _firstLow;

    public ChipSide(Ads1298Bus bus, Wiring wiring, Observations? observations = null)
    {
        _bus = bus;
        _wiring = wiring;
        _observations = observations;
        _readsDout = wiring.Lines.Values.Any(line => line.Pin == ChipPin.Dout);
        if (
            wiring
                .Lines.Values.Concat(wiring.Tied.Keys)
                .FirstOrDefault(line =>
                    line.Chip > 0 && (line.Chip >= bus.Chips.Count || bus.Wiring != ChipWiring.Cascade)
                ) is
            { } extra
        )
        {
            throw new FirmwareInputException(
                $"the pin {extra.Name} needs a cascade of {extra.Chip + 1} chips. Describe one under a scenario's 'chip', or remove the pin."
            );
        }

        foreach ((ChipLine line, bool high) in wiring.Tied)
        {
            bus.SetPin(line.Pin, high, line.Chip);
        }
    }

    public bool IsDoutHigh => _readsDout && _bus.ReadPin(ChipPin.Dout);

    public long PreviewUntilPs => Math.Min(_bus.NextEventPs, FirstChip.Timer.NextUpdatePs);

    private ChipCore FirstChip => _bus.State.Chips[0];

    /// <param name="pin">The microcontroller's.</param>
    /// <param name="high">Null when it is no longer driven.</param>
    /// <param name="defersFirstLow">Only for a board that moves the bus on by <see cref="AdvanceTo"/>, which says why.</param>
    public void Drive(int pin, bool? high, bool defersFirstLow = false)
    {
        ChipLine line = _wiring.Lines[pin];
        _observations?.Drove(pin);
        if (defersFirstLow && _everDriven.Add(pin) && high == false && line.Pin is ChipPin.Reset or ChipPin.Pwdn)
        {
            _firstLow = (line, _bus.NowPs);
            return;
        }

        _bus.SetPin(line.Pin, high ?? line.IdlesHigh, line.Chip);
    }

    /// <summary>
    /// Until a pin becomes an output its level is unknown, and is only taken for high. So the moment of low between making it
    /// an output and raising it is no pulse that the firmware meant, and the chip sees that low only once it has lasted.
    /// </summary>
    public void AdvanceTo(long timePs)
    {
        const long ShortestPulsePs = 976_000;
        if (_firstLow is { } low && timePs - low.SincePs < ShortestPulsePs)
        {
            return;
        }

        SettleFirstLow();

        // A byte that a DMA engine shifts is handed over at its start, so the bus can be that much ahead of the processor.
        _bus.AdvanceTo(Math.Max(timePs, _bus.NowPs));
    }

    /// <summary>As <see cref="AdvanceTo"/>, for something that the firmware does to the chip at that time.</summary>
    public void PrepareFor(long timePs, int? raisedPin)
    {
        AdvanceTo(timePs);
        if (raisedPin is int pin && _firstLow?.Line == _wiring.Lines[pin])
        {
            _firstLow = null;
        }

        SettleFirstLow();
        AdvanceTo(timePs);
    }

    public ReadOnlySpan<byte> Transfer(ReadOnlySpan<byte> sent, SpiTiming timing)
    {
        _observations?.UsedSpi = true;
        _observations?.SelectedChip = _observations.SelectedChip || !_bus.ReadPin(ChipPin.Cs);
        _bus.State.Unselected.IsOnlyDevice = _observations?.SelectsOnlyTheChip == true;
        Span<byte> received = _received.AsSpan(0, sent.Length);

        // The bus rounds half a clock up to a whole picosecond, and must arrive at the firmware's.
        double sclkHz = 0.5e12 / ((timing.BytePs / 16) - 0.5);
        _bus.Transfer(sent, received, new SpiFormat(sclkHz, (int)timing.Mode, timing.LsbFirst != 0, timing.GapPs));
        return received;
    }

    /// <summary>The rest of the frame being read, so that firmware which reads it byte by byte asks only once.</summary>
    public ReadOnlySpan<byte> Preview(SpiTiming timing)
    {
        bool isLegal =
            timing is { Mode: 1, LsbFirst: 0 }
            && timing.BytePs >= 8 * SerialLimits.At(FirstChip.Options.DigitalSupplyVolts).PeriodPs;
        return _preview.AsSpan(0, isLegal ? _bus.Peek(_preview) : 0);
    }

    /// <summary>For a program that starts only when Linux has booted.</summary>
    public void SkipPowerUp()
    {
        foreach (ChipCore chip in _bus.State.Chips)
        {
            chip.Power.TakeAsLongPowered();
        }
    }

    public void HideFalls(int count)
    {
        CountFalls();
        _fallsToHide += count;
    }

    public DrdyOutlook LookAtDrdy()
    {
        CountFalls();
        bool isHigh = _hidesThisLow || _bus.ReadPin(ChipPin.Drdy);
        (long edgePs, long knownPs) =
            _hidesThisLow || _fallsToHide > 0 ? (Answer.Never, _bus.NextEventPs) : NextTwoEdges();
        return new(
            _fallsSeen - _fallsHidden,
            isHigh ? 1 : 0,
            Math.Min(edgePs, Answer.Never),
            Math.Min(knownPs, Answer.Never)
        );
    }

    private void SettleFirstLow()
    {
        if (_firstLow is { } low)
        {
            _firstLow = null;
            _bus.SetPin(low.Line.Pin, false, low.Line.Chip);
        }
    }

    // Knowing the second spares the firmware a question when the first comes.
    private (long EdgePs, long KnownPs) NextTwoEdges()
    {
        ConversionTimer timer = FirstChip.Timer;
        long secondPs = timer.DrdyHigh && timer.IsStreaming ? timer.NextUpdatePs + timer.PeriodPs : timer.NextFallPs;
        return (
            timer.NextEventPs,
            Math.Min(secondPs, Math.Min(FirstChip.Port.CommitPs, FirstChip.Power.ResetTakesHoldPs))
        );
    }

    private void CountFalls()
    {
        long falls = _bus.DrdyFallCount - _fallsSeen,
            hidden = Math.Min(falls, _fallsToHide);
        _hidesThisLow = falls > 0 ? hidden == falls : _hidesThisLow;
        _fallsSeen = _fallsSeen + falls;
        _fallsHidden = _fallsHidden + hidden;
        _fallsToHide = _fallsToHide - hidden;
    }
}
