using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Procedures.Diagnosis;

/// <summary>What a diagnosis has found so far, which becomes the same record as a run's.</summary>
internal sealed class Findings
{
    private readonly List<Verdict> _verdicts = [];

    public Readings Readings { get; } = new();

    public List<string> Notes => Readings.Notes;

    public List<string> NotSeen => Readings.NotSeen;

    public List<(Topic Topic, Part Part)> Parts { get; } = [];

    public IReadOnlyList<RuleBreach> Rules { get; private set; } = [];

    /// <summary>What the capture is of, such as "ADS1298 (ID 92h); sigrok session at 24 MHz".</summary>
    public string? Subject { get; set; }

    /// <summary>Tables that the console shows too.</summary>
    public List<Table> Tables { get; } = [];

    public void Pass(string name, string summary) => _verdicts.Add(new Verdict(name, CheckStatus.Passed, summary));

    public void Fail(string name, string summary, string cause, long? timePs = null) =>
        _verdicts.Add(new Verdict(name, CheckStatus.Failed, summary) { Cause = cause, Time = timePs / 1e12 });

    /// <summary>Takes the rules that the emulated chips saw broken, but for those that the capture then disproved.</summary>
    public void TakeRules(Ads1298Bus bus, RunOptions options, Func<RuleBreach, RuleBreach?>? review = null)
    {
        Rules = [.. RuleBreach.AllOf(bus, options.AllowedRules).Select(review ?? (rule => rule)).OfType<RuleBreach>()];
        RuleBreach[] broken = [.. Rules.Where(rule => rule.Fails)];
        string cause = string.Join('\n', broken.Select(rule => $"{rule.Name}: {rule.Message}"));
        Readings.Set(
            Measured.RuleViolations,
            broken.Length,
            cause,
            at: broken.Length > 0 ? new Moment(broken.Min(rule => rule.Time)) : null
        );
        Readings.Require(Check.Zero(Measured.RuleViolations));
        Notes.AddRange(Rules.Where(rule => rule.Waived).Select(rule => $"waived: {rule.Line}"));
    }

    public ScenarioResult ToResult(string name, Action<Figures>? illustrate = null)
    {
        var figures = new Figures([
            .. _verdicts,
            .. Readings.Judge([]).Select(verdict => verdict with { Standing = false }),
        ]);
        illustrate?.Invoke(figures);
        Parts.ForEach(part => figures.Add(part.Topic, part.Part));
        Tables.ForEach(table => figures.Add(Topic.Signal, table));
        return ScenarioResult.Blank(name).WithRules(Rules) with
        {
            Board = Subject,
            BoardKind = Subject,
            Measurements = Readings.Values,
            Checks = figures.Verdicts,
            Figures = figures.InOrder(),
            Notes = [.. Notes.Distinct()],
            NotSeen = [.. NotSeen.Distinct()],
        };
    }
}
