using System.CommandLine;
using EmgHil.Harness.Input;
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
            if (Path.GetExtension(file).ToLowerInvariant() is ".yaml" or ".yml" || HoldsSomethingElse(file))
            {
                throw new InputException(
                    $"{file}: this is not a schema's file, and what it holds would be lost. Name another, such as {ScenarioSchema.FileName}."
                );
            }

            OutputFile.WriteAllText(file, ScenarioSchema.Text());
        }
        else
        {
            terminal.Out.Write(ScenarioSchema.Text());
        }

        return ExitCode.Passed;
    }

    private static bool HoldsSomethingElse(string file) =>
        !OutputFile.IsDevice(file)
        && new FileInfo(file) is { Exists: true, Length: > 0 }
        && !File.ReadLines(file).Take(5).Any(line => line.Contains("\"$schema\""));
}
