using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Firmware;

/// <summary>Tells the user how a <see cref="SketchTrial"/> went.</summary>
internal static class TrialReport
{
    /// <summary>Returns whether the firmware passed.</summary>
    public static bool Write(FirmwareBoard board, Ads1298Bus bus, SketchTrial trial, Terminal terminal)
    {
        BuiltFirmware firmware = board.Firmware;
        bool brokeRule = RuleReport.Print(bus, terminal.Error);
        if (board.Failure is not null)
        {
            terminal.Error.WriteLine(board.Failure);
        }

        foreach (string warning in board.Warnings)
        {
            terminal.Warn(warning);
        }

        if (trial.Unsent > 0 && board.Failure is null)
        {
            terminal.Warn($"{trial.Unsent} of the --send texts were not sent before the run ended. Give it longer with --for.");
        }

        if (firmware.Sketch.IsArduino && !board.IsReadyForInput && board.Failure is null && trial.FramesRead == 0)
        {
            terminal.Warn("setup() had not returned when the run ended. If it only needs more time, give it that with --for.");
        }

        terminal.Out.WriteLine($"{firmware.Sketch.Name}, on the {firmware.Profile.Title} profile");
        string conversions = trial.Conversions == 0 ? $"no conversions ({bus.Chip.WhyNoData ?? "the first was still to come"})" : $"{trial.Conversions} conversions, at {bus.Chip.SampleRateHz:0.#} SPS in the end";
        terminal.Out.WriteLine($"chip: {conversions}; {trial.FramesRead} frames read");
        WriteBytes("serial", trial.FirstBytes, trial.BytesSent, terminal);
        if (System.Text.Encoding.UTF8.GetBytes(board.EndAndReadLog()) is { Length: > 0 } log)
        {
            WriteBytes("printf, the last", log, log.Length, terminal);
        }

        bool passed = board.Failure is null && !brokeRule && !board.MissedChip;
        string trouble = board.Failure is not null ? "the firmware died; " : board.MissedChip ? "the firmware never reached the chip; " : "";
        string caveat = passed && trial.FramesRead == 0 ? ", but no frame was read" : "";
        string allowed = bus.WaivedViolations.Count == 0 ? "" : $" (allowed: {Names(bus.WaivedViolations)})";
        string rules = brokeRule ? $"rules broken: {Names(bus.Violations)}" : "no rule broken";
        terminal.Out.WriteLine($"{(passed ? "PASS" : "FAIL")}: {trouble}{rules}{allowed}{caveat}");
        return passed;
    }

    private static string Names(IEnumerable<RuleViolation> violations) => string.Join(", ", violations.Select(violation => violation.Rule.Name).Distinct());

    private static void WriteBytes(string title, byte[] start, long length, Terminal terminal)
    {
        terminal.Out.WriteLine($"{title}: {length} bytes");
        foreach (string line in length > 0 ? SerialText.Show(start, length) : [])
        {
            terminal.Out.WriteLine($"  {line}");
        }
    }
}
