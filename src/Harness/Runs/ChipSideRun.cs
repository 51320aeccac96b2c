using System.Text;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Plots;
using EmgHil.Harness.Runs.Probes.Deciding;
using EmgHil.Harness.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs;

/// <summary>Judges firmware from the chip's side alone, when no host understands what it sends.</summary>
internal static class ChipSideRun
{
    public const string BoardCheck = "board";
    public const string ReachCheck = "chip_reached";

    private const string NotDecoded =
        "with 'protocol: none' nothing that the board sends is decoded. Name or describe its protocol";

    private static readonly Measurement[] JudgedWithoutHost =
    [
        Measured.ReadShare,
        Measured.SilenceAtEnd,
        Measured.RateError,
        Measured.ScaleError,
    ];

    /// <summary>A scenario with <c>protocol: none</c>, or whose board sends only decisions. It lasts as long as its signal, from when the firmware is ready and the chip converts.</summary>
    public static ScenarioResult OfScenario(
        ScenarioSection scenario,
        RunOptions options,
        Readings readings,
        IProgress<double> progress
    )
    {
        using SignalSource signal = scenario.OpenSignal(
            scenario.Chip.RateHz * BoardSession.Oversampling,
            warn: readings.Notes.Add
        );
        Check[] checks =
        [
            .. scenario.Expect.Select(entry => Expectations.Parse(entry.Key, entry.Value, signal.ChannelNames)),
        ];
        using var session = BoardSession.Open(scenario, options, signal);
        BoardInside inside = session.Inside!;
        using DecisionWire? decisions = scenario.Board.Protocol.HasOnlyDecisions ? new(scenario, signal, inside) : null;
        var watch = new ChipSideWatch(inside, decisions ?? Stream.Null, signal.DurationSeconds);
        var trace = new BusTrace(inside.Bus, withBytes: true);
        if (decisions is not null)
        {
            // A chip that converts during setup() would play the signal's start to nobody.
            session.WaitUntilReady();
        }

        session.Begin();
        session.WaitUntilReady();
        long readyPs = inside.Board.NowPs;
        long lengthPs = new Duration(signal.DurationSeconds).Picoseconds;
        long EndPs() =>
            Math.Max(
                Math.Max(readyPs, inside.OriginPs ?? 0) + lengthPs,
                watch.Account.IsRecovering ? inside.Simulation.NowPs + Simulation.PollIntervalPs : 0
            );
        watch.Run(
            EndPs,
            mustStream: true,
            scenario.Board.Protocol.Start.Select(Encoding.Latin1.GetBytes),
            progress,
            options.Cancellation
        );
        BoardEnding ending = session.Finish(readings);
        FirmwareActivity activity = watch.Conclude();
        string why = activity.WhyNoData is null ? "" : $" ({activity.WhyNoData})";
        readings.Set(
            Measured.Frames,
            activity.FramesRead,
            $"the firmware read no frame from the chip{why}. "
                + "Check its pins. If it waits for a command, write protocol: { name: none, start: \"COMMAND\\n\" }"
        );
        readings.Require(new Check(Measured.Frames, Min: 1, Max: null));
        watch.Account.Report(readings, scenario.Chip, signal.ChannelNames);
        FaultReport.Take(readings, session, signal.DurationSeconds);
        decisions?.Report(readings, checks);
        string noSamples = decisions is null ? NotDecoded : "the board's records have no channels";
        readings.Skip(Measured.CorruptFramesAccepted, noSamples);
        readings.Require(Check.Zero(Measured.CorruptFramesAccepted));
        foreach (
            Measurement asked in checks
                .Select(check => check.Measurement)
                .Distinct()
                .Where(asked => !readings.Has(asked))
        )
        {
            readings.Missing(asked, noSamples);
        }

        return Record(inside, ending, activity, trace, readings, checks, decisions);
    }

    /// <summary>What <c>emghil firmware</c> does: a fixed time from power-up, with the user's own messages.</summary>
    public static ScenarioResult ForDuration(
        BoardSession session,
        SignalSource? signal,
        Duration duration,
        IEnumerable<byte[]> messages,
        Stream serialOut,
        IProgress<double> progress,
        CancellationToken cancellation
    )
    {
        BoardInside inside = session.Inside!;
        var readings = new Readings();
        var watch = new ChipSideWatch(inside, serialOut, signal?.DurationSeconds ?? 0);
        var trace = new BusTrace(inside.Bus, withBytes: true);
        session.Begin();
        watch.Run(() => duration.Picoseconds, mustStream: false, messages, progress, cancellation);
        BoardEnding ending = session.Finish(readings);
        FirmwareActivity activity = watch.Conclude();
        ReadAccount account = watch.Account;
        readings.Set(
            Measured.Frames,
            activity.FramesRead,
            $"{account.WhyNeverStarted}. Check its pins. If it waits for a command, give that with --send"
        );
        if (account.WhyNeverStarted is not null && ending.Failure is null)
        {
            readings.Require(new Check(Measured.Frames, Min: 1, Max: null));
        }

        account.Report(readings, session.Scenario.Chip, signal?.ChannelNames ?? []);
        FaultReport.Take(readings, session, signal?.DurationSeconds ?? 0);
        if (watch.Unsent > 0 && ending.Failure is null)
        {
            readings.Notes.Add(
                $"{watch.Unsent} of the --send texts were not sent before the run ended. Give it longer with --for."
            );
        }

        if (inside.Board.Identity!.HasSetup && !session.IsReady && ending.Failure is null && activity.FramesRead == 0)
        {
            readings.Notes.Add(
                "setup() had not returned when the run ended. If it only needs more time, give it that with --for."
            );
        }

        // The scenario's other limits are for what a host receives.
        Check[] checks =
        [
            .. session
                .Scenario.Expect.Select(entry => Expectations.Parse(entry.Key, entry.Value))
                .Where(check => JudgedWithoutHost.Contains(check.Measurement) && readings.Has(check.Measurement)),
        ];
        ScenarioResult result = Record(inside, ending, activity, trace, readings, checks);
        return result with
        {
            Seed = session.Scenario.Seed,
            Error = result.Passed && !account.HasVerdict ? RunError.NoStream : null,
        };
    }

    private static ScenarioResult Record(
        BoardInside inside,
        BoardEnding ending,
        FirmwareActivity activity,
        BusTrace trace,
        Readings readings,
        Check[] checks,
        DecisionWire? decisions = null
    )
    {
        readings.NotSeen.Add(
            decisions is null
                ? "what the board sends (nothing decodes it)"
                : "the samples (the board sends only decisions)"
        );
        List<Verdict> verdicts = [.. ending.Verdicts(BoardCheck)];
        if (inside.Board.MissedChip)
        {
            verdicts.Add(
                new Verdict(ReachCheck, CheckStatus.Failed, "the firmware never reached the chip")
                {
                    Cause = string.Join('\n', inside.Board.Warnings),
                }
            );
        }

        var figures = new Figures([.. verdicts, .. readings.Judge(checks)]);
        trace.Illustrate(figures);
        decisions?.Illustrate(figures);
        return ScenarioResult.Blank(activity.Name).WithRules(ending.Rules) with
        {
            Firmware = activity,
            Measurements = readings.Values,
            Checks = figures.Verdicts,
            Figures = figures.InOrder(),
            Notes = [.. readings.Notes.Distinct()],
            NotSeen = [.. readings.NotSeen.Distinct()],
            Faults = readings.Faults,
        };
    }
}
