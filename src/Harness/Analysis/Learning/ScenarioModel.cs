using System.IO.Hashing;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Harness.Scenarios.Signals;
using EmgHil.Pipeline.Models;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>Gets the model that a scenario runs. One that is trained here has never seen the samples that the run tests on.</summary>
internal static class ScenarioModel
{
    /// <summary>The activity that a pipeline with an onset level cuts out, and so cannot learn.</summary>
    public const string Rest = "rest";

    private const double UsualStepSeconds = 5;

    public static PipelineModel Of(
        ScenarioSection scenario,
        ClassifySection section,
        CancellationToken cancellation = default
    ) =>
        section.Model is { } file
            ? Load(scenario, file)
            : (
                section.Manifest is { } manifest
                    ? Replay(scenario, section, manifest, cancellation)
                    : Synthesise(scenario, section, cancellation)
            ).Train(scenario.Pipeline, scenario.Seed);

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

    private static LabelledWindows Synthesise(
        ScenarioSection scenario,
        ClassifySection section,
        CancellationToken cancellation
    )
    {
        SynthSection synth = scenario.Signal.Synth
            ?? throw new InputException(
                section.Place,
                "only a synthetic subject can do more trials to train on. Add 'classify' with a 'manifest' or a 'model'."
            );
        bool cutsRest = scenario.Pipeline.ToSettings().OnsetLevel is not null;
        IEnumerable<WrittenStep> written = section.Activity
            ?? synth
                .Activity.DistinctBy(step => (step.Name.Text, string.Join(' ', step.Efforts), step.StepsPerMinute))
                .Select(step => step with { Seconds = UsualStepSeconds });
        WrittenStep[] steps = [.. written.Where(step => !cutsRest || Spelling.Find(step.Name.Text, [Rest]) is null)];
        if (steps.DistinctBy(step => step.Name.Text, StringComparer.OrdinalIgnoreCase).Count() < 2)
        {
            throw new InputException(
                section.Place,
                "a classifier needs two or more activities to tell apart. Add one to the signal, or train on more: classify: { activity: [walk 5s, stairs-up 5s] }."
            );
        }

        RecordedTrial Play(int trial)
        {
            cancellation.ThrowIfCancellationRequested();
            return RecordedTrial.Synthesise(scenario, steps, trial);
        }

        return RecordedTrial.Windows(section.Trials, Play, scenario.Pipeline.ToSettings(), section.Place);
    }

    private static LabelledWindows Replay(
        ScenarioSection scenario,
        ClassifySection section,
        FilePath manifest,
        CancellationToken cancellation
    )
    {
        IReadOnlyList<ManifestEntry> listed = TrainingInput.OfSubjects(Manifest.Read(manifest.Path), section.Subject);
        string[] leftOut =
        [
            .. (section.WithoutTrial ?? []).Select(word =>
                Spelling.Match(word.Text, listed.Select(entry => entry.Trial).Distinct(), "trial", word.Place)
            ),
        ];
        ManifestEntry[] entries = [.. listed.Where(entry => !leftOut.Contains(entry.Trial))];
        if (entries.Length == 0)
        {
            throw section.Error(
                nameof(section.WithoutTrial),
                "this leaves nothing to train on. Keep at least one trial."
            );
        }

        ReplaySection? replay = scenario.Signal.Replay;
        if (
            replay is not null
            && entries.FirstOrDefault(entry => HaveSameBytes(entry.Path, replay.File.Path)) is { } seen
        )
        {
            throw new InputException(
                manifest.Place,
                $"{seen.Place} is the recording that is replayed, so the classifier would be tested on what it learnt. Add 'without_trial: {seen.Trial}'."
            );
        }

        RecordedTrial Play(int index)
        {
            cancellation.ThrowIfCancellationRequested();
            ManifestEntry entry = entries[index];
            var file = new FilePath(entry.Path, entry.Place);
            ReplaySection played = replay is null ? new() { File = file } : replay with { File = file };
            SignalSection signal = replay is null
                ? new() { Replay = played }
                : scenario.Signal with
                {
                    Replay = played,
                };
            ScenarioSection other = scenario with
            {
                Signal = signal,
                Seed = new SeededRandom(scenario.Seed, index).NextSeed(),
            };
            var trial = RecordedTrial.Record(other, entry.Label);
            using FileRecording recording = played.Open(warn: null);
            new DetachedStretches(recording.ReadEvents(), trial.Signal.Channels, trial.Signal.RateHz).Blank(
                trial.Frames,
                firstSample: 0
            );
            return trial with { Subject = entry.Subject, Session = entry.Session, Trial = entry.Trial };
        }

        return RecordedTrial.Windows(entries.Length, Play, scenario.Pipeline.ToSettings(), manifest.Place);
    }

    // By content, so that a copy or a link under another name is noticed too.
    private static bool HaveSameBytes(string first, string second) =>
        File.Exists(first) && HashOf(first) == HashOf(second);

    private static UInt128 HashOf(string path)
    {
        using FileStream file = File.OpenRead(path);
        var hash = new XxHash128();
        hash.Append(file);
        return hash.GetCurrentHashAsUInt128();
    }
}
