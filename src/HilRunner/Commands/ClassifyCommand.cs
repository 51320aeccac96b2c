using System.CommandLine;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.HilRunner.Flags;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class ClassifyCommand : CliCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "The recording." };
    private readonly Option<string> _model = new("--model")
    {
        Description = "A model that emghil train wrote.",
        HelpName = "MODEL",
        Required = true,
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "Write the decisions here. Default: standard output.",
        HelpName = "FILE",
    };
    private readonly RecordingFlags _recording;

    public ClassifyCommand()
        : base(
            "classify",
            "Print a model's decision for each window of a recording, as CSV.",
            "emghil classify walk.csv --model s1.model.json"
        )
    {
        Add(_file);
        Add(_model);
        Add(_out);
        _recording = new RecordingFlags(this);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(_file);
        string modelPath = arguments.GetRequiredValue(_model);
        PipelineModel model = ModelFile.Read(modelPath);
        using RecordingReader reader = RecordingReader.Open(path, _recording.Read(arguments, terminal));
        if (
            new SignalLayout(reader.RateHz, reader.ChannelNames, reader.Unit.Symbol()).DifferenceFrom(
                model.Signal,
                "the model"
            ) is
            { } difference
        )
        {
            throw new InputException(new Place(path), $"this recording does not suit {modelPath}: {difference}");
        }

        using OutputFile? file = arguments.GetValue(_out) is { } outPath
            ? OutputFile.Create(outPath, path, modelPath)
            : null;
        var table = new DecisionCsv(file?.Text ?? terminal.Out, model, reader.RateHz);
        var runner = new RecordingPipeline(model.Pipeline, terminal.Warn);
        FeaturePipeline pipeline = runner.Run(path, reader, _ => table.Write, terminal.Track("classifying"));
        if (RecordingPipeline.DescribeShortfall(pipeline) is { } shortfall)
        {
            throw new InputException(new Place(path), $"{shortfall} Use a longer recording.");
        }

        table.Flush();
        file?.Commit();
        runner.Finish();
        terminal.Error.WriteLine(table.Summary);
        return ExitCode.Passed;
    }
}
