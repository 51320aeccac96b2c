using System.Text.Json.Nodes;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Selection;
using EmgHil.Pipeline.Training;
using static EmgHil.Harness.Results.Json;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>Where a study gets its windows, with any settings.</summary>
internal interface IStudyRecordings
{
    LabelledWindows Windows(PipelineSettings settings);

    /// <summary>Every recording's samples, as <see cref="ChannelRanking.Correlate"/> takes them.</summary>
    IEnumerable<IEnumerable<double[]>> Samples { get; }
}

/// <summary>One classifier on one choice of features, tested both ways.</summary>
internal sealed record Score(Assessment HeldOut, Assessment Shuffled)
{
    public string Show(Func<Assessment, string> figure) => $"{figure(HeldOut)} / {figure(Shuffled), 5}";

    public override string ToString() => Show(assessment => TextTable.Percent(assessment.Accuracy));
}

/// <summary>Measures what a study asks for, and prints each table as soon as it is known.</summary>
internal sealed class StudyRunner(
    IStudyRecordings recordings,
    PipelineSettings settings,
    Protocol shuffled,
    IFeedback feedback,
    TextWriter text
)
{
    private readonly JsonArray _results = [],
        _tables = [];
    private readonly HashSet<string> _warned = [];
    private readonly List<string[]> _besidePaper = [];

    /// <summary>The two ways of testing, for statistics that are given for each.</summary>
    public static (string Name, Func<Score, Assessment> Pick)[] Ways =>
        [("held out", score => score.HeldOut), ("shuffled", score => score.Shuffled)];

    public PipelineSettings Settings => settings;

    /// <summary>All that has been shown, for the report.</summary>
    public List<Part> Parts { get; } = [];

    /// <summary>Each choice of channels that is all of them, or one alone.</summary>
    public static (string Name, Func<FeatureColumn, bool> Keeps)[] AllAndEachChannel(LabelledWindows windows) =>
        [
            ("all channels", _ => true),
            .. windows.Signal.Channels.Count == 1
                ? []
                : windows.Signal.Channels.Select(
                    (name, index) => (name, new Func<FeatureColumn, bool>(column => column.Channel == index))
                ),
        ];

    /// <summary>Keeps the columns of the named features and sets.</summary>
    public static Func<FeatureColumn, bool> Features(params string[] names)
    {
        HashSet<string> features = [.. FeatureNames.Expand(names)];
        return column => features.Contains(column.Feature);
    }

    public LabelledWindows Windows(PipelineSettings chosen)
    {
        LabelledWindows windows = recordings.Windows(chosen);
        foreach (string warning in Assessment.Warnings(windows, new Protocol()).Where(_warned.Add))
        {
            feedback.Warn(warning);
        }

        return windows;
    }

    public ChannelCorrelation Correlate(LabelledWindows windows) =>
        ChannelRanking.Correlate(recordings.Samples, windows.Signal, settings);

    public Assessment Assess(
        LabelledWindows windows,
        ClassifierSettings classifier,
        Protocol protocol,
        WorkMeter? meter = null
    ) => Assessment.Of(windows, classifier with { Seed = shuffled.Seed }, protocol, meter);

    /// <summary>Scores every row against every column, and shows the table.</summary>
    public Score[][] Grid(
        string title,
        string corner,
        string[] rows,
        string[] columns,
        Func<int, int, (LabelledWindows, ClassifierSettings)> cell
    )
    {
        var meter = new WorkMeter(feedback.Track(title), 2 * rows.Length * columns.Length);
        Score[][] scores =
        [
            .. InParallel
                .Map(rows.Length * columns.Length, index =>
                {
                    (LabelledWindows windows, ClassifierSettings classifier) = cell(
                        index / columns.Length,
                        index % columns.Length
                    );
                    return new Score(
                        Assess(windows, classifier, new Protocol(), meter),
                        Assess(windows, classifier, shuffled, meter)
                    );
                })
                .Chunk(columns.Length),
        ];

        foreach ((int index, Score score) in scores.SelectMany(row => row).Index())
        {
            _results.Add(
                new JsonObject
                {
                    ["table"] = title,
                    ["row"] = rows[index / columns.Length],
                    ["column"] = columns[index % columns.Length],
                    ["accuracy"] = score.HeldOut.Accuracy,
                    ["shuffled_accuracy"] = score.Shuffled.Accuracy,
                    ["subject_accuracies"] = List(score.HeldOut.Accuracies, Figure),
                }
            );
        }

        Show(
            new(
                title,
                [corner, .. columns],
                [.. rows.Zip(scores, (name, row) => (string[])[name, .. row.Select(score => score.ToString())])]
            )
        );
        if (rows.Length > 1 && columns.Length <= Plot.Colours)
        {
            Parts.Add(
                Plot.OfCategories(
                    $"{title}, held out",
                    corner,
                    rows,
                    new Axis("accuracy, %"),
                    [
                        .. columns.Select(
                            (name, column) => (name, scores.Select(row => 100 * row[column].HeldOut.Accuracy).ToArray())
                        ),
                    ]
                )
            );
        }

        return scores;
    }

    /// <summary>Notes one of the paper's figures, and the same figure as measured here in each way.</summary>
    public void Beside(string figure, string published, Func<Func<Score, Assessment>, string> here) =>
        _besidePaper.Add([figure, published, here(score => score.Shuffled), here(score => score.HeldOut)]);

    /// <summary>The same, for the mean accuracy of some cells.</summary>
    public void Beside(string figure, string published, params IEnumerable<Score> cells) =>
        Beside(figure, published, way => TextTable.Percent(cells.Average(cell => way(cell).Accuracy)));

    public void ShowBesidePaper() =>
        Show(
            new(
                "Beside the paper",
                ["figure", "paper, shuffled", "here, shuffled", "here, held out"],
                [.. _besidePaper]
            )
        );

    public void Warn(string message) => feedback.Warn(message);

    /// <summary>A figure for each way of testing, as the grids show them.</summary>
    public static string BothWays(Func<Func<Score, Assessment>, string> figure) =>
        string.Join(" / ", Ways.Select(way => figure(way.Pick)));

    public void ShowClasses(string title, string[] labels, ConfusionMatrix confusion) =>
        Show(
            EvaluationReport.ClassTable(title, labels, confusion),
            EvaluationReport.ClassParts(title, labels, confusion)
        );

    public void Show(TextTable table, Part[]? inReport = null)
    {
        Parts.AddRange(inReport ?? [Table.Of(table)]);
        _tables.Add(
            new JsonObject
            {
                ["title"] = table.Title,
                ["header"] = List(table.Header, cell => cell),
                ["rows"] = List(table.Rows, row => List(row, cell => cell)),
            }
        );
        table.WriteTo(text);
    }

    /// <summary>The mean over every cell of every grid so far.</summary>
    public (double HeldOut, double Shuffled) MeanAccuracy =>
        (
            _results.Average(result => (double)result!["accuracy"]!),
            _results.Average(result => (double)result!["shuffled_accuracy"]!)
        );

    public void AddTo(JsonObject report) => (report["results"], report["tables"]) = (_results, _tables);
}
