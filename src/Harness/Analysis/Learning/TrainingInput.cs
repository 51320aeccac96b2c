using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>The recordings to learn from, and how.</summary>
internal sealed record TrainingInput(
    IReadOnlyList<ManifestEntry> Entries,
    ReadOptions Options,
    PipelineSection Pipeline,
    long Seed,
    bool SkipsUnsettled
)
{
    /// <summary>The manifest and all that it lists, whether chosen or not.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    public IEnumerable<IEnumerable<double[]>> Samples =>
        Entries.Select(entry => ChannelRanking.BlocksOf(entry.Path, Options));

    public LabelledWindows ReadWindows(IFeedback feedback) =>
        LabelledWindows.Read(
            Entries,
            new RecordingPipeline(Pipeline, Options.Warn!) { SkipsUnsettled = SkipsUnsettled },
            Options,
            feedback.Track("reading")
        );

    /// <summary>The entries of some subjects, or all when none is named.</summary>
    public static IReadOnlyList<ManifestEntry> OfSubjects(
        IReadOnlyList<ManifestEntry> entries,
        IEnumerable<Word>? subjects
    )
    {
        string[] known = [.. entries.Select(entry => entry.Subject).Distinct()];
        string[] wanted =
        [
            .. (subjects ?? []).Select(word =>
                known.Contains(word.Text) ? word.Text : Spelling.Match(word.Text, known, "subject", word.Place)
            ),
        ];
        return wanted.Length == 0 ? entries : [.. entries.Where(entry => wanted.Contains(entry.Subject))];
    }
}
