namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>Whether the host reads each conversion exactly once.</summary>
internal sealed class StreamWatcher(ChipCore chip)
{
    private const long None = -1;
    private long _lastRead = None;
    private bool _lastWasWhole,
        _knowsPlace,
        _wasConsecutive,
        _clearedByOthers,
        _lostToOthers;

    /// <summary>A frame has been read since conversions last started.</summary>
    public bool IsFollowed { get; private set; }

    // The usual reason in a cascade, where one /DRDY serves all chips.
    private string UnequalRates =>
        Array.Find(chip.Bus.Chips, other => RateHz(other) != RateHz(chip)) is { } other
            ? FormattableString.Invariant(
                $"; chip {chip.Index + 1} is set to {RateHz(chip)} SPS and chip {other.Index + 1} to {RateHz(other)} SPS, so write the same CONFIG1 to both"
            )
            : "";

    public bool IsUnread(long number) => number > _lastRead;

    public void Interrupt()
    {
        IsFollowed = false;
        _knowsPlace = false;
    }

    /// <summary>The next read may start anywhere in the stream.</summary>
    public void ForgetPlace() => _knowsPlace = false;

    public void DrdyCleared(bool byOtherTraffic) => _clearedByOthers = byOtherTraffic;

    public void FrameReplaced(long number)
    {
        _lostToOthers = _lostToOthers || (_clearedByOthers && IsUnread(number));
        _clearedByOthers = false;
    }

    public void Finished() => _lastWasWhole = true;

    /// <summary>The host has begun to read this conversion; -1 if there has been none since the last reset.</summary>
    public void Read(long number)
    {
        if (chip.Bus.HasContention)
        {
            chip.Break(RuleBook.BusContention)?.Say($"a frame was read with more than one /CS low");
        }

        if (chip.Timer.IsDormant)
        {
            chip.Break(RuleBook.ReadInStandby)
                ?.Say(
                    $"a frame was read {(chip.Timer.InStandby ? "in standby" : "after WAKEUP, before the first new /DRDY")}"
                );
        }
        else if (chip.Timer.AwaitsRestart)
        {
            chip.Break(RuleBook.ModeChange)?.Say($"a frame was read after SINGLE_SHOT was changed, with no new start");
        }
        else if (!IsUnread(number))
        {
            ReportOldFrame(number);
        }
        else if (_knowsPlace && number > _lastRead + 1)
        {
            ReportSkip(number - _lastRead - 1);
        }

        if (IsUnread(number))
        {
            _wasConsecutive = _knowsPlace && number == _lastRead + 1;
            _lastRead = number;
            _lastWasWhole = false;
            _lostToOthers = false;
            _knowsPlace = chip.Timer.IsStreaming;
            IsFollowed = chip.Timer.IsStreaming;
        }
    }

    private static double RateHz(ChipCore chip) => ChipOptions.NominalClockHz / chip.Registers.CyclesPerConversion;

    private void ReportOldFrame(long number)
    {
        if (number != None && !_lastWasWhole && chip.Decoder.Continuous)
        {
            chip.Break(RuleBook.CsMidFrame)
                ?.Say($"/CS rose inside a frame and reading went on, so the frame started again from its status word");
        }
        else if (chip.Timer.WhyNoData is { } why)
        {
            chip.Break(RuleBook.NotConverting)?.Say($"a frame was read, but {why}");
        }
        else
        {
            chip.Break(RuleBook.StaleFrame)
                ?.Say(
                    $"{(number == None ? "a frame was read before the first /DRDY" : "the same conversion was read again, with no new /DRDY")}{UnequalRates}"
                );
        }
    }

    // RDATA exists for taking a frame now and then, so skipping is a mistake there only when other traffic causes it in a steady stream.
    private void ReportSkip(long frames)
    {
        if (_lostToOthers && (chip.Decoder.Continuous || _wasConsecutive))
        {
            chip.Break(RuleBook.DrdyCleared)
                ?.Say($"SCLK ran with /CS high and cleared /DRDY, and {frames} frame(s) then went unread");
        }
        else if (chip.Decoder.Continuous)
        {
            chip.Break(RuleBook.MissedFrame)
                ?.Say(
                    $"{frames} frame(s) were replaced unread since the last read; one comes every {Timing.Picoseconds.Format(chip.Timer.PeriodPs)}{UnequalRates}"
                );
        }
    }
}
