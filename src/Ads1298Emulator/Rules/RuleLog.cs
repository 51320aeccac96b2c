namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>The rules broken on one bus: the first breach of each in full, and the rest as a count.</summary>
internal sealed class RuleLog(bool namesChips)
{
    // By grade too, so that a mild breach cannot hide a grave one of the same rule.
    private readonly Dictionary<(Rule, RuleGrade), (RuleViolation Violation, long LastPs, int LastChip)> _seen = [];

    public List<RuleViolation> Violations { get; } = [];

    public List<RuleViolation> Tolerated { get; } = [];

    public List<RuleViolation> Waived { get; } = [];

    public Action<RuleViolation>? Broken { get; set; }

    /// <summary>Is told of tolerated breaches too.</summary>
    public Action<RuleViolation>? Reported { get; set; }

    /// <summary>A rule that is not held for now, since a test is making the host break it.</summary>
    public Rule? Suspended { get; set; }

    /// <summary>No rule is held for now, since a fault has taken the bus or the chip out of the host's hands.</summary>
    public bool IsPaused { get; set; }

    /// <summary>If set, a breach of a rule for which it is false is not counted: what drives the bus cannot show it.</summary>
    public Func<Rule, bool>? CanJudge { get; set; }

    public Func<string?>? Locate { get; set; }

    public Breach? Count(Rule rule, RuleGrade grade, ChipCore chip)
    {
        if (IsPaused || ReferenceEquals(rule, Suspended) || CanJudge?.Invoke(rule) == false)
        {
            return null;
        }

        if (!_seen.TryGetValue((rule, grade), out var seen))
        {
            return new Breach(this, rule, grade, chip);
        }

        // Chips that share wires all see the same mistake at the same instant.
        if (seen.LastPs != chip.NowPs || seen.LastChip == chip.Index)
        {
            seen.Violation.Count++;
            _seen[(rule, grade)] = (seen.Violation, chip.NowPs, chip.Index);
        }

        return null;
    }

    public void Add(Rule rule, RuleGrade grade, ChipCore chip, string message)
    {
        message += Locate?.Invoke() is { } place ? $" ({place})" : "";
        var violation = new RuleViolation(
            rule,
            grade,
            chip.NowPs,
            chip.Index,
            namesChips ? $"chip {chip.Index + 1}: {message}" : message,
            DatasheetSections.Of(rule, chip.Family)
        );
        _seen[(rule, grade)] = (violation, chip.NowPs, chip.Index);
        if (chip.Options.AllowedRules.Contains(rule.Name))
        {
            Waived.Add(violation);
            return;
        }

        bool fails = grade >= chip.Options.FailOn;
        (fails ? Violations : Tolerated).Add(violation);
        Reported?.Invoke(violation);
        if (fails)
        {
            Broken?.Invoke(violation);
        }
    }
}

/// <summary>The first breach of a rule, waiting for its description.</summary>
internal readonly struct Breach(RuleLog log, Rule rule, RuleGrade grade, ChipCore chip)
{
    public void Say(FormattableString whatHappened) =>
        log.Add(rule, grade, chip, FormattableString.Invariant(whatHappened));
}
