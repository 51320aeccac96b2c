namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>The rules broken on one bus: the first breach of each in full, and the rest as a count.</summary>
internal sealed class RuleLog(bool namesChips)
{
    private readonly Dictionary<Rule, (RuleViolation Violation, long LastPs, int LastChip)> _seen = [];

    public List<RuleViolation> Violations { get; } = [];

    public List<RuleViolation> Waived { get; } = [];

    public Action<RuleViolation>? Broken { get; set; }

    public Breach? Count(Rule rule, ChipCore chip)
    {
        if (!_seen.TryGetValue(rule, out var seen))
        {
            return new Breach(this, rule, chip);
        }

        // Chips that share wires all see the same mistake at the same instant.
        if (seen.LastPs != chip.NowPs || seen.LastChip == chip.Index)
        {
            seen.Violation.Count++;
            _seen[rule] = (seen.Violation, chip.NowPs, chip.Index);
        }

        return null;
    }

    public void Add(Rule rule, ChipCore chip, string message)
    {
        var violation = new RuleViolation(
            rule,
            chip.NowPs,
            chip.Index,
            namesChips ? $"chip {chip.Index + 1}: {message}" : message
        );
        _seen[rule] = (violation, chip.NowPs, chip.Index);
        if (chip.Options.AllowedRules.Contains(rule.Name))
        {
            Waived.Add(violation);
        }
        else
        {
            Violations.Add(violation);
            Broken?.Invoke(violation);
        }
    }
}

/// <summary>The first breach of a rule, waiting for its description.</summary>
internal readonly struct Breach(RuleLog log, Rule rule, ChipCore chip)
{
    public void Say(FormattableString whatHappened) => log.Add(rule, chip, FormattableString.Invariant(whatHappened));
}
