using System.CommandLine;
using EmgHil.Harness.Analysis.Export;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.Pipeline.Models;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class ExportCommand : CliCommand
{
    private const string OurMark = "Written by emghil export";

    private readonly Argument<string> _model = new("MODEL") { Description = "A model that emghil train wrote." };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for emg_model.h, emg_model.c and test/, such as your sketch's.",
        HelpName = "DIR",
        Required = true,
    };

    public ExportCommand()
        : base(
            "export",
            "Write a model's whole pipeline as C99 for a processor, with test vectors.",
            "emghil export s1.model.json --out my-sketch"
        )
    {
        Add(_model);
        Add(_out);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string modelPath = arguments.GetRequiredValue(_model);
        string folder = FilePath.Parse(arguments.GetRequiredValue(_out), new Place(_out.Name)).Path;
        PipelineModel model = ModelFile.Read(modelPath);
        ModelExport export = Explained.At(new Place(modelPath), () => ModelExport.Of(model));
        if (export.Files.Keys.Select(name => Path.Combine(folder, name)).FirstOrDefault(IsSomeoneElses) is { } theirs)
        {
            throw new InputException(
                new Place(theirs),
                "emghil export did not write this file, and would replace it. Move it, or choose another --out."
            );
        }

        foreach ((string name, string text) in export.Files)
        {
            OutputFile.WriteAllText(Path.Combine(folder, name), text, modelPath);
        }

        terminal.Out.WriteLine($"{folder}: {string.Join(", ", export.Files.Keys)}");
        terminal.Out.WriteLine(
            $"input: {string.Join(", ", model.Signal.Channels)} in {model.Signal.Unit} at {model.Signal.RateHz:G7} samples/s"
        );
        terminal.Out.WriteLine(
            $"labels: {string.Join(", ", model.Labels.Select((label, index) => $"{index} {label}"))}"
        );
        terminal.Out.WriteLine($"RAM: {export.RamBytes} bytes, and no heap");
        terminal.Out.WriteLine($"flash: {export.TableBytes} bytes of tables, and 1 to 4 KiB of code on a Cortex-M4");
        return ExitCode.Passed;
    }

    private static bool IsSomeoneElses(string path) =>
        File.Exists(path)
        && !File.ReadLines(path).Take(2).Any(line => line.Contains(OurMark, StringComparison.Ordinal));
}
