namespace EmgHil.Ads1298Emulator;

/// <summary>How much a broken rule matters. A graver grade compares as greater.</summary>
public enum RuleGrade
{
    /// <summary>Legal, and probably not what was meant.</summary>
    Advice,

    /// <summary>Outside the datasheet; silicon often forgives it.</summary>
    Limit,

    /// <summary>A command is lost, or data are wrong or missing.</summary>
    Fault,
}
