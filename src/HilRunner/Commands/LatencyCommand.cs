using System.CommandLine;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Latency;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;
using EmgHil.Pipeline.Models;
using EmgHil.Recordings;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Commands;

internal sealed class LatencyCommand : CliCommand
{
    /// <summary>Each delivery is kept until the end, in 16 bytes.</summary>
    private const double LongestSeconds = 3600;

    private const double UsualWarmUpSeconds = 2;

    private readonly Argument<string?> _scenario = new("SCENARIO")
    {
        Description = "The signal, chip, board, faults and pipeline. Default: eight forearm muscles and LDA.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _for = new("--for")
    {
        Description = "How long to measure, warm-up included. Default: the scenario's length.",
        HelpName = "60s",
    };
    private readonly Option<string> _warmUp = new("--warm-up")
    {
        Description =
            $"How much of the start is shown apart. Default: {UsualWarmUpSeconds}s, or a quarter of a short run.",
        HelpName = "2s",
    };
    private readonly Option<bool> _json = new("--json")
    {
        Description = "Print the results as JSON, with times in seconds.",
    };
    private readonly PortFlags _port;
    private readonly ReportFlag _report;

    public LatencyCommand()
        : base(
            "latency",
            "Measure the time from sample to decision, in real time through a port.",
            "emghil latency --for 60s --report latency.html"
        )
    {
        Add(_scenario);
        _port = new PortFlags(this);
        foreach (Option flag in (Option[])[_for, _warmUp, _json])
        {
            Add(flag);
        }

        _report = new ReportFlag(this);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string? path = arguments.GetValue(_scenario);
        ScenarioSection scenario = DefaultScenario.Load(path);
        scenario = scenario with { Board = scenario.Board.With(_port.Read(arguments), _port.Protocol(arguments)) };
        (double seconds, double warmUpSeconds) = ReadTimes(arguments, scenario, terminal);
        using OutputFile? page = _report.Open(arguments, path is null ? [] : [path, .. scenario.Signal.InputFiles]);

        var options = new RunOptions();
        ClassifySection section = scenario.Classify ?? new() { Place = scenario.Signal.Place };
        PipelineModel? model = ModelOf(scenario, section, terminal);
        LatencyResult result = new LatencyRun(scenario, model, seconds, warmUpSeconds, terminal).Measure(options);

        // Second, since it would warm up the code that the real-time run is to find cold.
        WearerDelay? wearer =
            model is not null && scenario.Signal.Synth is not null
                ? WearerDelay.Measure(scenario, section, model, options)
                : null;
        var report = new LatencyReport(
            scenario.Name ?? Path.GetFileNameWithoutExtension(path!),
            result,
            warmUpSeconds,
            wearer
        );
        if (arguments.GetValue(_json))
        {
            Json.Print(report.ToJson(), terminal.Out);
        }
        else
        {
            report.Print(terminal.Out);
        }

        if (page is not null)
        {
            report.ToPage().Save(page);
        }

        return ExitCode.Passed;
    }

    private static PipelineModel? ModelOf(ScenarioSection scenario, ClassifySection section, Terminal terminal)
    {
        try
        {
            // Training is done on the virtual board, however the stream will come.
            return ScenarioModel.Of(scenario with { Board = new() }, section);
        }
        catch (InputException error) when (scenario.Classify is null)
        {
            terminal.Warn($"there is no classifier, so times end at the features. {error.Message}");
            return null;
        }
    }

    private (double Seconds, double WarmUpSeconds) ReadTimes(
        ParseResult arguments,
        ScenarioSection scenario,
        Terminal terminal
    )
    {
        using SignalSource signal = scenario.OpenSignal(scenario.Chip.RateHz, warn: terminal.Warn);
        double seconds = arguments.GetScalar<Duration>(_for)?.Seconds
            ?? Math.Min(signal.DurationSeconds, LongestSeconds);
        double warmUpSeconds = arguments.GetScalar<Duration>(_warmUp)?.Seconds
            ?? Math.Min(UsualWarmUpSeconds, seconds / 4);
        return seconds is <= 0 or > LongestSeconds
                ? throw new InputException(
                    $"{_for.Name}: this must be above 0 and at most {LongestSeconds} s, such as 60s."
                )
            : warmUpSeconds < 0 || warmUpSeconds >= seconds
                ? throw new InputException(
                    $"{_warmUp.Name}: this must be 0 or more, and shorter than the run's {Unit.Seconds.Format(seconds)}."
                )
            : (seconds, warmUpSeconds);
    }
}
