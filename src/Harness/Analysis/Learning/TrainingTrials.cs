using System.IO.Hashing;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Harness.Scenarios.Signals;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>The trials that a scenario's pipeline learns from. None holds the samples that the run tests on.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Play">Records one through the scenario's chip.</param>
/// <param name="Labels">What the subject does in them.</param>
/// <param name="Place">Where they come from, for messages.</param>
internal sealed record TrainingTrials(
    int Count,
    Func<int, RecordedTrial> Play,
    IReadOnlyList<string> Labels,
    Place Place
)
{
    private const double UsualStepSeconds = 5;

    public static TrainingTrials ForModel(
        ScenarioSection scenario,
        ClassifySection section,
        CancellationToken cancellation
    )
    {
        if (section.Manifest is { } manifest)
        {
            return Replay(scenario, section, manifest, cancellation);
        }

        bool cutsRest = scenario.Pipeline.ToSettings().OnsetLevel is not null;
        TrainingTrials trials = Synthesise(scenario, section, cutsRest, cancellation);
        return trials.Labels.Count > 1
            ? trials
            : throw new InputException(
                section.Place,
                "a classifier needs two or more activities to tell apart. Add one to the signal, or train on more: classify: { activity: [walk 5s, stairs-up 5s] }."
            );
    }

    /// <summary>Null if there is nothing to train on, or the program asks for nothing.</summary>
    public static TrainingTrials? ForProgram(
        ScenarioSection scenario,
        ClassifySection section,
        CancellationToken cancellation
    )
    {
        if (section.Manifest is { } manifest)
        {
            return Replay(scenario, section, manifest, cancellation);
        }

        return scenario.Signal.Synth is null || section.Trials == 0
            ? null
            : Synthesise(scenario, section, cutsRest: false, cancellation);
    }

    private static TrainingTrials Synthesise(
        ScenarioSection scenario,
        ClassifySection section,
        bool cutsRest,
        CancellationToken cancellation
    )
    {
        SynthSection synth = scenario.Signal.Synth
            ?? throw new InputException(
                section.Place,
                "only a synthetic subject can do more trials to train on. Add 'classify' with a 'manifest' or a 'model'."
            );
        IEnumerable<WrittenStep> written = section.Activity
            ?? synth
                .Activity.DistinctBy(step => (step.Name.Text, string.Join(' ', step.Efforts), step.StepsPerMinute))
                .Select(step => step with { Seconds = UsualStepSeconds });
        WrittenStep[] steps = [.. written.Where(step => !cutsRest || !ScenarioModel.IsRest(step.Name.Text))];
        RecordedTrial Play(int trial)
        {
            cancellation.ThrowIfCancellationRequested();
            return RecordedTrial.Synthesise(scenario, steps, trial);
        }

        string[] labels = [.. steps.Select(step => step.Name.Text).Distinct(StringComparer.OrdinalIgnoreCase)];
        return new(steps.Length == 0 ? 0 : section.Trials, Play, labels, section.Place);
    }

    private static TrainingTrials Replay(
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

        return new(entries.Length, Play, [.. entries.Select(entry => entry.Label).Distinct()], manifest.Place);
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
