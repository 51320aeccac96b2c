using System.CommandLine;
using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Files;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Processing;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Learning;

/// <summary>The recordings to learn from, and how.</summary>
internal sealed record TrainingInput(IReadOnlyList<ManifestEntry> Entries, ReadOptions Options, PipelineSection Pipeline, long Seed, bool SkipsUnsettled)
{
    /// <summary>The manifest and all that it lists, whether chosen or not.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    public IEnumerable<IEnumerable<double[]>> Samples => Entries.Select(entry => ChannelRanking.BlocksOf(entry.Path, Options));

    public LabelledWindows ReadWindows(Terminal terminal) =>
        LabelledWindows.Read(Entries, new RecordingPipeline(Pipeline, Options.Warn!) { SkipsUnsettled = SkipsUnsettled }, Options, new Progress(terminal, "reading"));
}

/// <summary>The manifest and the flags that <c>evaluate</c>, <c>train</c> and <c>study</c> share.</summary>
internal sealed class TrainingFlags
{
    private readonly Argument<string> _manifest = new("MANIFEST") { Description = "A table of recordings: file,subject,label,trial, and optionally session." };
    private readonly Option<string> _subject = new("--subject") { Description = "Use only these subjects. Default: all.", HelpName = "s1,s2" };
    private readonly Option<long> _seed = new("--seed") { Description = "Decides every random choice. Default: 0.", HelpName = "N" };
    private readonly Option<bool> _settled = new("--settled") { Description = "Leave out each recording's first windows, until the filters have settled." };
    private readonly RecordingFlags _recording;
    private readonly PipelineFlags _pipeline;

    /// <summary>Adds them to a command. A study needs no manifest, and chooses its own classifiers.</summary>
    public TrainingFlags(Command command, bool forStudy = false)
    {
        _manifest.Arity = forStudy ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne;
        command.Add(_manifest);
        command.Add(_subject);
        command.Add(_seed);
        command.Add(_settled);
        _recording = new RecordingFlags(command);
        _pipeline = new PipelineFlags(command, withClassifier: !forStudy);
    }

    /// <summary>The entries of some subjects, or all when none is named.</summary>
    public static IReadOnlyList<ManifestEntry> OfSubjects(IReadOnlyList<ManifestEntry> entries, IEnumerable<Word>? subjects)
    {
        string[] known = [.. entries.Select(entry => entry.Subject).Distinct()];
        string[] wanted = [.. (subjects ?? []).Select(word => known.Contains(word.Text) ? word.Text : Spelling.Match(word.Text, known, "subject", word.Place))];
        return wanted.Length == 0 ? entries : [.. entries.Where(entry => wanted.Contains(entry.Subject))];
    }

    public string? ManifestPath(ParseResult arguments) => arguments.GetValue(_manifest);

    public long Seed(ParseResult arguments) => arguments.GetValue(_seed);

    public PipelineSection Pipeline(ParseResult arguments, string? preset) => _pipeline.Read(arguments, preset);

    public TrainingInput Read(ParseResult arguments, Terminal terminal, string? preset = null)
    {
        (PipelineSection pipeline, ReadOptions options) = (Pipeline(arguments, preset), _recording.Read(arguments, terminal));
        IEnumerable<Word>? subjects = arguments.GetValue(_subject)?.Split(',', StringSplitOptions.TrimEntries).Select(name => new Word(name, new Place(_subject.Name)));
        string manifest = arguments.GetRequiredValue(_manifest);
        IReadOnlyList<ManifestEntry> listed = Manifest.Read(manifest);
        return new(OfSubjects(listed, subjects), options, pipeline, Seed(arguments), arguments.GetValue(_settled))
        {
            Files = [manifest, .. listed.Select(entry => entry.Path)],
        };
    }
}
