using System.CommandLine;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Recordings;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Commands;

internal sealed class SynthCommand : CliCommand
{
    private readonly Argument<string> _scenario = new("SCENARIO")
    {
        Description = "The scenario whose signal is written.",
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "Where the signal goes: .csv, .txt, .edf, .bdf or .xlsx.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<long?> _seed = new("--seed")
    {
        Description = "Replaces the scenario's seed.",
        HelpName = "N",
    };
    private readonly Option<string> _truth = new("--truth")
    {
        Description = "Also writes activity, gait phase, activation, fatigue and clean sEMG, as CSV.",
        HelpName = "FILE",
    };

    public SynthCommand()
        : base(
            "synth",
            "Write a scenario's signal as it is at the electrodes, at the chip's rate.",
            "emghil synth walk.yaml --out walk.csv --truth truth.csv"
        )
    {
        Add(_scenario);
        Add(_out);
        Add(_seed);
        Add(_truth);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(_scenario),
            output = arguments.GetRequiredValue(_out);
        string? truth = arguments.GetValue(_truth);
        if (
            !string.IsNullOrWhiteSpace(truth)
            && !string.IsNullOrWhiteSpace(output)
            && Path.GetFullPath(truth) == Path.GetFullPath(output)
        )
        {
            throw new InputException(
                new Place(_truth.Name),
                "the signal and its truth need a file each. Give another name."
            );
        }

        ScenarioSection scenario = ScenarioFile.Load(path);
        using SignalSource source = (scenario with { Seed = arguments.GetValue(_seed) ?? scenario.Seed }).OpenSignal(
            scenario.Chip.RateHz,
            warn: terminal.Warn
        );
        var options = new WriteOptions { Inputs = [path, .. scenario.Signal.InputFiles], Warn = terminal.Warn };
        SignalFile.Write(source, output, truth, options, terminal.Track("synth"));
        return ExitCode.Passed;
    }
}
