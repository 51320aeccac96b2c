using EmgHil.Ads1298Emulator.Rules;

namespace EmgHil.Ads1298Emulator;

/// <summary>Something that the datasheet demands of a driver, and that the chip itself never complains about.</summary>
public sealed class Rule
{
    internal Rule(string name, RuleGrade grade, string section, string mistake, string symptom, string fix)
    {
        Name = name;
        Grade = grade;
        Section = section;
        Mistake = mistake;
        Symptom = symptom;
        Fix = fix;
    }

    /// <summary>Every rule.</summary>
    public static IReadOnlyList<Rule> All => RuleBook.All;

    /// <summary>The name by which it is reported and waived.</summary>
    public string Name { get; }

    /// <summary>How much a breach usually matters. <see cref="RuleViolation.Grade"/> is that of one breach.</summary>
    public RuleGrade Grade { get; }

    /// <summary>Its section in TI's datasheet SBAS459K; empty if the datasheet allows it, and it is reported for what it does to the data.</summary>
    public string Section { get; }

    /// <summary>What breaks it.</summary>
    public string Mistake { get; }

    /// <summary>What is then seen on a board.</summary>
    public string Symptom { get; }

    /// <summary>What to do about it.</summary>
    public string Fix { get; }

    /// <summary>What a report gives in place of a section, such as "lost data".</summary>
    internal string? Harm { get; init; }

    /// <inheritdoc/>
    public override string ToString() => Name;
}
