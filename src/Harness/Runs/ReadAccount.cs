using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Probes;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs;

/// <summary>Accounts for the frames that were due by what the firmware read of them, for runs in which no host decodes any.</summary>
internal sealed class ReadAccount
{
    /// <summary>How long firmware may take to act on a command, or to look at DRDY again.</summary>
    private const long ReactionPs = 100_000_000_000;

    /// <summary>A sketch that still leaves its chip converting after this long in setup() is not just slow to start.</summary>
    private const long LongestUnreadSetupPs = 1_500_000_000_000;

    /// <summary>The newest conversions may be waiting, or being read, when the run ends.</summary>
    private const int FramesInHand = 2;

    /// <summary>Settings under which fewer of the frames were read are a step of the start-up, such as measuring offsets.</summary>
    private const double LeastShareOfSettings = 0.1;

    private readonly BoardInside _inside;
    private readonly List<(ConverterSettings Settings, double Seconds, long Reads)> _settings = [];
    private readonly double _signalSeconds;
    private LossLedger? _ledger;
    private ConversionStamp _latest;
    private long _latestNumber = -1;
    private long _firstReadPs;
    private long _longestGapPs;
    private long _unreadAtStartUp;
    private long? _readyPs;
    private long? _commandPs;
    private long? _startedPs;
    private long? _continuousPs;
    private long _endPs;
    private string? _whyNoData;
    private double? _stoppedSeconds;

    /// <param name="inside">The board, before it has run.</param>
    /// <param name="signalSeconds">The length of the scenario.</param>
    public ReadAccount(BoardInside inside, double signalSeconds)
    {
        _inside = inside;
        _signalSeconds = signalSeconds;
        inside.Bus.Chip.FrameRead += OnFrameRead;
        inside.Bus.CommandDecoded += OnCommand;
    }

    /// <summary>Conversions that were read, each counted once.</summary>
    public long Reads { get; private set; }

    /// <summary>Why firmware that means to stream has read nothing; null if it has read something, or does not mean to.</summary>
    public string? WhyNeverStarted { get; private set; }

    /// <summary>Whether the firmware has read a stream, or has failed to. One frame by itself is no stream.</summary>
    public bool HasVerdict => Reads > 1 || WhyNeverStarted is not null || _stoppedSeconds is not null;

    /// <summary>Whether the stream is down after a fault, and still has time to come back.</summary>
    public bool IsRecovering =>
        _inside.Faults.Log.Outages.LastOrDefault() is { } outage
        && _inside.SecondsOf(_latest.TimePs) <= outage.ToSeconds
        && _inside.ElapsedSeconds < outage.ToSeconds + LossLedger.UsualRecoverySeconds
        && double.IsFinite(outage.ToSeconds);

    private Ads1298Chip Chip => _inside.Bus.Chip;

    /// <summary>When the firmware told its chip to stream, if that still stands.</summary>
    private long? AskedPs => _startedPs ?? _continuousPs;

    // A board that cannot tell is taken to wait once it has told its chip to stream.
    private bool WaitsForDrdy =>
        _inside.Board.Waits is { } waits
            ? _endPs - waits.ForDrdyPs < 10 * ReactionPs
            : AskedPs is not null && _inside.Board.ExitedAtPs is null;

    private bool WaitsForHost => _inside.Board.Waits is not { } waits || _endPs - waits.ForInputPs < 10 * ReactionPs;

    public void NoteReady() => _readyPs ??= _inside.Simulation.NowPs;

    /// <summary>The user has sent a command, which may well start or stop the stream.</summary>
    public void NoteCommand() => _commandPs = _inside.Simulation.NowPs;

    /// <summary>Accounts for the time since the last read.</summary>
    /// <param name="mustStream">Whether frames are due to the end, whatever the firmware was told.</param>
    public void Close(bool mustStream)
    {
        _endPs = _inside.Simulation.NowPs;
        _whyNoData = Chip.WhyNoData;
        if (Reads == 0)
        {
            WhyNeverStarted = _whyNoData is null ? WhyUnread() : WhyWaiting();
            return;
        }

        bool isExcused = IsRecovering || (!mustStream && _commandPs >= _latest.TimePs - ReactionPs);
        isExcused |= !mustStream && _inside.Board.ExitedAtPs is not null && _whyNoData is not null;
        long silentPs = _endPs - _latest.TimePs;
        bool isLong = silentPs > ReactionPs + (3 * _longestGapPs);
        bool tookOneReading = Reads == 1 && _whyNoData is not null;
        if (isExcused || _inside.Board.Failure is not null)
        {
            return;
        }

        if (_latest.Settings.IsSingleShot || tookOneReading)
        {
            _stoppedSeconds =
                isLong && (mustStream || (WaitsForDrdy && _inside.Board.Waits is not null))
                    ? _inside.SecondsOf(_latest.TimePs)
                    : null;
            return;
        }

        long periodPs = Math.Max(_latest.PeriodPs, _inside.Conversions.Newest.PeriodPs);
        var gap = new Gap(
            (silentPs / periodPs) - FramesInHand,
            _inside.SecondsOf(_latest.TimePs),
            _inside.ElapsedSeconds
        )
        {
            IsFinal = true,
        };
        if (gap.Frames > 0 && _ledger!.Account(gap) > 0 && (isLong || _whyNoData is not null))
        {
            _stoppedSeconds = gap.AfterSeconds;
        }
    }

    /// <summary>Gives the share of frames read, the silence at the end, and rate and gain where the scenario states them.</summary>
    /// <param name="readings">Takes the measurements and their limits.</param>
    /// <param name="chip">The scenario's.</param>
    /// <param name="channelNames">The signal's, if there is one.</param>
    public void Report(Readings readings, ChipSection chip, IReadOnlyList<string> channelNames)
    {
        if (Reads == 0 || !HasVerdict)
        {
            return;
        }

        // Frames may go unread while the firmware gets going, but not most of them.
        long unread = _ledger!.Unexplained + (_unreadAtStartUp > Reads ? _unreadAtStartUp : 0);
        readings.Set(
            Measured.ReadShare,
            (double)Reads / (Reads + unread),
            $"the firmware read {Reads} of {Reads + unread} frames that were due: {LossProbe.DescribeUnexplained(_ledger) ?? "it began late"}",
            at: _ledger.FirstUnexplained?.Gap.AfterSeconds
        );
        readings.Require(new Check(Measured.ReadShare, _inside.AllowedRules.Contains("missed-frame") ? 0.5 : 1, null));
        readings.Set(
            Measured.SilenceAtEnd,
            _inside.SecondsOf(_endPs) - _stoppedSeconds ?? 0,
            $"the firmware read no frame after {Unit.Seconds.Format(_stoppedSeconds ?? 0)}; {_whyNoData ?? "it left the chip converting"}",
            at: _stoppedSeconds
        );
        readings.Require(Check.Zero(Measured.SilenceAtEnd));
        JudgeSettings(readings, chip, channelNames);
    }

    private void JudgeSettings(Readings readings, ChipSection chip, IReadOnlyList<string> channelNames)
    {
        var judge = new SettingsJudge(Chip);
        foreach ((int index, (ConverterSettings settings, double seconds, long reads)) in _settings.Index())
        {
            if (reads >= LeastShareOfSettings * Reads || index == _settings.Count - 1)
            {
                judge.Add(settings, seconds);
            }
        }

        judge.NoteDeafChannels(readings, channelNames);
        if (!chip.Has(nameof(chip.Rate)))
        {
            Leave(readings, Measured.RateError, "rate");
        }
        else if (_latest.Settings.IsSingleShot && Reads > 1)
        {
            // The firmware's own timer sets the rate.
            SettingsJudge.JudgeShots(readings, chip.RateHz, (Reads - 1) * 1e12 / (_latest.TimePs - _firstReadPs));
        }
        else
        {
            double clockHz = chip.ToBoardInfo().ClockHz;
            judge.JudgeRate(
                readings,
                chip.RateHz * clockHz / ChipOptions.NominalClockHz,
                clockHz,
                "the scenario states"
            );
        }

        if (chip.Has(nameof(chip.Gain)))
        {
            judge.JudgeGain(readings, chip.Gain, Math.Max(1, channelNames.Count));
        }
        else
        {
            Leave(readings, Measured.ScaleError, "gain");
        }
    }

    private static void Leave(Readings readings, Measurement measurement, string key)
    {
        readings.Missing(measurement, $"the scenario does not state chip.{key}");
        readings.NotSeen.Add($"whether the {key} is right (chip.{key} is not stated)");
    }

    private string? WhyUnread()
    {
        ConversionLog log = _inside.Conversions;
        long sincePs = Math.Max(_inside.OriginPs ?? _endPs, Math.Max(_readyPs ?? 0, _commandPs ?? 0));
        return log.Count > FramesInHand && _endPs - sincePs > (_readyPs is null ? LongestUnreadSetupPs : ReactionPs)
            ? $"the firmware leaves the chip converting, and read none of its {log.Count} frames"
            : null;
    }

    // Firmware that also listens to the host may only be waiting for its command.
    private string? WhyWaiting() =>
        WaitsForDrdy
        && (!WaitsForHost || AskedPs is not null)
        && _endPs - Math.Max(_readyPs ?? _endPs, AskedPs ?? 0) > ReactionPs
            ? $"the firmware waits for a DRDY that never comes: {_whyNoData}"
            : null;

    private void OnCommand(DecodedCommand command)
    {
        switch (command.Text)
        {
            case "START" or "START pin high":
                _startedPs = command.TimePs;
                break;
            case "STOP" or "START pin low" or "STANDBY":
                _startedPs = null;
                _continuousPs = null;
                break;

            // Many sketches choose this mode in setup(), and start the chip only when the host says so.
            case "RDATAC" when _commandPs is not null || _inside.Board.Waits is null:
                _continuousPs = command.TimePs;
                break;
            case "SDATAC":
                _continuousPs = null;
                break;
        }
    }

    private void OnFrameRead(long number, FrameFate fate)
    {
        ConversionLog log = _inside.Conversions;
        if (fate == FrameFate.Torn || number <= _latestNumber || !log.Holds(number) || _endPs > 0)
        {
            return;
        }

        ConversionStamp stamp = log.Stamp(number);
        _ledger ??= new LossLedger(_inside.Faults.Log, 1e12 / stamp.PeriodPs, () => new RecordShape(0, 1, 0))
        {
            EndSeconds = _signalSeconds,
        };
        bool hasNewSettings = !ReferenceEquals(stamp.Settings, _latest.Settings);
        long skipped = stamp.Due - _latest.Due - 1;
        if (Reads <= 1 || hasNewSettings || _commandPs >= _latest.TimePs - ReactionPs)
        {
            long sincePs = Math.Max(_latest.TimePs, Math.Max(_readyPs ?? stamp.TimePs, _commandPs ?? 0));
            _unreadAtStartUp += Math.Clamp((stamp.TimePs - sincePs) / stamp.PeriodPs, 0, number - _latestNumber - 1);
        }
        else if (skipped > 0 && !stamp.Settings.IsSingleShot)
        {
            _ledger.Account(new Gap(skipped, _inside.SecondsOf(_latest.TimePs), _inside.SecondsOf(stamp.TimePs)));
        }

        CountUnder(stamp, hasNewSettings);
        _firstReadPs = Reads == 0 ? stamp.TimePs : _firstReadPs;
        _longestGapPs = Reads == 0 ? 0 : Math.Max(_longestGapPs, stamp.TimePs - _latest.TimePs);
        _latest = stamp;
        _latestNumber = number;
        Reads++;
    }

    private void CountUnder(in ConversionStamp stamp, bool hasNewSettings)
    {
        if (hasNewSettings)
        {
            // The latest are kept last. Firmware that switches between a few settings does not make the list grow.
            ConverterSettings settings = stamp.Settings;
            int known = _settings.FindIndex(seen => seen.Settings.IsSameAs(settings));
            _settings.Add(known < 0 ? (settings, _inside.SecondsOf(stamp.TimePs), 0) : _settings[known]);
            if (known >= 0)
            {
                _settings.RemoveAt(known);
            }
        }

        _settings[^1] = _settings[^1] with { Reads = _settings[^1].Reads + 1 };
    }
}
