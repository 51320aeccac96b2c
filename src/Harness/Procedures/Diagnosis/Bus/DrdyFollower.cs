using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>Makes the emulated chip convert when the real one did, and notes where the two would have differed.</summary>
internal sealed class DrdyFollower(Ads1298Bus bus, RegisterKnowledge knowledge, double samplePs)
{
    /// <summary>An external clock may be from 5.3 % slow to 9.9 % fast (datasheet 7.3).</summary>
    private const double WidestClockError = 0.1;

    private const int FallsToBeSure = 3;
    private const long GracePs = 20 * Picoseconds.PerMillisecond;

    private readonly ChipCore _chip = bus.State.Chips[0];
    private long _setPs = Picoseconds.Never;
    private long _duePs = Picoseconds.Never;
    private long _lastFallPs = Picoseconds.LongAgo;
    private long _stoppedPs = Picoseconds.LongAgo;
    private int _oddPeriods;
    private long _steadyPs;
    private long _steadyPeriods;

    public long Falls { get; private set; }

    /// <summary>The mean rate over the latest unbroken stream.</summary>
    public double? RateHz => _steadyPeriods > 0 ? 1e12 * _steadyPeriods / _steadyPs : null;

    public bool HasComparedPeriod { get; private set; }

    /// <summary>The first time that /DRDY kept another period than the registers give: when, the real one, and ours.</summary>
    public (long TimePs, long RealPs, long OursPs)? WrongPeriod { get; private set; }

    /// <summary>When a fall was due that never came.</summary>
    public long? MissingAtPs { get; private set; }

    /// <summary>Whether the chip converted though the capture shows nothing that started it.</summary>
    public bool StartedUnseen { get; private set; }

    /// <summary>Whether a stream can stop only by something that the capture shows.</summary>
    public bool SeesEveryStop { get; set; }

    /// <summary>The host has started conversions. Ours may have been taken to run already, and so to be overdue.</summary>
    public void Started()
    {
        SeesEveryStop = true;
        _duePs = Falls == 0 ? bus.NowPs + (5 * _chip.Timer.PeriodPs) : Math.Max(_duePs, bus.NowPs);
    }

    /// <summary>Call before each edge is played.</summary>
    public void Approach(in Edge edge, bool isJudged)
    {
        ConversionTimer timer = _chip.Timer;
        if (
            isJudged
            && SeesEveryStop
            && MissingAtPs is null
            && _duePs != Picoseconds.Never
            && timer.IsStreaming
            && timer.NextFallPs == _setPs
            && edge.TimePs - _duePs > GracePs + (6 * timer.PeriodPs)
        )
        {
            MissingAtPs = _duePs;
        }

        if (timer.NextFallPs != _setPs)
        {
            _duePs = timer.NextFallPs;
            _stoppedPs = _duePs == Picoseconds.Never ? bus.NowPs : _stoppedPs;
        }

        bool falls =
            edge.Fell(Lines.Drdy)
            && edge.IsHigh(Lines.Reset)
            && edge.IsHigh(Lines.Pwdn)
            && _chip.Power.WhyHalted is null;
        if (falls)
        {
            Measure(edge.TimePs);
        }

        if (falls || timer.NextFallPs != Picoseconds.Never)
        {
            bool isIgnored = edge.NextDrdyPs == edge.TimePs && !falls;
            Reschedule(isIgnored ? Picoseconds.Latest : edge.NextDrdyPs);
        }

        // A fall is a conversion even if its time equals the one that was set.
        _setPs = falls ? -1 : timer.NextFallPs;
    }

    /// <summary>Makes a conversion now, for a capture that does not show them.</summary>
    public void ConvertNow()
    {
        Reschedule(bus.NowPs);
        bus.AdvanceTo(bus.NowPs);
    }

    private void Reschedule(long fallPs)
    {
        foreach (ChipCore chip in bus.State.Chips)
        {
            chip.Timer.Reschedule(fallPs);
        }
    }

    private void Measure(long fallPs)
    {
        ConversionTimer timer = _chip.Timer;
        long realPs = fallPs - _lastFallPs;
        bool isSteady = timer.IsStreaming && _duePs == _lastFallPs + timer.PeriodPs;
        _lastFallPs = fallPs;
        Falls++;

        // A stop lets one more conversion through if it comes late enough, and ours may have judged that otherwise.
        if (timer.NextFallPs == Picoseconds.Never && fallPs - _stoppedPs > 2 * timer.PeriodPs)
        {
            StartedUnseen = true;
            Array.ForEach(bus.State.Chips, chip => chip.Timer.AssumeStarted());
        }

        if (!isSteady)
        {
            return;
        }

        if (_steadyPeriods > 0 && Math.Abs(realPs - (_steadyPs / _steadyPeriods)) > (0.02 * realPs) + (2 * samplePs))
        {
            _steadyPs = 0;
            _steadyPeriods = 0;
        }

        _steadyPs += realPs;
        _steadyPeriods++;
        if (!knowledge.Knows(RegisterMap.Config1))
        {
            return;
        }

        HasComparedPeriod = true;
        bool isOdd = Math.Abs(realPs - timer.PeriodPs) > (WidestClockError * timer.PeriodPs) + samplePs;
        _oddPeriods = isOdd ? _oddPeriods + 1 : 0;
        if (_oddPeriods == FallsToBeSure)
        {
            WrongPeriod ??= (fallPs, realPs, timer.PeriodPs);
        }
    }
}
