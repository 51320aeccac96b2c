using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Live;

/// <summary>Works out what to show from a port, a scenario and a model, and runs the simulated board if there is no other.</summary>
internal sealed class LiveSource : IDisposable
{
    /// <summary>A physical board, with no scenario to describe it.</summary>
    public LiveSource(BoardPort port, FilePath? modelFile, Action<string> warn)
    {
        PipelineModel? model = modelFile is null ? null : ModelFile.ReadForStream(modelFile);
        ChipSection usual = port.Protocol.UsualChip(),
            chip = usual with { Rate = new(Math.Round(model?.Signal.RateHz ?? usual.RateHz)) };
        string[]? names = model is null ? null : NamesOnBoard(model, modelFile!, warn);
        Setup = new LiveSetup(
            port,
            chip,
            model?.Pipeline ?? new PipelineSettings(),
            model is null ? LiveModel.None : LiveModel.Loaded(model, modelFile!.Path)
        )
        {
            Names = names,
            ChannelsOff = names is null ? [] : [.. Unused(names, model!)],
        };
    }

    /// <summary>A scenario's board. For a physical one, the scenario gives only the channels' names, the settings and the pipeline.</summary>
    public LiveSource(ScenarioSection scenario, string name, FilePath? modelFile, Action<string> warn)
    {
        using SignalSource signal = scenario.OpenSignal(scenario.Chip.RateHz * BoardSession.Oversampling);
        modelFile ??= scenario.Classify?.Model;
        PipelineModel? model = modelFile is null ? null : ModelFile.ReadForStream(modelFile);
        if (
            model
                ?.Signal.Channels.Select(name => InputName.Among(signal.ChannelNames, name))
                .Except(signal.ChannelNames, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault() is
            { } missing
        )
        {
            throw new InputException(
                modelFile!.Place,
                $"{modelFile} needs the channel '{missing}', and the scenario has {string.Join(", ", signal.ChannelNames)}. Name a scenario that has it, or only a --port."
            );
        }

        PipelineSettings filter = model?.Pipeline
            ?? scenario.Pipeline.Start(scenario.Chip.RateHz, signal.ChannelNames, _ => { }).Settings;
        Simulated = scenario.Board.Physical is null
            ? RealTimeBoard.Start(scenario, new RunOptions(), warn: warn, onRuleBroken: violation =>
                warn(violation.GradedLine)
            )
            : null;
        LiveModel decider =
            model is not null ? LiveModel.Loaded(model, modelFile!.Path)
            : Simulated is null ? LiveModel.None
            : LiveModel.TrainedFor(scenario);
        var truth = ActivityTimeline.Of(signal.Steps);
        Setup = new LiveSetup(scenario.Board.Physical ?? Simulated!.Port, scenario.Chip, filter, decider)
        {
            Names = signal.ChannelNames,
            GainStage = signal.GainStage,
            Simulation = Simulated is { } board
                ? new(name, () => truth.Labels.ElementAtOrDefault(truth.PeriodAt(board.ScenarioSeconds)))
                : null,
        };
    }

    public LiveSetup Setup { get; }

    /// <summary>Null with a physical board.</summary>
    public RealTimeBoard? Simulated { get; }

    public void Dispose() => Simulated?.Dispose();

    private static IEnumerable<int> Unused(string[] names, PipelineModel model) =>
        Enumerable
            .Range(0, names.Length)
            .Where(input => model.Signal.Channels.All(column => InputName.Among(names, column) != names[input]));

    /// <summary>Null if the model has only the default names, which the board's inputs have too.</summary>
    private static string[]? NamesOnBoard(PipelineModel model, FilePath file, Action<string> warn)
    {
        IReadOnlyList<string> columns = model.Signal.Channels;
        if (columns.All(column => InputName.Parse(column).Input is { } input && column == InputName.Default(input)))
        {
            return null;
        }

        string[] names = InputName.OnBoard(columns)
            ?? throw new InputException(
                file.Place,
                $"the channels of {file} ({string.Join(", ", columns)}) do not say clearly which inputs they are on. Name a scenario that lists the board's channels in order."
            );
        if (columns.Any(column => InputName.Parse(column).Input is null))
        {
            warn(
                $"the model's channels are taken to be on these inputs: {string.Join(", ", names.Select((name, input) => $"{input + 1} {name}"))}. "
                    + "If they are wired otherwise, name a scenario that lists the board's channels in order."
            );
        }

        return names;
    }
}
