using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Survey;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Starter;

/// <summary>Makes a project's first scenario from what its firmware is seen to do.</summary>
internal static class StarterScenario
{
    private const int MostProgramsTried = 4;
    private const double UsualSeconds = 5;

    public static string ForVirtualBoard() => Template.Fill("virtual-board.yaml", []);

    public static string ExternalReference(string part) => $"external_reference: {ExternalVolts(part)}V";

    /// <summary>Of the programs, the first whose samples can be compared, or else the one that gets furthest.</summary>
    public static ScenarioDraft ForFirmware(
        FoundFirmware[] programs,
        string projectFolder,
        string file,
        RunOptions options
    )
    {
        Attempt? best = null;
        ScenarioDraft? unrunnable = null;
        foreach (FoundFirmware program in programs.Take(MostProgramsTried).TakeWhile(_ => best?.IsUnderstood != true))
        {
            string? doubt = null;
            foreach (FoundFirmware way in new[] { program, program.OnPc }.OfType<FoundFirmware>())
            {
                var search = new BoardSearch(way, ChipGuesser.Parts(way, projectFolder), file, options);
                try
                {
                    Attempt attempt = search.Run();
                    attempt = doubt is null ? attempt : attempt with { Draft = attempt.Draft.Doubting(doubt) };
                    best = attempt.Progress > (best?.Progress ?? -1) ? attempt : best;
                    break;
                }
                catch (Exception error) when (error is InputException or FirmwareInputException)
                {
                    doubt =
                        $"the sketch seems to be for the {way.Mcu}, but is set to run on the PC, which cannot see its speed and RAM, because: {error.Message}";
                    if (way.OnPc is null)
                    {
                        unrunnable ??= search
                            .FirstGuess()
                            .Doubting(
                                $"emghil cannot run this firmware yet, so nothing was found out and the scenario will fail. {error.Message}"
                            );
                    }
                }
            }
        }

        return best is null ? unrunnable! : Conclude(best);
    }

    private static double ExternalVolts(string part) => IsAds1299(part) ? 4.5 : 2.5;

    private static bool IsAds1299(string part) => part.StartsWith("ADS1299", StringComparison.Ordinal);

    private static ScenarioDraft Conclude(Attempt attempt)
    {
        (ScenarioDraft draft, FirmwareSurvey survey, FoundFormat? found) = attempt;
        if (draft.ProtocolName != ProtocolSection.None)
        {
            // These protocols set the chip up themselves. A Cyton's link carries no more than 250 SPS.
            return draft.ProtocolName == ProtocolSection.Cyton
                ? draft with
                {
                    Chip = ["rate: 250", $"gain: {(IsAds1299(draft.Part) ? 24 : 12)}"],
                }
                : draft;
        }

        if (survey.Failure is not null)
        {
            draft = draft.Doubting($"at {survey.Failure}");
        }

        if (!survey.Reads)
        {
            return draft.Doubting($"the rate, gain and protocol were not found, because {WhyNoFrames(survey)}");
        }

        int[] channels = [.. found?.Channels.Select(match => match.Channel) ?? Enumerable.Range(0, 2)];
        draft = WithChipSettings(draft, survey.Setup!, channels);
        if (survey.HasExited && survey.SecondsOfReading < UsualSeconds + 0.5)
        {
            draft = draft.Doubting(
                $"the program ends by itself after reading for {survey.SecondsOfReading:0.0#} s, so the scenario is shorter than that."
            ) with
            {
                Seconds = Math.Round(0.8 * survey.SecondsOfReading, 2),
            };
        }

        if (found is null)
        {
            string why = survey.Sends
                ? "nothing that the firmware sends follows the chip's codes, sample for sample. It may filter them, send only some, or damage them"
                : "the firmware reads frames, but sends none on a serial port or the network";
            return draft.Doubting(
                $"no protocol was found: {why}. So only the chip's side is checked, and no value is compared. To describe one, see docs/protocols.md."
            );
        }

        var scale = ValueScale.Of(found, survey);
        draft = draft with { Format = found.Format, Scale = scale };
        if (found.Channels.Any(match => match.Column.Type == "unsigned"))
        {
            draft = draft.Doubting(
                "negative codes are printed as large positive numbers, as when the sign is not extended. If that is not meant, remove 'unsigned' to have the run fail on it."
            );
        }

        return scale.Doubt is null ? draft : draft.Doubting(scale.Doubt);
    }

    private static string WhyNoFrames(FirmwareSurvey survey) =>
        survey.ReachedChip
            ? $"the firmware read no stream of frames{(survey.WhyNoData is { } why ? $" ({why})" : "")}. "
                + "If it drives START, RESET or PWDN, add them to 'pins'. If it waits for a command, write protocol: { name: none, start: \"COMMAND\\n\" }."
            : "the firmware never spoke to the chip. Check 'pins'.";

    private static ScenarioDraft WithChipSettings(ScenarioDraft draft, SeenRegisters setup, int[] channels)
    {
        const double FullScaleCode = (1 << 23) - 1;
        bool isFourVolts = setup.HasInternalReference && !IsAds1299(draft.Part) && (setup.Config3 & 0x20) != 0;
        double referenceVolts = (setup.HasInternalReference, IsAds1299(draft.Part)) switch
        {
            (false, _) => ExternalVolts(draft.Part),
            (true, true) => 4.5,
            _ => isFourVolts ? 4 : 2.4,
        };
        int GainOf(int channel) =>
            (int)Math.Round(referenceVolts * 1e6 / FullScaleCode / setup.MicrovoltsPerCode[channel]);

        // A scenario has one gain, so its signal goes as far along the channels as that holds.
        int gain = GainOf(channels.FirstOrDefault(setup.IsPowered, channels[0]));
        int[] alike = [.. channels.TakeWhile(channel => GainOf(channel) == gain)];
        draft = draft with
        {
            Chip = [$"rate: {setup.RateHz:0}", $"gain: {gain}", .. isFourVolts ? ["reference: 4V"] : (string[])[]],
            Channels = Math.Max(1, Array.FindLastIndex(alike, setup.IsPowered) + 1),
        };
        if (!channels.Any(setup.ReadsElectrodes))
        {
            draft = draft.Doubting(
                "no channel is switched to its electrodes, so the walk does not reach the host. Its samples are still compared."
            );
        }

        if (setup.HasInternalReference)
        {
            return draft;
        }

        // Forgetting to switch the reference on is a common bug, which must not become a setting without a sign that it is meant.
        string external = ExternalReference(draft.Part);
        return setup.Config3WasWritten || ChipGuesser.SpeaksOfExternalReference(draft.Firmware)
            ? draft.Doubting(
                $"the firmware leaves the internal reference off, so '{external}' was assumed. If the board has no reference of its own, that is a bug: remove the key."
            ) with
            {
                Chip = draft.Chip.Add(external),
            }
            : draft.Doubting(
                $"the firmware never switches the internal reference on, so the run will fail. If the board has a reference of its own, add '{external}' to 'chip'."
            );
    }
}
