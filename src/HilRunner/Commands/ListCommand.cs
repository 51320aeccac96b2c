using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios.Reference;

namespace EmgHil.HilRunner.Commands;

internal sealed class ListCommand : CliCommand
{
    private readonly Argument<string[]> _topics = new("TOPIC")
    {
        Description =
            "features, sets, presets, muscles, activities, faults, rules, measurements or keys. Default: all of them.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public ListCommand()
        : base("list", "Show the names that scenarios and flags can use.", "emghil list faults measurements") =>
        Add(_topics);

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string[] names =
        [
            .. (arguments.GetValue(_topics) ?? []).Select(typed =>
                Spelling.Match(typed, Topic.All.Select(topic => topic.Name), "topic", new Place("list"))
            ),
        ];
        Topic[] topics = [.. Topic.All.Where(topic => names.Length == 0 || names.Contains(topic.Name))];
        foreach (Topic topic in topics)
        {
            if (topics.Length > 1)
            {
                terminal.Out.WriteLine($"{(topic == topics[0] ? "" : terminal.Out.NewLine)}{topic.Name}:");
            }

            (string Name, string About)[] entries = [.. topic.Entries()];
            int width = entries.Max(entry => entry.Name.Length);
            foreach ((string name, string about) in entries)
            {
                terminal.Out.WriteLine($"{(topics.Length > 1 ? "  " : "")}{name.PadRight(width)}  {about}");
            }
        }

        return ExitCode.Passed;
    }
}
