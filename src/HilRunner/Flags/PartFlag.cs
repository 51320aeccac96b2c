using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Flags;

/// <summary><c>--part</c>, for every command that has a chip.</summary>
internal sealed class PartFlag
{
    private readonly Option<string> _part = new("--part")
    {
        Description =
            "ADS1294, ADS1296, ADS1298, one of their R versions, ADS1299, ADS1299-4 or ADS1299-6. Default ADS1298.",
        HelpName = "NAME",
    };

    public PartFlag(Command command) => command.Add(_part);

    /// <summary>The chip, with the flag's part in place of its own if the flag was given.</summary>
    public ChipSection Apply(ParseResult arguments, ChipSection chip)
    {
        if (arguments.GetValue(_part) is not { } name)
        {
            return chip;
        }

        var place = new Place(_part.Name);
        chip = chip with
        {
            Part = Spelling.Match(name, ChipSection.PartNames, "part", place),
            KeyPlaces = new Dictionary<string, Place>(chip.KeyPlaces) { [nameof(chip.Part)] = place },
        };
        chip.Validate();
        return chip;
    }
}
