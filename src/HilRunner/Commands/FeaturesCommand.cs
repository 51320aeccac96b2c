using System.CommandLine;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.HilRunner.Flags;
using EmgHil.Pipeline;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class FeaturesCommand : CliCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "The recording." };
    private readonly Option<string> _out = new("--out")
    {
        Description = "Write the table here. Default: standard output.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _settled = new("--settled")
    {
        Description = "Leave out the first windows, until the filters have settled.",
    };
    private readonly Option<string> _onsets = new("--onsets")
    {
        Description = "Also write when each muscle turns on and off, by --onset-level.",
        HelpName = "FILE",
    };
    private readonly RecordingFlags _recording;
    private readonly PipelineFlags _pipeline;

    public FeaturesCommand()
        : base(
            "features",
            "Filter a recording and print its features as CSV, a row for each window.",
            "emghil features walk.csv --features MAV,WL --window 200ms"
        )
    {
        Add(_file);
        Add(_out);
        Add(_settled);
        Add(_onsets);
        _recording = new RecordingFlags(this);
        _pipeline = new PipelineFlags(this);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(_file);
        string? tablePath = arguments.GetValue(_out);
        string? onsetsPath = arguments.GetValue(_onsets);
        var runner = new RecordingPipeline(_pipeline.Read(arguments), terminal.Warn)
        {
            SkipsUnsettled = arguments.GetValue(_settled),
        };
        if (onsetsPath is not null && runner.Settings.OnsetLevel is null)
        {
            throw new InputException(
                new Place(_onsets.Name),
                "say from which RMS a muscle counts as active, like --onset-level 15uV."
            );
        }

        using RecordingReader reader = RecordingReader.Open(path, _recording.Read(arguments, terminal));
        using OutputFile? tableFile = tablePath is null ? null : OutputFile.Create(tablePath, path);
        using OutputFile? onsetsFile = onsetsPath is null ? null : OutputFile.Create(onsetsPath, path);
        if (
            tablePath is not null
            && onsetsPath is not null
            && Path.GetFullPath(tablePath) == Path.GetFullPath(onsetsPath)
        )
        {
            throw new InputException(new Place(_onsets.Name), "this is also the file of --out. Give each its own.");
        }

        OnsetTable? onsets = onsetsFile is null ? null : new OnsetTable(onsetsFile.Text, reader);
        FeatureCsv? table = null;
        var tally = new WindowTally(runner.SkipsUnsettled);
        FeaturePipeline pipeline = runner.Run(
            path,
            reader,
            started =>
            {
                table = new FeatureCsv(tableFile?.Text ?? terminal.Out, started.Columns, started.RateHz);
                started.ActivityChanged += change => onsets?.Add(change);
                return window =>
                {
                    if (tally.Keeps(window))
                    {
                        table.Write(window);
                    }
                };
            },
            terminal.Track("features")
        );

        if (RecordingPipeline.DescribeShortfall(pipeline) is { } shortfall)
        {
            throw new InputException(new Place(path), $"{shortfall} Shorten --window, or check the rate.");
        }

        table!.Flush();
        onsets?.Finish();
        tableFile?.Commit();
        onsetsFile?.Commit();
        runner.Finish();
        foreach (string remark in tally.Describe(reader.RateHz))
        {
            terminal.Warn($"{path}: {remark}");
        }

        return ExitCode.Passed;
    }
}
