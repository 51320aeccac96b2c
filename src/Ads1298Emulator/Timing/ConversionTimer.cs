using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Rules;
using static EmgHil.Ads1298Emulator.Timing.Picoseconds;

namespace EmgHil.Ads1298Emulator.Timing;

/// <summary>When conversions happen, and the /DRDY pin (datasheet 9.4.1).</summary>
internal sealed class ConversionTimer(ChipCore chip)
{
    private const int StartPulseCycles = 2,
        StopSetupCycles = 16;
    private const int Endless = int.MaxValue;
    private bool _startPin,
        _startOpcode,
        _shotTaken,
        _pinStartedIt;
    private long _startRosePs,
        _awakePs = LongAgo;
    private int _conversionsLeft;

    public bool DrdyHigh { get; private set; } = true;

    public long FallCount { get; private set; }

    public long NextFallPs { get; private set; } = Never;

    /// <summary>tDR, in whole picoseconds so that the spacing of samples does not depend on when they began.</summary>
    public long PeriodPs { get; private set; }

    public bool InStandby { get; private set; }

    /// <summary>SINGLE_SHOT changed after a start, and no new start has followed.</summary>
    public bool AwaitsRestart { get; private set; }

    /// <summary>The start of tUPDATE.</summary>
    public long NextUpdatePs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => NextFallPs == Never ? Never : NextFallPs - chip.Clock.FourCyclesPs;
    }

    public long NextEventPs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => DrdyHigh ? NextFallPs : NextUpdatePs;
    }

    public bool IsStreaming => _conversionsLeft == Endless && NextFallPs != Never;

    /// <summary>Asleep, or woken and still without a new frame.</summary>
    public bool IsDormant => InStandby || (_awakePs != LongAgo && NextFallPs != Never);

    public string? WhyNoData =>
        this switch
        {
            { NextFallPs: not Never } => null,
            _ when chip.Power.WhyHalted is { } why => why,
            { InStandby: true } => "the chip is in standby",
            { AwaitsRestart: true } => "SINGLE_SHOT was changed and no new start followed",
            _ when _shotTaken && chip.Registers.SingleShot => "in single-shot mode each frame needs a new START",
            _ when _shotTaken => "conversions were stopped",
            _ => "conversions were not started after the last reset: the START pin is low, and no START command came"
                + IdRemark,
        };

    // Firmware for another part usually gives up at the ID.
    private string IdRemark =>
        chip.HostStoppedAtId
            ? $"; the host read the ID of an {chip.Options.Part.Name()}, {(int)chip.Options.Part:X2}h, and set nothing up. "
                + $"If it is written for another part, such as the {chip.Family.Other.Name}, name that with --part or chip.part"
            : "";

    private bool IsStarted => _startPin || _startOpcode;

    /// <summary>A reset forgets the START command, but the pin starts conversions again.</summary>
    public void Reset()
    {
        _startOpcode = false;
        _shotTaken = false;
        InStandby = false;
        AwaitsRestart = false;
        _awakePs = LongAgo;
        _conversionsLeft = _startPin ? Endless : 0;
        DrdyHigh = true;
        RestartFilter(chip.NowPs);
    }

    public void SetStartPin(bool high)
    {
        bool wasStarted = IsStarted;
        _startPin = high;
        if (high)
        {
            _startRosePs = chip.NowPs;
            _pinStartedIt = !wasStarted || chip.Registers.SingleShot || AwaitsRestart;
            if (_pinStartedIt)
            {
                Begin(chip.NowPs);
            }

            return;
        }

        long pulsePs = chip.NowPs - _startRosePs,
            neededPs = chip.Clock.Ps(StartPulseCycles);
        if (chip.Bus.IsShorter(pulsePs, neededPs) && chip.Power.IsReady)
        {
            chip.BreakTiming(RuleBook.StartPulse)
                ?.Say($"START was high for {Format(pulsePs)}, and needs 2 tCLK = {Format(neededPs)}");
            if (chip.Strict && _pinStartedIt)
            {
                _conversionsLeft = 0;
                NextFallPs = Never;
            }
        }

        FinishIfStopped(chip.NowPs);
    }

    public void Start(long decodedPs)
    {
        RequirePinLow("START", "it does not restart or synchronise conversions");
        if (AwaitsRestart && _startOpcode)
        {
            chip.Break(RuleBook.ModeChange)?.Say($"SINGLE_SHOT was changed, and START came with no STOP before it");
        }

        if (!IsStarted || chip.Registers.SingleShot || AwaitsRestart)
        {
            Begin(decodedPs);
        }

        _startOpcode = true;
    }

    public void Stop(long decodedPs)
    {
        RequirePinLow("STOP", "conversions go on");
        _startOpcode = false;
        FinishIfStopped(decodedPs);
    }

    public void Standby()
    {
        InStandby = true;
        DrdyHigh = true;
        _conversionsLeft = IsStarted ? _conversionsLeft : 0;
        RestartFilter(chip.NowPs);
    }

    public void WakeUp(long decodedPs)
    {
        if (InStandby)
        {
            InStandby = false;
            _awakePs = decodedPs + chip.Family.WakeUpPs;
            RestartFilter(decodedPs);
        }
    }

    public void ModeChanged()
    {
        AwaitsRestart = IsStarted;
        _conversionsLeft = Math.Min(_conversionsLeft, 1);
    }

    /// <summary>The next frame comes tSETTLE after <paramref name="fromPs"/> (Table 12), if the chip converts at all.</summary>
    public void RestartFilter(long fromPs)
    {
        int cycles = chip.Registers.CyclesPerConversion;
        PeriodPs = chip.Clock.Ps(cycles);
        NextFallPs = Never;
        if (_conversionsLeft > 0 && !InStandby && chip.Power.WhyHalted is null)
        {
            long beginPs = Math.Max(fromPs, chip.Power.ReadyPs);
            long settlePs = chip.Clock.Ps(chip.Family.SettleCycles(cycles));
            long wokenPs = chip.Family.SettlesWhileWaking ? _awakePs : _awakePs + settlePs;
            NextFallPs = Math.Max(chip.NowPs, Math.Max(beginPs + settlePs, wokenPs));
            DrdyHigh = true;
        }

        chip.Reads.StreamInterrupted();
    }

    /// <summary>The clock's period has just been multiplied by <paramref name="factor"/>.</summary>
    public void Stretch(double factor)
    {
        PeriodPs = chip.Clock.Ps(chip.Registers.CyclesPerConversion);
        NextFallPs = NextFallPs == Never ? Never : chip.NowPs + (long)Math.Ceiling((NextFallPs - chip.NowPs) * factor);
    }

    /// <summary>SCLK fell (9.4.1.2), or tUPDATE began.</summary>
    public void RaiseDrdy() => DrdyHigh = true;

    /// <summary>Puts the next fall of /DRDY where a real chip's was.</summary>
    public void Reschedule(long fallPs) => NextFallPs = fallPs;

    /// <summary>A real chip converts, though what started it was not seen.</summary>
    public void AssumeStarted()
    {
        _startOpcode = !_startPin;
        _conversionsLeft = Endless;
        InStandby = false;
        AwaitsRestart = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CompleteConversion()
    {
        DrdyHigh = false;
        _shotTaken = true;
        _awakePs = LongAgo;
        FallCount++;
        NextFallPs = _conversionsLeft == Endless || --_conversionsLeft > 0 ? NextFallPs + PeriodPs : Never;
    }

    private void Begin(long fromPs)
    {
        AwaitsRestart = false;
        DrdyHigh = true;
        _awakePs = fromPs < _awakePs ? _awakePs : LongAgo;
        _conversionsLeft = chip.Registers.SingleShot ? 1 : Endless;
        RestartFilter(fromPs);
    }

    // The conversion under way finishes; a stop inside its last 16 tCLK is too late to prevent the next (Table 14).
    private void FinishIfStopped(long stoppedPs)
    {
        if (IsStarted)
        {
            return;
        }

        AwaitsRestart = false;
        if (NextFallPs == Never || chip.NowPs < chip.Power.PowerOnEndPs)
        {
            _conversionsLeft = 0;
            NextFallPs = Never;
        }
        else if (_conversionsLeft == Endless)
        {
            _conversionsLeft = chip.Bus.IsShorter(NextFallPs - stoppedPs, chip.Clock.Ps(StopSetupCycles)) ? 2 : 1;
            chip.Reads.StreamInterrupted();
        }
    }

    private void RequirePinLow(string command, string outcome)
    {
        if (_startPin)
        {
            chip.Break(RuleBook.StartPinHigh)
                ?.Say($"the {command} command came while the START pin is high, so {outcome}");
        }
    }
}
