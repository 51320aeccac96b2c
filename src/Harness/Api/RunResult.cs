using EmgHil.Harness.Input;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;

namespace EmgHil.Harness;

/// <summary>What one run of a scenario found.</summary>
public sealed class RunResult
{
    private readonly ScenarioResult _record;

    internal RunResult(ScenarioResult record)
    {
        using var culture = new InvariantCulture();
        using var text = new StringWriter();
        new TextSummary(text, text).Write(record);
        _record = record;
        Summary = text.ToString().TrimEnd();
        Checks = [.. record.Checks.Select(check => new CheckResult(check))];
        BrokenRules = [.. record.Rules.Where(rule => !rule.Waived).Select(rule => new BrokenRule(rule))];
    }

    /// <summary>Whether the run was carried out and no check failed.</summary>
    public bool Passed => _record.Passed;

    /// <summary>The seed that the run had.</summary>
    public long Seed => _record.Seed;

    /// <summary>What <c>emghil run</c> prints: each check, and the cause of each failure. It suits an assertion's message.</summary>
    public string Summary { get; }

    /// <summary>Why the run reached no verdict, such as firmware that does not build or a port that is missing; otherwise null.</summary>
    public string? Error => _record.Error?.Message;

    /// <summary>Every number that was taken, by the name and in the unit that result.json gives it.</summary>
    public IReadOnlyDictionary<string, double> Measurements => _record.Measurements;

    /// <summary>The scenario's checks, and those that always apply.</summary>
    public IReadOnlyList<CheckResult> Checks { get; }

    /// <summary>The chip's rules that the board broke, the gravest first, without those that are waived.</summary>
    public IReadOnlyList<BrokenRule> BrokenRules { get; }

    /// <summary>Things that are worth knowing, and that fail nothing.</summary>
    public IReadOnlyList<string> Notes => _record.Notes;

    /// <summary>What this board, protocol or rig could not show, and so what a pass says nothing about.</summary>
    public IReadOnlyList<string> NotSeen => _record.NotSeen;

    /// <summary>Writes one result.json, junit.xml and report.html for several runs. The folder is made if need be.</summary>
    public static void WriteFiles(IEnumerable<RunResult> results, string folder)
    {
        ArgumentNullException.ThrowIfNull(results);
        using var culture = new InvariantCulture();
        Directory.CreateDirectory(folder);
        ResultFiles.Write(SuiteResult.Of([.. results.Select(result => result._record)]), folder, NoFeedback.Instance);
    }

    /// <summary>Writes result.json, junit.xml and report.html for this run. The folder is made if need be.</summary>
    public void WriteFiles(string folder) => WriteFiles([this], folder);

    /// <summary>The <see cref="Summary"/>.</summary>
    public override string ToString() => Summary;
}
