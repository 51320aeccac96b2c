namespace EmgHil.Ads1298Emulator;

/// <summary>The first breach of a rule, and a count of them all.</summary>
public sealed class RuleViolation
{
    internal RuleViolation(Rule rule, long timePs, int chip, string message)
    {
        Rule = rule;
        TimePs = timePs;
        Chip = chip;
        Message = message;
    }

    /// <summary>The rule.</summary>
    public Rule Rule { get; }

    /// <summary>When it was first broken.</summary>
    public long TimePs { get; }

    /// <summary>The chip that saw it first, from 0.</summary>
    public int Chip { get; }

    /// <summary>What happened that time.</summary>
    public string Message { get; }

    /// <summary>How often it has been broken.</summary>
    public long Count { get; internal set; } = 1;

    /// <summary>One line: time, rule, datasheet section, what happened, the fix, and the count.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"{TimePs / 1e9:0.000###} ms: {Rule.Name} [datasheet {Rule.Section}]: {Message}. {Rule.Fix}{(Count > 1 ? $" ({Count} times)" : "")}"
        );
}
