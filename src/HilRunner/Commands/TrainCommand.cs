using System.CommandLine;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.HilRunner.Flags;
using EmgHil.Pipeline.Models;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class TrainCommand : CliCommand
{
    private readonly Option<string> _out = new("--out")
    {
        Description = "Where to write the model.",
        HelpName = "MODEL",
        Required = true,
    };
    private readonly TrainingFlags _training;

    public TrainCommand()
        : base(
            "train",
            "Train a classifier on a manifest, and save it with its whole pipeline.",
            "emghil train manifest.csv --subject s1 --out s1.model.json"
        )
    {
        Add(_out);
        _training = new TrainingFlags(this);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        TrainingInput input = _training.Read(arguments, terminal);
        string path = arguments.GetRequiredValue(_out),
            name = input.Pipeline.ToClassifierSettings(input.Seed).Name;
        using OutputFile file = OutputFile.Create(path, input.Files);
        LabelledWindows windows = input.ReadWindows(terminal);
        if (windows.Subjects.Length > 1)
        {
            terminal.Warn(
                $"one model is trained on {windows.Subjects.Length} subjects together. A model for one person, with --subject, is usually more accurate."
            );
        }

        PipelineModel model = windows.Train(input.Pipeline, input.Seed);
        ModelFile.Write(model, file, new Place(path));
        terminal.Out.WriteLine(
            $"{path}: {name} on {model.Classifier.SelectedColumns.Count} features of {windows.Rows.Count} windows; labels {string.Join(", ", model.Labels)}"
        );
        if (input.Pipeline.Select is not null)
        {
            terminal.Out.WriteLine(
                $"selected: {string.Join(' ', model.Classifier.SelectedColumns.Select(column => windows.Columns[column].Name))}"
            );
        }

        return ExitCode.Passed;
    }
}
