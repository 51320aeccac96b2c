using EmgHil.Ads1298Emulator.Rules;
using static EmgHil.Ads1298Emulator.Timing.Picoseconds;

namespace EmgHil.Ads1298Emulator.Timing;

/// <summary>Power-up, power-down and the two resets (datasheet 9.3.2.2, 9.3.2.3, 11.1): when the chip can take a command.</summary>
internal sealed class PowerControl(ChipCore chip)
{
    private const int PowerOnCycles = 1 << 18,
        ResetCycles = 18,
        ResetPulseCycles = 2;
    private bool _poweredDown,
        _resetPinLow,
        _wasReset;
    private long _poweredPs,
        _resetFellPs,
        _resetPs = LongAgo;

    /// <summary>The end of tPOR.</summary>
    public long PowerOnEndPs { get; private set; }

    /// <summary>When both tPOR and the last reset are over.</summary>
    public long ReadyPs { get; private set; }

    /// <summary>When /RESET will have been low for long enough to act.</summary>
    public long ResetTakesHoldPs { get; private set; } = Never;

    /// <summary>Why the chip can do nothing at all, or null if it can.</summary>
    public string? WhyHalted { get; private set; }

    /// <summary>Commands that begin now break no rule of power or reset, and the pins' timing is worth checking.</summary>
    public bool IsReady => WhyHalted is null && chip.NowPs >= ReadyPs;

    public void PowerUp()
    {
        _poweredPs = chip.NowPs;
        _resetPs = LongAgo;
        _wasReset = false;
        ReadyPs = PowerOnEndPs = chip.NowPs + chip.Clock.Ps(PowerOnCycles);
        UpdateHalt();
        chip.RestoreDefaults();
    }

    public void SetPwdn(bool high)
    {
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
        bool tooShort = IsShorter(pulsePs, neededPs);
        _resetPinLow = false;
        ResetTakesHoldPs = Never;
        UpdateHalt();
        if (tooShort && WhyHalted is null && chip.NowPs >= PowerOnEndPs)
        {
            chip.Break(RuleBook.ResetPulse)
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

        if (!IsShorter(beganPs, ReadyPs))
        {
            return true;
        }

        if (IsShorter(beganPs, PowerOnEndPs))
        {
            chip.Break(RuleBook.PowerUpWait)
                ?.Say(
                    $"{command} came {Format(Math.Max(0, beganPs - _poweredPs))} after power-up or the rise of /PWDN, inside tPOR = {Format(PowerOnEndPs - _poweredPs)}{chip.Loss}"
                );
        }
        else
        {
            chip.Break(RuleBook.ResetWait)
                ?.Say(
                    $"{command} began {Format(Math.Max(0, beganPs - _resetPs))} after a reset, which takes 18 tCLK = {Format(chip.Clock.Ps(ResetCycles))}{chip.Loss}"
                );
        }

        return !chip.Strict;
    }

    /// <summary>The host relies on the chip's state, which only a reset after tPOR guarantees.</summary>
    public void RequireReset(string use)
    {
        if (!_wasReset && IsReady)
        {
            _wasReset = true;
            string early =
                _resetPs == LongAgo
                    ? ""
                    : $" (/RESET rose, or RESET came, {Format(_resetPs - _poweredPs)} after it, before tPOR was over)";
            chip.Break(RuleBook.NoReset)?.Say($"{use} came with no reset since power-up{early}");
        }
    }

    private void UpdateHalt() =>
        WhyHalted =
            _poweredDown ? "/PWDN is low"
            : _resetPinLow && ResetTakesHoldPs == Never ? "/RESET is low"
            : !chip.Clock.Runs ? "the chip has no clock"
            : null;
}
