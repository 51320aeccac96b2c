using System.Text.Json;
using EmgHil.Harness.Results;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Views;

/// <summary>The record of <c>emghil conform</c>, as text or as the JSON of <c>--json</c>.</summary>
internal sealed class ConformanceView(string protocol, bool asJson, Terminal terminal)
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions JsonOptions = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
    };

    private int _shown;

    /// <summary>Prints a case as soon as it has ended.</summary>
    public void WriteCase(Verdict check)
    {
        _shown++;
        if (!asJson)
        {
            terminal.Out.WriteLine($"{FindingOf(check).ToUpperInvariant()}  {check.Name, -25} {DetailOf(check)}");
        }
    }

    /// <summary>Prints the rest, once the run is over.</summary>
    public void WriteEnd(ScenarioResult result)
    {
        // The check on rules is no case of the protocol, so it is listed only when it fails.
        Verdict[] cases = [.. result.Checks.Where(check => !check.Standing || check.Status == CheckStatus.Failed)];
        foreach (string note in result.Notes)
        {
            terminal.Warn(note);
        }

        foreach (string rule in result.BrokenRules)
        {
            terminal.Tell(rule);
        }

        if (result.Error is { } error)
        {
            terminal.Error.WriteLine($"error: {error.Message}");
            return;
        }

        foreach (Verdict check in cases[_shown..])
        {
            WriteCase(check);
        }

        if (!asJson && result.Passed && result.NotSeenLine() is { } notSeen)
        {
            terminal.Out.WriteLine(notSeen);
        }

        int Count(CheckStatus status) => cases.Count(check => check.Status == status);
        var entries = cases.Select(check => new
        {
            check.Name,
            Finding = FindingOf(check),
            Detail = DetailOf(check),
        });
        terminal.Out.WriteLine(
            asJson
                ? JsonSerializer.Serialize(
                    new
                    {
                        Version,
                        protocol,
                        result.Passed,
                        Cases = entries,
                        result.NotSeen,
                    },
                    JsonOptions
                )
                : $"{protocol}: {Count(CheckStatus.Passed)} passed, {Count(CheckStatus.Failed)} failed, {Count(CheckStatus.Skipped)} skipped"
        );
    }

    private static string DetailOf(Verdict check) => check.Cause?.ReplaceLineEndings("; ") ?? check.Summary;

    private static string FindingOf(Verdict check) =>
        check.Status switch
        {
            CheckStatus.Passed => "pass",
            CheckStatus.Failed => "fail",
            _ => "skip",
        };
}
