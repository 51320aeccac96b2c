using System.Text;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Views;

/// <summary>The record of <c>emghil firmware</c>, on the console.</summary>
internal static class FirmwareView
{
    public static void Write(ScenarioResult result, Terminal terminal)
    {
        if (result.Firmware is not { } firmware)
        {
            terminal.Error.WriteLine($"error: {result.Error?.Message}");
            return;
        }

        Verdict? death = result.Checks.FirstOrDefault(check => check.Name == ChipSideRun.BoardCheck);
        foreach (string line in result.BrokenRules.Append(death?.Cause).OfType<string>())
        {
            terminal.Tell(line);
        }

        foreach (string note in result.Notes.Except(result.Rules.Select(rule => $"waived: {rule.Line}")))
        {
            terminal.Warn(note);
        }

        terminal.Out.WriteLine($"{firmware.Name}, on {firmware.Platform}");
        string conversions =
            firmware.Conversions == 0
                ? $"no conversions ({firmware.WhyNoData ?? "the first was still to come"})"
                : $"{firmware.Conversions} conversions, at {firmware.RateHz:0.#} SPS in the end";
        terminal.Out.WriteLine($"chip: {conversions}; {firmware.FramesRead} frames read");
        WriteBytes("serial", firmware.FirstBytes, firmware.BytesSent, terminal);
        if (Encoding.UTF8.GetBytes(firmware.Log) is { Length: > 0 } log)
        {
            WriteBytes("printf, the last", log, log.Length, terminal);
        }

        ProcessorView.Write(result, terminal);
        if (result.FaultsLine() is { } faults)
        {
            terminal.Out.WriteLine(faults);
        }

        Verdict[] failed = [.. result.Checks.Where(check => check.Status == CheckStatus.Failed && !IsSaidApart(check))];
        terminal.Summary().Write(failed);
        if (result.Passed && result.NotSeenLine() is { } notSeen)
        {
            terminal.Out.WriteLine(notSeen);
        }

        string checks = failed.Length == 0 ? "" : $"{string.Join(", ", failed.Select(check => check.Name))}; ";
        terminal.Out.WriteLine(
            result.Error?.Kind == ErrorKind.NoStream
                ? $"NO VERDICT: {Rules(result)}, but {(firmware.FramesRead == 0 ? "no frame" : "only one frame")} was read"
                : $"{(result.Passed ? "PASS" : "FAIL")}: {Trouble(result, death)}{ProcessorView.Trouble(result)}{checks}{Rules(result)}"
        );
    }

    private static bool IsSaidApart(Verdict check) =>
        check.Name is ChipSideRun.BoardCheck or ChipSideRun.ReachCheck
        || check.Name == Measured.RuleViolations.Name
        || ProcessorReadings.All.Any(measurement => measurement.Name == check.Name);

    private static string Trouble(ScenarioResult result, Verdict? death)
    {
        if (death is not null)
        {
            return "the firmware died; ";
        }

        return result.Checks.FirstOrDefault(check => check.Name == ChipSideRun.ReachCheck) is { } missed
            ? $"{missed.Summary}; "
            : "";
    }

    private static string Rules(ScenarioResult result)
    {
        string failing = Names(result, rule => rule.Fails);
        string tolerated = Names(result, rule => rule.Tolerated);
        string waived = Names(result, rule => rule.Waived);
        string clean = tolerated.Length > 0 ? "no rule broken that fails the run" : "no rule broken";
        return (failing.Length > 0 ? $"rules broken: {failing}" : clean)
            + (tolerated.Length > 0 ? $" (tolerated: {tolerated})" : "")
            + (waived.Length > 0 ? $" (allowed: {waived})" : "");
    }

    private static string Names(ScenarioResult result, Func<RuleBreach, bool> isListed) =>
        string.Join(", ", result.Rules.Where(isListed).Select(rule => rule.Name).Distinct());

    private static void WriteBytes(string title, byte[] start, long length, Terminal terminal)
    {
        terminal.Out.WriteLine($"{title}: {length} bytes");
        foreach (string line in length > 0 ? SerialText.Show(start, length) : [])
        {
            terminal.Out.WriteLine($"  {line}");
        }
    }
}
