using System.CommandLine;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.HilRunner.Flags;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class EvaluateCommand : CliCommand
{
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON instead of tables." };
    private readonly Option<bool> _shuffleLabels = new("--shuffle-labels")
    {
        Description = "Deal the labels out at random, to see what chance gives.",
    };
    private readonly ReportFlag _report;
    private readonly CountFlag _rankChannels;
    private readonly ProtocolFlags _protocol;
    private readonly TrainingFlags _training;

    public EvaluateCommand()
        : base(
            "evaluate",
            "Cross-validate a classifier on each subject of a manifest.",
            "emghil evaluate manifest.csv --classifier svm --set HuF"
        )
    {
        Add(_json);
        _report = new ReportFlag(this);
        _protocol = new ProtocolFlags(this);
        Add(_shuffleLabels);
        _rankChannels = new(
            this,
            "--rank-channels",
            "Also rank every subset of this many channels by its accuracy.",
            1,
            256
        );
        _training = new TrainingFlags(this);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        TrainingInput input = _training.Read(arguments, terminal);
        ClassifierSettings settings = input.Pipeline.ToClassifierSettings(input.Seed);
        Protocol protocol = _protocol.Read(arguments, input.Pipeline.Vote, input.Seed);
        int? subsetSize = _rankChannels.Read(arguments);
        bool shuffleLabels = arguments.GetValue(_shuffleLabels);
        using OutputFile? reportFile = _report.Open(arguments, input.Files);
        LabelledWindows windows = input.ReadWindows(terminal);
        windows = shuffleLabels ? windows.WithShuffledLabels(input.Seed) : windows;
        if (Assessment.AdviceOnFolds(windows, settings, protocol) is { } advice)
        {
            terminal.Warn(advice);
        }

        var assessment = Assessment.Of(
            windows,
            settings,
            protocol,
            new WorkMeter(terminal.Track("cross-validating"), 1)
        );
        RankedSubset[]? ranking = subsetSize is not { } size
            ? null
            : ChannelRanking.Rank(
                windows,
                size,
                _rankChannels.Place,
                settings,
                protocol,
                ChannelRanking.Correlate(input.Samples, windows.Signal, input.Pipeline.ToSettings()),
                terminal.Track("ranking channels")
            );
        List<string> warnings = [.. Assessment.Warnings(windows, protocol)];
        if (protocol.ShufflesWindows)
        {
            warnings.Add(
                "shuffled folds put windows of one trial on both sides, so this accuracy is inflated. The default, --folds trials, is what a wearer would get."
            );
        }

        warnings.ForEach(terminal.Warn);
        var report = new EvaluationReport(windows, settings, protocol, shuffleLabels, assessment, ranking);
        if (arguments.GetValue(_json))
        {
            Json.Print(report.ToJson(), terminal.Out);
        }
        else
        {
            report.WriteText(terminal.Out);
        }

        if (reportFile is not null)
        {
            report.ToPage(input.Files[0], warnings).Save(reportFile);
        }

        return ExitCode.Passed;
    }
}
