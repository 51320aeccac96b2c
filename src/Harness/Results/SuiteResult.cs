using System.Text.Json.Serialization;
using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Results;

/// <summary>The one record of which result.json, junit.xml, report.html and the console are views. It holds no wall-clock time, so runs repeat exactly.</summary>
internal sealed record SuiteResult
{
    public const int CurrentVersion = 1;

    public static string? ThisToolVersion => typeof(SuiteResult).Assembly.GetName().Version?.ToString(3);

    public required int Version { get; init; }

    public string? ToolVersion { get; init; } = ThisToolVersion;

    public bool Passed => Scenarios.Count > 0 && Scenarios.All(scenario => scenario.Passed);

    /// <summary>Set when this is only a share of a suite.</summary>
    public ShardInfo? Shard { get; init; }

    public required IReadOnlyList<ScenarioResult> Scenarios { get; init; }

    public static SuiteResult Of(params IReadOnlyList<ScenarioResult> runs) =>
        new() { Version = CurrentVersion, Scenarios = runs };
}

/// <param name="Index">From 1.</param>
/// <param name="Count">How many shards there are.</param>
/// <param name="Suite">A digest of the whole suite's runs, the same in every shard.</param>
internal sealed record ShardInfo(int Index, int Count, string Suite);

/// <summary>The JSON reader passes null for a key that is left out, so each default is also in its setter.</summary>
internal sealed record ScenarioResult
{
    public required string Name { get; init; }

    public bool Passed => Error is null && Checks.All(check => check.Status != CheckStatus.Failed);

    /// <summary>Why there is no verdict, if there is none: "no-stream", "bad-input", "unreachable", "interrupted" or "internal-error".</summary>
    public string? Outcome =>
        Error?.Kind switch
        {
            null => null,
            ErrorKind.NoStream => "no-stream",
            ErrorKind.BadInput => "bad-input",
            ErrorKind.BoardUnreachable => "unreachable",
            ErrorKind.Interrupted => "interrupted",
            _ => "internal-error",
        };

    public required long Seed { get; init; }

    public string File
    {
        get;
        init => field = value ?? "";
    } = "";

    /// <summary>The identity of the board, if it was physical or had a self-test.</summary>
    public string? Board { get; init; }

    /// <summary><see cref="Board"/> without its port, which is the same for boards of one kind.</summary>
    public string? BoardKind { get; init; }

    /// <summary>Set when firmware was judged from the chip's side alone.</summary>
    public FirmwareActivity? Firmware { get; init; }

    /// <summary>What a sweep or a range of seeds set for this run, if anything.</summary>
    public string? Variant { get; init; }

    /// <summary>What a sweep set for this run, without the seed.</summary>
    public string? Setting { get; init; }

    /// <summary>The command that repeats this run alone.</summary>
    public string Reproduce
    {
        get;
        init => field = value ?? "";
    } = "";

    /// <summary>Why the run could not be carried out.</summary>
    public RunError? Error { get; init; }

    public required IReadOnlyDictionary<string, double> Measurements { get; init; }

    public IReadOnlyList<Verdict> Checks
    {
        get;
        init => field = value ?? [];
    } = [];

    /// <summary>The chip's rules that were broken, a line each.</summary>
    public IReadOnlyList<string> BrokenRules
    {
        get;
        init => field = value ?? [];
    } = [];

    /// <summary>The same as data, with those that were waived.</summary>
    [JsonIgnore]
    public IReadOnlyList<RuleBreach> Rules { get; init; } = [];

    /// <summary>result.json leaves an empty list out.</summary>
    [JsonPropertyName("rules")]
    public IReadOnlyList<RuleBreach>? StoredRules
    {
        get => Rules.Count > 0 ? Rules : null;
        init => Rules = value ?? [];
    }

    public IReadOnlyList<string> Notes
    {
        get;
        init => field = value ?? [];
    } = [];

    /// <summary>What this board, protocol or rig could not show, and so what a pass says nothing about.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> NotSeen { get; init; } = [];

    /// <summary>result.json leaves an empty list out.</summary>
    [JsonPropertyName("not_seen")]
    public IReadOnlyList<string>? StoredNotSeen
    {
        get => NotSeen.Count > 0 ? NotSeen : null;
        init => NotSeen = value ?? [];
    }

    /// <summary>What came of each fault that was injected.</summary>
    [JsonIgnore]
    public IReadOnlyList<FaultOutcome> Faults { get; init; } = [];

    /// <summary>result.json leaves an empty list out.</summary>
    [JsonPropertyName("faults")]
    public IReadOnlyList<FaultOutcome>? StoredFaults
    {
        get => Faults.Count > 0 ? Faults : null;
        init => Faults = value ?? [];
    }

    /// <summary>The plots and tables for the report. They are no part of result.json.</summary>
    [JsonIgnore]
    public IReadOnlyList<Part> Figures { get; init; } = [];

    public static ScenarioResult Blank(string name, long seed = 0) =>
        new()
        {
            Name = name,
            Seed = seed,
            Measurements = new Dictionary<string, double>(),
        };

    public ScenarioResult WithRules(IReadOnlyList<RuleBreach> rules) =>
        this with
        {
            Rules = rules,
            BrokenRules = [.. rules.Where(rule => !rule.Waived).Select(rule => rule.Line)],
        };

    /// <summary>The one line that every view gives to <see cref="NotSeen"/>; null if there is nothing to say.</summary>
    public string? NotSeenLine() => NotSeen.Count == 0 ? null : $"not seen: {PlainText.Of(string.Join("; ", NotSeen))}";

    /// <summary>The same for <see cref="Faults"/>.</summary>
    public string? FaultsLine() => Faults.Count == 0 ? null : $"faults: {PlainText.Of(string.Join("; ", Faults))}";

    /// <summary>Firmware that was given no verdict has neither passed nor failed.</summary>
    public CheckStatus Status() =>
        this switch
        {
            { Passed: true } => CheckStatus.Passed,
            { Error.Kind: ErrorKind.NoStream } => CheckStatus.Skipped,
            _ => CheckStatus.Failed,
        };

    public string Title() => Variant is null ? Name : $"{Name} [{Variant}]";
}

internal enum CheckStatus
{
    Passed,
    Failed,
    Skipped,
}

/// <summary>The outcome of one check. <paramref name="Summary"/> reads as "5.8 uV, expected at most 4 uV".</summary>
internal sealed record Verdict(string Name, CheckStatus Status, string Summary)
{
    /// <summary>The first half of a measurement's summary, such as "5.8 uV".</summary>
    public string? Found { get; init; }

    /// <summary>The second half, such as "at most 4 uV".</summary>
    public string? Expected { get; init; }

    public double? Value { get; init; }

    public string? Unit { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    public string? Cause { get; init; }

    /// <summary>When it first went wrong, in seconds from the scenario's first sample; null if it passed, or no one moment is to blame.</summary>
    public double? Time { get; init; }

    /// <summary>"power-up" if it went wrong before the first sample, so that <see cref="Time"/> counts from there.</summary>
    public string? TimeFrom { get; init; }

    /// <summary>Whether it is one of the checks that apply without being listed.</summary>
    public bool Standing { get; init; }

    public Verdict At(Moment? moment) =>
        this with
        {
            Time = moment?.Seconds,
            TimeFrom = moment is { IsFromPowerUp: true } ? "power-up" : null,
        };
}
