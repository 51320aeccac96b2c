using System.CommandLine;
using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Input;

namespace EmgHil.HilRunner.Chips;

/// <summary>How every command shows broken rules, and the flags that go with them.</summary>
internal static class RuleReport
{
    public static Option<bool> StrictFlag() => new("--strict") { Description = "Lose a command that breaches a timing limit, as silicon may." };

    public static Option<string[]> AllowFlag() => new("--allow") { Description = "Waive a rule; repeat the flag, or give a list with commas.", HelpName = "RULE" };

    /// <summary>The rules named after <see cref="AllowFlag"/>, properly spelled.</summary>
    public static string[] Allowed(IEnumerable<string>? written) =>
    [
        .. (written ?? []).SelectMany(text => text.Split(',', StringSplitOptions.RemoveEmptyEntries))
            .Select(name => Spelling.Match(name, ChipSection.RuleNames, "rule", new Place("--allow"))),
    ];

    /// <summary>Writes a line for each broken rule that is not waived, and tells whether there was any.</summary>
    public static bool Print(Ads1298Bus bus, TextWriter errors)
    {
        foreach (RuleViolation violation in bus.Violations)
        {
            errors.WriteLine(violation);
        }

        return bus.Violations.Count > 0;
    }
}
