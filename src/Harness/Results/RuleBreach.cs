using System.Text.Json.Serialization;
using EmgHil.Ads1298Emulator;

namespace EmgHil.Harness.Results;

/// <summary>A rule of the chip that a board broke.</summary>
/// <param name="Name">As <c>allow</c> takes it.</param>
/// <param name="Section">Where the datasheet states the rule.</param>
/// <param name="Message">What happened the first time.</param>
/// <param name="Fix">What to do about it.</param>
/// <param name="Time">Of the first breach, in seconds from power-up.</param>
/// <param name="Count">How often it was broken.</param>
/// <param name="Waived">Whether the user allows it.</param>
internal sealed record RuleBreach(
    string Name,
    string Section,
    string Message,
    string Fix,
    double Time,
    long Count,
    bool Waived
)
{
    public static RuleBreach Of(RuleViolation violation, bool isWaived) =>
        new(
            violation.Rule.Name,
            violation.Section,
            violation.Message,
            violation.Rule.Fix,
            violation.TimePs / 1e12,
            violation.Count,
            isWaived
        )
        {
            Grade = violation.Grade,
            Line = violation.GradedLine,
        };

    /// <summary>What the chips of a bus have seen, the gravest first, and then the breaches of these waived rules.</summary>
    public static RuleBreach[] AllOf(Ads1298Bus bus, IReadOnlyCollection<string> allowedRules) =>
        [
            .. bus.ReportedViolations.Select(violation =>
                Of(violation, isWaived: false) with
                {
                    Tolerated = bus.ToleratedViolations.Contains(violation),
                }
            ),
            .. bus
                .WaivedViolations.Where(violation => allowedRules.Contains(violation.Rule.Name))
                .Select(violation => Of(violation, isWaived: true)),
        ];

    /// <summary>Null in a result from before rules had grades.</summary>
    public RuleGrade? Grade { get; init; }

    /// <summary>Whether it is milder than the grade that the run fails on.</summary>
    public bool Tolerated { get; init; }

    [JsonIgnore]
    public bool Fails => !Waived && !Tolerated;

    /// <summary>All of it, as the console shows it.</summary>
    [JsonIgnore]
    public string Line { get; init; } = "";
}
