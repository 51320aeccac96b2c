using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Rules;
using static EmgHil.Ads1298Emulator.Timing.Picoseconds;

namespace EmgHil.Ads1298Emulator.Timing;

/// <summary>Power-up, power-down and the two resets (datasheet 9.3.2.2, 9.3.2.3, 11.1): when the chip can take a command.</summary>
internal sealed class PowerControl(ChipCore chip)
{
    private const int PowerOnCycles = 1 << 18,
        ResetCycles = 18,
        ResetPulseCycles = 2;
    private const long OscillatorStartPs = 20 * PerMicrosecond;
    private bool _poweredDown,
        _hasPoweredUp,
        _resetBeforePowerDown,
        _resetPinLow,
        _wasReset;
    private long _poweredPs,
        _resetFellPs,
        _resetPs = LongAgo;

    /// <summary>The end of tPOR and of VCAP1's charging; after a power-down, of the oscillator's start.</summary>
    public long PowerOnEndPs { get; private set; }

    /// <summary>When both tPOR and the last reset are over.</summary>
    public long ReadyPs { get; private set; }

    /// <summary>When /RESET will have been low for long enough to act.</summary>
    public long ResetTakesHoldPs { get; private set; } = Never;

    /// <summary>Why the chip can do nothing at all, or null if it can.</summary>
    public string? WhyHalted { get; private set; }

    /// <summary>Commands that begin now break no rule of power or reset, and the pins' timing is worth checking.</summary>
    public bool IsReady
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => WhyHalted is null && chip.NowPs >= ReadyPs;
    }

    private long PorEndPs => _poweredPs + chip.Clock.Ps(PowerOnCycles);

    private long Vcap1ChargedPs => _poweredPs + (chip.Options.Vcap1ChargeTime.Ticks * PerTimeSpanTick);

    private string WhatIsAwaited =>
        this switch
        {
            { _hasPoweredUp: true } => $"/PWDN rose, and the oscillator needs {Format(OscillatorStartPs)} to start",
            _ when Vcap1ChargedPs > PorEndPs =>
                $"power-up or the rise of /PWDN, and VCAP1 takes {Format(Vcap1ChargedPs - _poweredPs)} to reach 1.1 V",
            _ => $"power-up or the rise of /PWDN, inside tPOR = {Format(PowerOnEndPs - _poweredPs)}",
        };

    public void PowerUp()
    {
        _poweredPs = chip.NowPs;
        _resetPs = LongAgo;
        _wasReset = false;
        PowerOnEndPs = _hasPoweredUp ? chip.NowPs + OscillatorStartPs : Math.Max(PorEndPs, Vcap1ChargedPs);
        ReadyPs = PowerOnEndPs;
        UpdateHalt();
        chip.RestoreDefaults();
    }

    /// <summary>At time 0: the chip has had power since long before, as beside a host that takes long to boot.</summary>
    public void TakeAsLongPowered()
    {
        _poweredPs = LongAgo;
        PowerOnEndPs = 0;
        ReadyPs = 0;
    }

    /// <summary>Once the chip has come through tPOR, /PWDN asks only for the oscillator and the reference to start again (9.3.2.2).</summary>
    public void SetPwdn(bool high)
    {
        if (!high)
        {
            _hasPoweredUp |= chip.NowPs >= PowerOnEndPs;
            _resetBeforePowerDown |= _wasReset;
        }

        _poweredDown = !high;
        chip.Port.Reset();
        PowerUp();
    }

    public void SetResetPin(bool high)
    {
        if (!high)
        {
            _resetPinLow = true;
            _resetFellPs = chip.NowPs;
            ResetTakesHoldPs = chip.NowPs + chip.Clock.Ps(ResetPulseCycles);
            return;
        }

        long pulsePs = chip.NowPs - _resetFellPs,
            neededPs = chip.Clock.Ps(ResetPulseCycles);
        bool tooShort = chip.Bus.IsShorter(pulsePs, neededPs);
        _resetPinLow = false;
        ResetTakesHoldPs = Never;
        UpdateHalt();
        if (tooShort && WhyHalted is null && chip.NowPs >= PowerOnEndPs)
        {
            chip.BreakTiming(RuleBook.ResetPulse)
                ?.Say($"/RESET was low for {Format(pulsePs)}, and needs 2 tCLK = {Format(neededPs)}");
        }

        if (!(tooShort && chip.Strict))
        {
            chip.Port.Reset();
            Reset();
        }
    }

    public void HoldInReset()
    {
        ResetTakesHoldPs = Never;
        UpdateHalt();
        chip.RestoreDefaults();
    }

    public void Reset()
    {
        _resetPs = chip.NowPs;
        _wasReset |= WhyHalted is null && chip.NowPs >= PowerOnEndPs;
        ReadyPs = Math.Max(PowerOnEndPs, chip.NowPs + chip.Clock.Ps(ResetCycles));
        chip.RestoreDefaults();
    }

    /// <summary>The clock has stopped or started. tPOR counts from when it runs (11.1).</summary>
    public void ClockSwitched(bool duringPowerOn)
    {
        UpdateHalt();
        if (duringPowerOn)
        {
            PowerUp();
            PowerOnEndPs = chip.Clock.Runs ? PowerOnEndPs : Never;
        }
    }

    /// <summary>Judges a command whose first clock came at <paramref name="beganPs"/>, and tells whether it acts.</summary>
    public bool Accepts(string command, long beganPs)
    {
        if (WhyHalted is not null)
        {
            chip.Break(RuleBook.ChipHalted)?.Say($"{command} was sent while {WhyHalted}, and is lost");
            return false;
        }

        if (!chip.Bus.IsShorter(beganPs, ReadyPs))
        {
            return true;
        }

        if (chip.Bus.IsShorter(beganPs, PowerOnEndPs))
        {
            chip.BreakTiming(RuleBook.PowerUpWait)
                ?.Say($"{command} came {Format(Math.Max(0, beganPs - _poweredPs))} after {WhatIsAwaited}{chip.Loss}");
        }
        else
        {
            chip.BreakTiming(RuleBook.ResetWait)
                ?.Say(
                    $"{command} began {Format(Math.Max(0, beganPs - _resetPs))} after a reset, which takes 18 tCLK = {Format(chip.Clock.Ps(ResetCycles))}{chip.Loss}"
                );
        }

        return !chip.Strict;
    }

    /// <summary>The host relies on the chip's state, which only a reset after tPOR guarantees.</summary>
    public void RequireReset(string use)
    {
        if (_wasReset || !IsReady)
        {
            return;
        }

        _wasReset = true;
        if (_resetBeforePowerDown)
        {
            chip.Break(RuleBook.NoReset, RuleGrade.Advice)
                ?.Say(
                    $"{use} came with no reset since /PWDN rose; the datasheet does not say that registers survive a power-down, and here they are back at their defaults"
                );
            return;
        }

        string awaited = Vcap1ChargedPs > PorEndPs ? "VCAP1 had reached 1.1 V" : "tPOR was over";
        string early =
            _resetPs == LongAgo
                ? ""
                : $" (/RESET rose, or RESET came, {Format(_resetPs - _poweredPs)} after it, before {awaited})";
        chip.Break(RuleBook.NoReset)?.Say($"{use} came with no reset since power-up{early}");
    }

    private void UpdateHalt() =>
        WhyHalted =
            _poweredDown ? "/PWDN is low"
            : _resetPinLow && ResetTakesHoldPs == Never ? "/RESET is low"
            : !chip.Clock.Runs ? "the chip has no clock"
            : null;
}
