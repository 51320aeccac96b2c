using EmgHil.BoardLink;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Procedures.Survey;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Starter;

/// <summary>One run of the firmware on a guessed board.</summary>
internal sealed record Attempt(ScenarioDraft Draft, FirmwareSurvey Survey, FoundFormat? Format)
{
    /// <summary>Whether the samples that the firmware sends can be compared.</summary>
    public bool IsUnderstood => Format is not null || Draft.ProtocolName != ProtocolSection.None;

    /// <summary>How far the firmware got.</summary>
    public int Progress =>
        (IsUnderstood ? 8 : 0)
        + (Survey.Sends ? 2 : 0)
        + (Survey.Reads ? 3 : 0)
        + (Survey.ReachedChip ? 2 : 0)
        + (Survey.Failure is null ? 1 : 0);
}

/// <summary>Finds the board on which firmware works, by running it on one guess after another: pins, part, port, protocol.</summary>
/// <param name="firmware">The program.</param>
/// <param name="parts">The chips to try, the likeliest first.</param>
/// <param name="file">Where the scenario will stand.</param>
/// <param name="options">How to open each board.</param>
internal sealed class BoardSearch(FoundFirmware firmware, string[] parts, string file, RunOptions options)
{
    private const int MostPinsTried = 3;

    private static readonly string[] Greeted = [ProtocolSection.Native, ProtocolSection.Cyton, "hackeeg-text"];
    private static readonly TimeSpan GreetingTimeout = TimeSpan.FromSeconds(3);

    /// <summary>From the names in the sources alone. A /CS that they do not name is taken to be tied low.</summary>
    public ScenarioDraft FirstGuess() =>
        PinGuesser
            .Guess(firmware.Sources, hasPorts: firmware.Mcu?.StartsWith("stm32", StringComparison.Ordinal) == true)
            .Aggregate(new ScenarioDraft(firmware, parts[0]).WithPin("cs", "low"), (draft, guess) =>
                draft.WithPin(guess.Pin, guess.Number)
            );

    public Attempt Run()
    {
        Attempt best = Try(FirstGuess());

        // Firmware that stops at a wrong /CS has not yet shown its DRDY, and the reverse.
        best = FindPins(FindPins(best));
        best = FindProtocol(best);
        foreach (string part in parts.Skip(1).TakeWhile(_ => !best.IsUnderstood && !best.Survey.Reads))
        {
            best = Better(best, FindProtocol(FindPins(Try(best.Draft with { Part = part }))));
        }

        if (
            best is { IsUnderstood: false, Survey: { Reads: false, ReachedChip: true } }
            && !best.Draft.Pins.ContainsKey("start")
        )
        {
            Attempt tied = Try(best.Draft with { Pins = best.Draft.Pins.Add("start", "high") });
            const string Doubt =
                "the firmware was not seen to start conversions, so START was taken to be tied high. If it is not, that is a bug: remove it from 'pins', or give the pin that drives it.";
            best = tied.Survey.Reads ? FindFormat(tied with { Draft = tied.Draft.Doubting(Doubt) }) : best;
        }

        return best;
    }

    private static Attempt Better(Attempt known, Attempt other) => other.Progress > known.Progress ? other : known;

    private Attempt Try(ScenarioDraft draft, double sineVolts = FirmwareSurvey.LargeSineVolts)
    {
        FirmwareSurvey survey = Survey(draft);
        if (survey.Setup is { HasInternalReference: false })
        {
            // With no reference every code is railed, and nothing can be matched.
            survey = Survey(draft with { Chip = [StarterScenario.ExternalReference(draft.Part)] });
        }

        return new Attempt(draft, survey, FormatFinder.Find(survey));

        FirmwareSurvey Survey(ScenarioDraft board) =>
            FirmwareSurvey.Run(board.Bind(file), options, board.StartCommand, sineVolts);
    }

    private Attempt FindPins(Attempt best)
    {
        best = FindPin(best, "cs", best.Survey.PinHints.Selects, isKnown: best.Draft.Pins["cs"] != "low");
        return FindPin(best, "drdy", best.Survey.PinHints.Watched, isKnown: best.Draft.Pins.ContainsKey("drdy"));
    }

    private Attempt FindPin(Attempt best, string line, IEnumerable<string> pins, bool isKnown)
    {
        ScenarioDraft before = best.Draft;
        foreach (string pin in pins.Take(MostPinsTried).TakeWhile(_ => !isKnown || !best.IsUnderstood))
        {
            if (line != "cs" && before.Pins["cs"] == pin)
            {
                continue;
            }

            // A pin that does no harm is more likely wired than left open.
            Attempt other = Try(before.WithPin(line, pin));
            if (other.Progress > best.Progress || (!isKnown && other.Progress >= best.Progress - 1))
            {
                best = other;
                isKnown = true;
            }
        }

        return best;
    }

    private Attempt FindProtocol(Attempt best)
    {
        best = FindFormat(best);
        if (best.IsUnderstood || best.Survey.Failure is not null || !best.Survey.MayListen)
        {
            return best;
        }

        if (Greeted.Select(name => best.Draft with { ProtocolName = name }).FirstOrDefault(Answers) is { } spoken)
        {
            return best with { Draft = spoken };
        }

        foreach (
            string command in ChipGuesser
                .StartCommands(firmware)
                .TakeWhile(_ => !best.IsUnderstood && !best.Survey.Sends)
        )
        {
            Attempt other = Try(best.Draft with { StartCommand = command });
            bool looksElsewhere = other.Survey.PinHints.Watched.Count > best.Survey.PinHints.Watched.Count;
            other = other.Survey.Reads || looksElsewhere ? FindPins(other) : other;
            best = Better(best, other.Survey.Reads ? FindFormat(other) : best);
        }

        return best;
    }

    private Attempt FindFormat(Attempt best)
    {
        if (!best.Survey.Reads)
        {
            return best;
        }

        // The first port is usually the log.
        IReadOnlyList<string> ports = best.Survey.PinHints.Ports;
        IEnumerable<Attempt> byPort = ports.Reverse().Select(port => Try(best.Draft with { Serial = port }));
        if (ports.Count > 1 && byPort.FirstOrDefault(attempt => attempt.IsUnderstood) is { } onOnePort)
        {
            return onOnePort;
        }

        return best.IsUnderstood || !best.Survey.Sends
            ? best
            : Better(best, Try(best.Draft, FirmwareSurvey.SmallSineVolts));
    }

    private bool Answers(ScenarioDraft draft)
    {
        using var session = BoardSession.Open(draft.Bind(file), options);
        try
        {
            session.Connect(session.Scenario.Chip.ToBoardInfo(), GreetingTimeout);
            return true;
        }
        catch (BoardException)
        {
            return false;
        }
    }
}
