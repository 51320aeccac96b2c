namespace EmgHil.Ads1298Emulator;

/// <summary>The first breach of a rule, and a count of them all.</summary>
public sealed class RuleViolation
{
    internal RuleViolation(Rule rule, RuleGrade grade, long timePs, int chip, string message, string section)
    {
        Rule = rule;
        Grade = grade;
        TimePs = timePs;
        Chip = chip;
        Message = message;
        Section = section;
    }

    /// <summary>The rule.</summary>
    public Rule Rule { get; }

    /// <summary>How much it matters. A breach of a limit is a fault when it has cost a command, as in strict mode.</summary>
    public RuleGrade Grade { get; }

    /// <summary>When it was first broken.</summary>
    public long TimePs { get; }

    /// <summary>The chip that saw it first, from 0.</summary>
    public int Chip { get; }

    /// <summary>What happened that time.</summary>
    public string Message { get; }

    /// <summary>Where the datasheet of this chip's family states the rule; empty if it does not.</summary>
    public string Section { get; }

    /// <summary>How often it has been broken.</summary>
    public long Count { get; internal set; } = 1;

    /// <summary>Why it is reported: "datasheet 9.5.2", or "lost data".</summary>
    internal string Basis => Rule.Harm ?? $"datasheet {Section}";

    /// <summary>The line that the tool prints: as <see cref="ToString"/>, with the grade.</summary>
    internal string GradedLine => Line($"{Grade.ToString().ToLowerInvariant()}: ");

    /// <summary>One line: time, rule, datasheet section, what happened, the fix, and the count.</summary>
    public override string ToString() => Line("");

    private string Line(string grade) =>
        FormattableString.Invariant(
            $"{TimePs / 1e9:0.000###} ms: {Rule.Name} [{Basis}]: {grade}{Message}. {Rule.Fix}{(Count > 1 ? $" ({Count} times)" : "")}"
        );
}
