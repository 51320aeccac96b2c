using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Rules;
using static EmgHil.Ads1298Emulator.Timing.Picoseconds;

namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>A byte as it arrived on DIN.</summary>
/// <param name="Value">Its bits.</param>
/// <param name="BeganPs">Its first clock edge.</param>
/// <param name="SeventhFallPs">When a one-byte command is decoded (9.5.2).</param>
/// <param name="EndedPs">Its last falling edge.</param>
/// <param name="Lost">A breach of timing has cost it, in strict mode.</param>
internal readonly record struct ReceivedByte(byte Value, long BeganPs, long SeventhFallPs, long EndedPs, bool Lost);

/// <summary>/CS, SCLK, DIN and DOUT, edge by edge (datasheet 7.6, 9.5.1): gathers bytes for the decoder, and checks their timing.</summary>
internal sealed class SerialInterface(ChipCore chip)
{
    private readonly SerialLimits _limits = SerialLimits.At(chip.Options.DigitalSupplyVolts);
    private long _csRosePs = LongAgo,
        _csFellPs = LongAgo,
        _rosePs = LongAgo,
        _fellPs = LongAgo,
        _beganPs,
        _seventhFallPs,
        _doutValidPs;
    private bool _sclkHigh,
        _clocked,
        _begun,
        _beganReady,
        _spoiled,
        _doutBefore;
    private int _bits,
        _bitCount;
    private ReceivedByte _pending;

    public bool Selected { get; private set; }

    /// <summary>The bit that was shifted out last.</summary>
    public bool Dout { get; private set; }

    /// <summary>In strict mode a byte acts only once /CS can no longer rise too early for it; this is when.</summary>
    public long CommitPs { get; private set; } = Never;

    /// <summary>The host clocks in the wrong mode or bit order. Whatever else then goes wrong follows from that, and is not reported.</summary>
    public bool IsGarbled { get; set; }

    public bool IsInsideByte => _begun;

    /// <summary>Ready for a new byte, with none pending.</summary>
    public bool IsAtRest => !_begun && chip.Power.IsReady && CommitPs == Never;

    // In RDATAC, DOUT mirrors /DRDY before a frame's first clock, and again once the host has finished with it (9.5.1.4).
    private bool MirrorsDrdy =>
        !_begun
        && chip.Decoder.Continuous
        && chip.NowPs > _fellPs
        && (chip.Output.Position == 0 || (ClockRests && !chip.Reads.ExpectsMore));

    public bool ClockRests =>
        chip.NowPs - _fellPs > chip.Clock.FourCyclesPs + (4 * Math.Clamp(_fellPs - _rosePs, 0, PerSecond));

    /// <summary>The level on the pin now, or once its delay after SCLK rose has passed.</summary>
    public bool DoutPin(bool afterDelay) =>
        chip.Power.WhyHalted is null
        && (
            !afterDelay && chip.NowPs < _doutValidPs ? _doutBefore
            : MirrorsDrdy ? chip.Timer.DrdyHigh
            : Dout
        );

    public void SetSelected(bool selected)
    {
        if (selected)
        {
            Select();
        }
        else
        {
            Deselect();
        }

        Selected = selected;
        IsGarbled = false;
    }

    public void Reset()
    {
        _bits = 0;
        _bitCount = 0;
        _begun = false;
        _spoiled = false;
        Dout = false;
        CommitPs = Never;
        _doutValidPs = 0;
        chip.Decoder.Abandon();
    }

    public void SclkRose(bool daisyIn)
    {
        _sclkHigh = true;
        if (!Selected)
        {
            return;
        }

        BeginByte();
        if (!_clocked)
        {
            Check(
                RuleBook.CsSetup,
                "the time from /CS low to the first SCLK edge",
                chip.NowPs - _csFellPs,
                _limits.CsSetupPs
            );
        }

        bool tooFast =
            Check(RuleBook.SclkTooFast, "SCLK's period", chip.NowPs - _rosePs, _limits.PeriodPs)
            || Check(RuleBook.SclkTooFast, "SCLK's low time", chip.NowPs - _fellPs, _limits.PulsePs);
        _rosePs = chip.NowPs;
        _clocked = true;
        _doutBefore = Dout;
        _doutValidPs = chip.NowPs + (tooFast && chip.Strict ? _limits.PeriodPs : _limits.DoutValidPs);
        Dout = chip.Decoder.NextBit(_bitCount, daisyIn);
    }

    public void SclkFell(bool din, long dinChangedPs)
    {
        _sclkHigh = false;
        ClearDrdy();
        if (!Selected)
        {
            return;
        }

        BeginByte();
        if (!_clocked && _beganReady)
        {
            chip.Break(RuleBook.SpiMode)?.Say($"SCLK was high when /CS fell, so its first edge is a falling one");
        }

        Check(RuleBook.SclkTooFast, "SCLK's high time", chip.NowPs - _rosePs, _limits.PulsePs);
        CheckDin("setup time before", chip.NowPs - dinChangedPs, _limits.DinSetupPs);
        _fellPs = chip.NowPs;
        _clocked = true;
        _bits = (_bits << 1) | (din ? 1 : 0);
        _seventhFallPs = ++_bitCount == 7 ? chip.NowPs : _seventhFallPs;
        if (_bitCount < 8)
        {
            return;
        }

        _pending = new ReceivedByte((byte)_bits, _beganPs, _seventhFallPs, chip.NowPs, _spoiled && chip.Strict);
        _bits = 0;
        _bitCount = 0;
        _begun = false;
        _spoiled = false;
        if (chip.Strict && (_pending.Value != 0 || chip.Decoder.IsWriting))
        {
            CommitPs = chip.NowPs + chip.Clock.FourCyclesPs;
        }
        else
        {
            chip.Decoder.Take(_pending);
        }
    }

    public void DinChanged()
    {
        if (
            Selected
            && _clocked
            && !_sclkHigh
            && CheckDin("hold time after", chip.NowPs - _fellPs, _limits.DinHoldPs)
            && !_begun
        )
        {
            _spoiled = false;
            _pending = _pending with { Lost = chip.Strict };
        }
    }

    public void Commit()
    {
        if (CommitPs != Never)
        {
            // Nothing has happened in the chip since, so the byte can act at the time of its own last edge.
            long nowPs = chip.NowPs;
            CommitPs = Never;
            chip.Bus.SkipTo(_pending.EndedPs);
            chip.Decoder.Take(_pending);
            chip.Bus.SkipTo(nowPs);
        }
    }

    /// <summary>Whether a run of zeros meets every limit, and ends before anything else happens in the chip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanShift(in ZeroRun run) =>
        run.EndPs < Math.Min(chip.NextEventPs, chip.Timer.NextUpdatePs)
        && (
            !Selected
            || (
                IsAtRest
                && chip.Decoder.CanShift(run)
                && run.HalfClockPs >= Math.Max(_limits.PeriodPs / 2, _limits.DoutValidPs)
                && run.FirstRisePs - _rosePs >= _limits.PeriodPs
            )
        );

    /// <summary>Does what the edges of a run would do to the pins. <paramref name="bytes"/> holds DAISY_IN, and gets DOUT.</summary>
    public void Shift(in ZeroRun run, Span<byte> bytes)
    {
        ClearDrdy();
        if (Selected)
        {
            chip.Decoder.ShiftOut(bytes);
            _rosePs = run.EndPs - run.HalfClockPs;
            _fellPs = run.EndPs;
            _clocked = true;
            _beganReady = true;
            Dout = (bytes[^1] & 1) != 0;
        }
    }

    private void ClearDrdy()
    {
        if (!chip.Timer.DrdyHigh)
        {
            chip.Timer.RaiseDrdy();
            chip.Reads.DrdyCleared(byOtherTraffic: !Selected);
        }
    }

    private void BeginByte()
    {
        Commit();

        // Stray edges from pins being set up do not outlast the power-on reset.
        if (
            _begun
            && !_beganReady
            && _beganPs < chip.Power.PowerOnEndPs
            && chip.NowPs - Math.Max(_rosePs, _fellPs) > PerMillisecond
        )
        {
            Reset();
        }

        if (!_begun)
        {
            _begun = true;
            _beganPs = chip.NowPs;
            _beganReady = chip.Power.IsReady;
        }
    }

    private void Select()
    {
        long highPs = chip.NowPs - _csRosePs,
            neededPs = chip.Clock.Ps(2);
        bool tooShort = _clocked && chip.Power.IsReady && chip.Bus.IsShorter(highPs, neededPs);
        if (tooShort)
        {
            chip.BreakTiming(RuleBook.CsHighTime)
                ?.Say($"/CS was high for {Format(highPs)}, and needs 2 tCLK = {Format(neededPs)}");
        }

        _csFellPs = chip.NowPs;
        _clocked = false;
        if (!(tooShort && chip.Strict))
        {
            Reset();
        }
    }

    private void Deselect()
    {
        _csRosePs = chip.NowPs;
        long holdPs = chip.NowPs - _fellPs;
        if (_clocked && _beganReady && chip.Bus.IsShorter(holdPs, chip.Clock.FourCyclesPs))
        {
            string loss = CommitPs == Never ? "" : $"; the last byte, {_pending.Value:X2}h, is lost";
            chip.Break(RuleBook.CsHold, CommitPs == Never ? RuleGrade.Limit : RuleGrade.Fault)
                ?.Say(
                    $"/CS rose {Format(holdPs)} after the last SCLK edge, and must wait 4 tCLK = {Format(chip.Clock.FourCyclesPs)}{loss}"
                );
            _pending = _pending with { Lost = true };
        }

        Commit();
        if (_bitCount > 0 && _beganReady)
        {
            chip.Decoder.TakePartial(
                _bitCount,
                new ReceivedByte((byte)(_bits << (8 - _bitCount)), _beganPs, _seventhFallPs, _fellPs, chip.Strict)
            );
        }

        chip.Decoder.Deselected();
    }

    private bool CheckDin(string which, long actualPs, long limitPs)
    {
        bool breached = _beganReady && chip.Bus.IsShorter(actualPs, limitPs);
        if (breached)
        {
            _spoiled = true;
            chip.BreakTiming(RuleBook.DinTiming)
                ?.Say($"DIN's {which} SCLK fell was {Format(actualPs)}, and must be at least {Format(limitPs)}");
        }

        return breached;
    }

    private bool Check(Rule rule, string what, long actualPs, long limitPs)
    {
        bool breached = _beganReady && chip.Bus.IsShorter(actualPs, limitPs);
        if (breached)
        {
            _spoiled = true;
            chip.BreakTiming(rule)
                ?.Say(
                    $"{what} was {Format(actualPs)}, and must be at least {Format(limitPs)} at DVDD = {chip.Options.DigitalSupplyVolts} V"
                );
        }

        return breached;
    }
}
