using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>Gets the model that a scenario runs. One that is trained here has never seen the samples that the run tests on.</summary>
internal static class ScenarioModel
{
    /// <summary>The activity that a pipeline with an onset level cuts out, and so cannot learn.</summary>
    public const string Rest = "rest";

    public static bool IsRest(string activity) => activity.Equals(Rest, StringComparison.OrdinalIgnoreCase);

    public static PipelineModel Of(
        ScenarioSection scenario,
        ClassifySection section,
        CancellationToken cancellation = default
    )
    {
        section.RequireOnlyModelKeys();
        if (section.Model is { } file)
        {
            return Load(scenario, file);
        }

        var trials = TrainingTrials.ForModel(scenario, section, cancellation);
        return RecordedTrial
            .Windows(trials.Count, trials.Play, scenario.Pipeline.ToSettings(), trials.Place)
            .Train(scenario.Pipeline, scenario.Seed);
    }

    private static PipelineModel Load(ScenarioSection scenario, FilePath file)
    {
        if (scenario.Has(nameof(ScenarioSection.Pipeline)))
        {
            throw scenario.Error(
                nameof(ScenarioSection.Pipeline),
                $"{file} brings its own pipeline, so this one would not be what is tested. Leave it out."
            );
        }

        return ModelFile.ReadForStream(file);
    }
}
