using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;
using EmgHil.Pipeline.Models;

namespace EmgHil.HilRunner.Live;

/// <summary>The model whose decisions the page shows, and the words that say where it comes from.</summary>
internal sealed class LiveModel
{
    private volatile PipelineModel? _ready;
    private volatile string _note;

    private LiveModel(PipelineModel? model, string note)
    {
        _ready = model;
        _note = note;
    }

    public static LiveModel None =>
        new(null, "There is no model. Record trials, run emghil train on them, and start again with --model.");

    /// <summary>Null while it is being trained, or if there is none.</summary>
    public PipelineModel? Ready => _ready;

    public string Note => _note;

    public static LiveModel Loaded(PipelineModel model, string path) =>
        new(model, $"By {Path.GetFileName(path)}, which knows {string.Join(", ", model.Labels)}.");

    /// <summary>Trains as a run of the scenario would, while the page already shows the signal.</summary>
    public static LiveModel TrainedFor(ScenarioSection scenario)
    {
        ClassifySection section = scenario.Classify ?? new() { Place = scenario.Signal.Place };
        string source = section.Manifest is { } manifest
            ? Path.GetFileName(manifest.Path)
            : $"{section.Trials} other trials of the simulated subject";
        var live = new LiveModel(null, $"Training on {source}…");
        new Thread(() =>
        {
            try
            {
                PipelineModel model = ScenarioModel.Of(scenario, section);
                live._note = $"By {scenario.Pipeline.ToClassifierSettings(scenario.Seed).Name}, trained on {source}.";
                live._ready = model;
            }
            catch (Exception error) when (ExitCode.Of(error) is not null)
            {
                live._note = $"There is no model: {error.Message}";
            }
        })
        {
            IsBackground = true,
            Name = "training",
        }.Start();
        return live;
    }
}
