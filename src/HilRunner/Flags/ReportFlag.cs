using System.CommandLine;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Flags;

/// <summary>The <c>--report FILE</c> of commands that have no folder of results.</summary>
internal sealed class ReportFlag
{
    private readonly Option<string> _flag = new("--report")
    {
        Description = "Also write a report with plots, as one HTML file.",
        HelpName = "FILE",
    };

    public ReportFlag(Command command) => command.Add(_flag);

    /// <summary>Starts the file, so that a path that cannot be used is found before the work is done. Null without the flag.</summary>
    public OutputFile? Open(ParseResult arguments, params IEnumerable<string> inputs) =>
        arguments.GetValue(_flag) is { } path ? OutputFile.Create(path, inputs) : null;
}
