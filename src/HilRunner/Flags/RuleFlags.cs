using System.CommandLine;
using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Flags;

/// <summary>The flags that say how the chip's rules are held, for every command that has an emulated chip.</summary>
internal sealed class RuleFlags
{
    private readonly Option<string[]> _allow = new("--allow")
    {
        Description = "Waive a rule; repeat the flag, or give a list with commas.",
        HelpName = "RULE",
    };
    private readonly Option<string> _failOn = new("--fail-on")
    {
        Description = "The mildest grade of broken rule that fails: fault, limit or advice. Default limit.",
        HelpName = "GRADE",
    };
    private readonly Option<bool> _strict = new("--strict")
    {
        Description = "Lose a command that breaches a timing limit, as silicon may.",
    };

    public RuleFlags(Command command, bool offersStrict = true)
    {
        command.Add(_allow);
        command.Add(_failOn);
        if (offersStrict)
        {
            command.Add(_strict);
        }
    }

    public RunOptions Read(ParseResult arguments) =>
        new()
        {
            AllowedRules = Allowed(arguments),
            FailOn = FailOn(arguments),
            Strict = arguments.GetValue(_strict),
        };

    /// <summary>Those of the flags that were given, for a command that repeats a run.</summary>
    public IEnumerable<string> AsTyped(ParseResult arguments) =>
        Allowed(arguments)
            .SelectMany(rule => (string[])[_allow.Name, rule])
            .Concat(arguments.GetValue(_failOn) is { } grade ? [_failOn.Name, grade] : [])
            .Concat(arguments.GetValue(_strict) ? [_strict.Name] : []);

    private RuleGrade? FailOn(ParseResult arguments) =>
        arguments.GetValue(_failOn) is { } text
            ? Enum.Parse<RuleGrade>(
                Spelling.Match(text, ["fault", "limit", "advice"], "grade", new Place(_failOn.Name)),
                ignoreCase: true
            )
            : null;

    private string[] Allowed(ParseResult arguments) =>
        [
            .. (arguments.GetValue(_allow) ?? [])
                .SelectMany(text => text.Split(',', StringSplitOptions.RemoveEmptyEntries))
                .Select(name => Spelling.Match(name, ChipSection.RuleNames, "rule", new Place(_allow.Name))),
        ];
}
