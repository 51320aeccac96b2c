using System.CommandLine;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Flags;

/// <summary>The manifest and the flags that <c>evaluate</c>, <c>train</c> and <c>study</c> share.</summary>
internal sealed class TrainingFlags
{
    private readonly Argument<string> _manifest = new("MANIFEST")
    {
        Description =
            "A table of recordings: file,subject,label,trial, and optionally session. Or one recording with a column of labels.",
    };
    private readonly Option<string> _subject = new("--subject")
    {
        Description = "Use only these subjects. Default: all.",
        HelpName = "s1,s2",
    };
    private readonly Option<long> _seed = new("--seed")
    {
        Description = "Decides every random choice. Default: 0.",
        HelpName = "N",
    };
    private readonly Option<bool> _settled = new("--settled")
    {
        Description = "Leave out each recording's first windows, until the filters have settled.",
    };
    private readonly Option<string> _labelColumn = new("--label-column")
    {
        Description =
            "Take labels from this column or variable of each recording. A manifest then needs only file,subject.",
        HelpName = "NAME",
    };
    private readonly Option<string> _trialColumn = new("--trial-column")
    {
        Description =
            "The column of trials beside such labels. Default: one named trial or repetition, or each return of a label.",
        HelpName = "NAME",
    };
    private readonly Option<string> _subjectColumn = new("--subject-column")
    {
        Description = "The column of subjects beside such labels. Default: one named subject or participant.",
        HelpName = "NAME",
    };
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
        command.Add(_labelColumn);
        command.Add(_trialColumn);
        command.Add(_subjectColumn);
        _recording = new RecordingFlags(command);
        _pipeline = new PipelineFlags(command, withClassifier: !forStudy);
    }

    public string? ManifestPath(ParseResult arguments) => arguments.GetValue(_manifest);

    public long Seed(ParseResult arguments) => arguments.GetValue(_seed);

    public PipelineSection Pipeline(ParseResult arguments, string? preset) => _pipeline.Read(arguments, preset);

    public TrainingInput Read(ParseResult arguments, Terminal terminal, string? preset = null)
    {
        PipelineSection pipeline = Pipeline(arguments, preset);
        ReadOptions options = _recording.Read(arguments, terminal);
        IEnumerable<Word>? subjects = arguments
            .GetValue(_subject)
            ?.Split(',', StringSplitOptions.TrimEntries)
            .Select(name => new Word(name, new Place(_subject.Name)));
        string manifest = arguments.GetRequiredValue(_manifest);
        var marks = new MarkNames(
            arguments.GetValue(_labelColumn),
            arguments.GetValue(_trialColumn),
            arguments.GetValue(_subjectColumn)
        );
        bool isRecording = !Manifest.Recognises(manifest);
        bool hasLabelsInside = isRecording || marks != new MarkNames();
        IReadOnlyList<ManifestEntry> listed = isRecording
            ? [new ManifestEntry(manifest, "", "", "", new Place(manifest))]
            : Manifest.Read(manifest, hasLabelsInside: hasLabelsInside);
        return new(
            isRecording ? listed : TrainingInput.OfSubjects(listed, subjects),
            options with
            {
                Marks = hasLabelsInside ? marks : null,
            },
            pipeline,
            Seed(arguments),
            arguments.GetValue(_settled)
        )
        {
            Files = [manifest, .. listed.Select(entry => entry.Path)],
            SubjectsInside = isRecording ? [.. subjects ?? []] : [],
        };
    }
}
