using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs;

/// <summary>Holds the settings under which frames were really converted against those that are believed.</summary>
/// <param name="chip">The board's first.</param>
internal sealed class SettingsJudge(Ads1298Chip chip)
{
    /// <summary>The internal oscillator's, over temperature (datasheet 7.5).</summary>
    private const double RateTolerance = 0.025;

    private const int MostKept = 256;

    private readonly List<(ConverterSettings Settings, double Seconds)> _seen = [];

    public bool HasAny => _seen.Count > 0;

    /// <summary>Takes settings that held from a time on.</summary>
    public void Add(ConverterSettings settings, double seconds)
    {
        if (_seen.Count < MostKept && !_seen.Exists(known => known.Settings.IsSameAs(settings)))
        {
            _seen.Add((settings, seconds));
        }
    }

    /// <param name="readings">Takes rate_error.</param>
    /// <param name="believedHz">The rate that the samples are taken for.</param>
    /// <param name="believedClockHz">The master clock that this rate assumes.</param>
    /// <param name="believer">Who believes it, as "the host takes it for".</param>
    public void JudgeRate(Readings readings, double believedHz, double believedClockHz, string believer)
    {
        double clockHz = chip.Options.ClockHz;
        double ErrorOf(ConverterSettings settings, double atClockHz) =>
            Math.Round(Math.Abs((atClockHz / settings.CyclesPerConversion / believedHz) - 1), 9);
        (ConverterSettings worst, double seconds) = _seen.MaxBy(seen => ErrorOf(seen.Settings, clockHz));
        double clockError = (clockHz / believedClockHz) - 1;
        string advice =
            clockError != 0 && ErrorOf(worst, believedClockHz) < RateTolerance
                ? $"The registers are right, and its clock is {Unit.Share.Format(Math.Abs(clockError))} {(clockError > 0 ? "fast" : "slow")}: "
                    + $"{clockHz / 1e6:0.#####} MHz in place of {believedClockHz / 1e6:0.#####}"
                : "Check CONFIG1's HR and DR bits, and chip.rate";
        readings.Set(
            Measured.RateError,
            ErrorOf(worst, clockHz),
            $"wrong rate: {believer} {believedHz:0.#} SPS, and the chip runs at {clockHz / worst.CyclesPerConversion:0.#}. {advice}",
            at: MomentOf(worst, seconds)
        );
        readings.Require(new Check(Measured.RateError, null, RateTolerance));
    }

    /// <summary>For single shots, whose rate is the one at which the firmware starts them.</summary>
    public static void JudgeShots(Readings readings, double statedHz, double realHz)
    {
        readings.Set(
            Measured.RateError,
            Math.Round(Math.Abs((realHz / statedHz) - 1), 9),
            $"wrong rate: the scenario states {statedHz:0.#} SPS, and the firmware takes {realHz:0.#} single shots a second"
        );
        readings.Require(new Check(Measured.RateError, null, RateTolerance));
    }

    /// <summary>Holds each channel's microvolts per code against the host's.</summary>
    public void JudgeScale(Readings readings, IReadOnlyList<double> hostMicrovolts) =>
        Judge(
            readings,
            hostMicrovolts,
            channel => channel.MicrovoltsPerCode,
            (channel, host, real) =>
                real == 0
                    ? "wrong scale: the chip has no reference. Set PD_REFBUF in CONFIG3"
                    : $"wrong scale: the host takes a code of channel {channel + 1} for {host:G4} uV, and it is {real:G4} uV. Check the gain and the reference, on the board and under 'chip'"
        );

    /// <summary>Holds the gain of the first channels against the one that the scenario states.</summary>
    public void JudgeGain(Readings readings, int gain, int channels) =>
        Judge(
            readings,
            [.. Enumerable.Repeat((double)gain, channels)],
            channel => channel.Gain,
            (channel, _, real) =>
                $"wrong gain: the scenario states {gain}, and channel {channel + 1} has {real}. Check its CHnSET, and chip.gain"
        );

    /// <summary>Says which of the signal's channels were not on their electrodes, since their frames are right and yet hold none of the signal.</summary>
    public void NoteDeafChannels(Readings readings, IReadOnlyList<string> names)
    {
        (int Index, string Source)[] deaf =
        [
            .. from index in Enumerable.Range(0, names.Count)
            let source = _seen
                .Select(seen => seen.Settings.Channels.ElementAtOrDefault(index).OtherSource)
                .LastOrDefault(other => other is not null)
            where source is not null
            select (index, source),
        ];
        if (deaf.Length == 0)
        {
            return;
        }

        string which =
            deaf.Length == names.Count ? "no channel reads its electrodes" : "not every channel reads its electrodes";
        string details = string.Join(", ", deaf.Select(channel => $"{names[channel.Index]} is {channel.Source}"));
        readings.Notes.Add($"{which}: {details}. For the signal, clear PD and set MUX to 000 in CHnSET.");
        readings.NotSeen.Add(
            $"the signal of {string.Join(", ", deaf.Select(channel => names[channel.Index]))} ({which})"
        );
    }

    private void Judge(
        Readings readings,
        IReadOnlyList<double> believed,
        Func<ChannelSettings, double> valueOf,
        Func<int, double, double, string> describe
    )
    {
        var worst = (
            from seen in _seen
            from channel in Enumerable.Range(0, Math.Min(believed.Count, seen.Settings.Channels.Length))
            let real = valueOf(seen.Settings.Channels[channel])
            select (Error: Math.Abs((believed[channel] / real) - 1), channel, real, seen)
        ).MaxBy(candidate => candidate.Error);
        readings.Set(
            Measured.ScaleError,
            Math.Round(worst.Error, 9),
            describe(worst.channel, believed[worst.channel], worst.real),
            at: MomentOf(worst.seen.Settings, worst.seen.Seconds)
        );
        readings.Require(new Check(Measured.ScaleError, null, FrameMatcher.ScaleTolerance));
    }

    // Settings that held from the start are wrong for the whole run.
    private double? MomentOf(ConverterSettings settings, double seconds) =>
        ReferenceEquals(settings, _seen[0].Settings) ? null : seconds;
}
