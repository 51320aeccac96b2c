using System.CommandLine;
using EmgHil.Harness.Scenarios.Reference;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class SchemaCommand : CliCommand
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "The file to write. Default: standard output.",
        HelpName = "FILE",
    };

    public SchemaCommand()
        : base(
            "schema",
            "Write the JSON Schema that gives editors completion in scenario files.",
            $"emghil schema --out scenarios/{ScenarioSchema.FileName}"
        ) => Add(_out);

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        if (arguments.GetValue(_out) is { } file)
        {
            OutputFile.WriteAllText(file, ScenarioSchema.Text());
        }
        else
        {
            terminal.Out.Write(ScenarioSchema.Text());
        }

        return ExitCode.Passed;
    }
}
