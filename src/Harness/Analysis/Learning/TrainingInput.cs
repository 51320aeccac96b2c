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

    /// <summary>The subjects to keep of a recording that names them in a column; all if empty.</summary>
    public IReadOnlyList<Word> SubjectsInside { get; init; } = [];

    public IEnumerable<IEnumerable<double[]>> Samples =>
        Entries.Select(entry => ChannelRanking.BlocksOf(entry.Path, Options));

    public LabelledWindows ReadWindows(IFeedback feedback) =>
        LabelledWindows.Read(
            Entries,
            new RecordingPipeline(Pipeline, Options.Warn!) { SkipsUnsettled = SkipsUnsettled },
            Options,
            feedback.Track("reading"),
            SubjectsInside
        );

    /// <summary>The entries of some subjects, or all when none is named.</summary>
    public static IReadOnlyList<ManifestEntry> OfSubjects(
        IReadOnlyList<ManifestEntry> entries,
        IEnumerable<Word>? subjects
    ) => OfSubjects(entries, entry => entry.Subject, subjects);

    public static IReadOnlyList<T> OfSubjects<T>(
        IReadOnlyList<T> entries,
        Func<T, string> subjectOf,
        IEnumerable<Word>? subjects
    )
    {
        string[] known = [.. entries.Select(subjectOf).Distinct()];
        string[] wanted =
        [
            .. (subjects ?? []).Select(word =>
                known.Contains(word.Text) ? word.Text : Spelling.Match(word.Text, known, "subject", word.Place)
            ),
        ];
        return wanted.Length == 0 ? entries : [.. entries.Where(entry => wanted.Contains(subjectOf(entry)))];
    }
}
