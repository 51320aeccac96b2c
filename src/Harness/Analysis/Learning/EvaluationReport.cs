using System.Text.Json.Nodes;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;
using static EmgHil.Harness.Results.Json;
using static EmgHil.Harness.Results.TextTable;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>What <c>emghil evaluate</c> found, as tables, as JSON or as a report.</summary>
internal sealed record EvaluationReport(
    LabelledWindows Windows,
    ClassifierSettings Settings,
    Protocol Protocol,
    bool LabelsShuffled,
    Assessment Assessment,
    RankedSubset[]? Ranking
)
{
    private const int JsonVersion = 1;
    private const string ShuffledLabels =
        "The labels were shuffled between recordings, so anything well above chance would be a leak.";

    private ConfusionMatrix Confusion { get; } = Assessment.Confusion;

    private IEnumerable<int> Classes => Enumerable.Range(0, Windows.Labels.Length);

    private string Spread => Assessment.Subjects.Count > 1 ? "subjects" : "folds";

    private string Method =>
        $"{Settings.Name}{(Settings.Tune ? ", tuned," : "")} on {Windows.Columns.Count} features"
        + $"{(Settings.SelectPerPair is { } count ? $", the best {count} for each pair of classes selected" : "")}; {FoldSchemes.Describe(Protocol)}";

    private TextTable SubjectTable =>
        new(
            "Subjects, %",
            ["subject", "windows", "folds", "accuracy", "SD over folds", "CV over sessions"],
            [
                .. Assessment.Subjects.Select(s =>
                    (string[])
                        [
                            s.Name,
                            $"{s.Windows}",
                            $"{s.Result.FoldAccuracies.Count}",
                            Percent(s.Result.Accuracy),
                            Percent(s.Result.AccuracyDeviation),
                            Percent(s.Result.SessionVariation),
                        ]
                ),
            ]
        );

    private TextTable? RankingTable =>
        Ranking is null
            ? null
            : new(
                "Channels, best first",
                ["channels", "accuracy, %", "SD", "cross-correlation"],
                [
                    .. Ranking.Select(s =>
                        (string[])
                            [
                                string.Join(" + ", s.Channels),
                                Percent(s.Assessment.Accuracy),
                                Percent(s.Assessment.Deviation),
                                Number(s.Correlation, "0.00"),
                            ]
                    ),
                ]
            );

    /// <summary>Each class's metrics, and the percentage of its windows that went to each class.</summary>
    public static TextTable ClassTable(string title, string[] labels, ConfusionMatrix confusion) =>
        new(
            $"{title}, %; the numbered columns are the class chosen",
            ["true class", "sensitivity", "specificity", "F1", .. labels.Select((_, label) => $"{label + 1}")],
            [
                .. labels.Select(
                    (name, label) =>
                        (string[])
                            [
                                $"{label + 1} {name}",
                                Percent(confusion.Sensitivity(label)),
                                Percent(confusion.Specificity(label)),
                                Percent(confusion.F1(label)),
                                .. labels.Select(
                                    (_, chosen) => Percent((double)confusion[label, chosen] / confusion.Actual(label))
                                ),
                            ]
                ),
            ]
        );

    /// <summary>The same for a report, where the matrix stands apart and is shaded.</summary>
    public static Part[] ClassParts(string title, string[] labels, ConfusionMatrix confusion)
    {
        const int MetricColumns = 4;
        TextTable table = ClassTable(title, labels, confusion);
        return
        [
            ConfusionGrid.Of(title, labels, confusion),
            new Table(
                "Each class, %",
                [.. table.Header.Take(MetricColumns)],
                [.. table.Rows.Select(row => row.Take(MetricColumns).ToArray())]
            ),
        ];
    }

    public void WriteText(TextWriter output)
    {
        output.WriteLine(Method);
        output.WriteLine(
            $"accuracy {Percent(Assessment.Accuracy)} % (SD {Percent(Assessment.Deviation)} over {Spread}), "
                + $"kappa {Number(Confusion.Kappa, "0.000")}, correct to wrong {Number(Confusion.CorrectToWrong, "0.0")}; "
                + $"always choosing the largest class gives {Percent(Confusion.LargestClassShare)} %"
        );
        if (LabelsShuffled)
        {
            output.WriteLine(ShuffledLabels);
        }

        SubjectTable.WriteTo(output);
        ClassTable("Classes", Windows.Labels, Confusion).WriteTo(output);
        RankingTable?.WriteTo(output);
    }

    public ReportPage ToPage(string manifest, IEnumerable<string> warnings)
    {
        var facts = new Facts(
            ("accuracy", $"{Percent(Assessment.Accuracy)} %"),
            ($"SD over {Spread}", $"{Percent(Assessment.Deviation)} %"),
            ("kappa", Number(Confusion.Kappa, "0.000")),
            ("always the largest class", $"{Percent(Confusion.LargestClassShare)} %"),
            ("windows", $"{Windows.Rows.Count}")
        );
        IEnumerable<string> remarks = warnings
            .Select(warning => $"Warning: {warning}")
            .Concat(LabelsShuffled ? [ShuffledLabels] : []);
        return new(
            $"Evaluation of {manifest}",
            Method,
            [
                new Chapter("Result", [facts, .. remarks.Select(remark => new Paragraph(remark))]),
                new Chapter("Classes", ClassParts("Decisions", Windows.Labels, Confusion)),
                new Chapter("Subjects", Table.Of(SubjectTable)),
                .. RankingTable is { } ranking ? [new Chapter("Channels", Table.Of(ranking))] : (Part[])[],
            ]
        );
    }

    public JsonObject ToJson() =>
        new()
        {
            ["version"] = JsonVersion,
            ["accuracy"] = Figure(Assessment.Accuracy),
            ["accuracy_sd"] = Figure(Assessment.Deviation),
            ["kappa"] = Figure(Confusion.Kappa),
            ["correct_to_wrong"] = Figure(Confusion.CorrectToWrong),
            ["largest_class_share"] = Figure(Confusion.LargestClassShare),
            ["classifier"] = Settings.Name,
            ["features"] = Windows.Columns.Count,
            ["windows"] = Windows.Rows.Count,
            ["folds"] = FoldSchemes.NameOf(Protocol.Scheme),
            ["windows_shuffled"] = Protocol.ShufflesWindows,
            ["labels_shuffled"] = LabelsShuffled,
            ["subjects"] = List(Assessment.Subjects, subject => new JsonObject
            {
                ["name"] = subject.Name,
                ["windows"] = subject.Windows,
                ["accuracy"] = Figure(subject.Result.Accuracy),
                ["accuracy_sd"] = Figure(subject.Result.AccuracyDeviation),
                ["session_cv"] = Figure(subject.Result.SessionVariation),
                ["fold_accuracies"] = List(subject.Result.FoldAccuracies, Figure),
            }),
            ["classes"] = List(Classes, label => new JsonObject
            {
                ["label"] = Windows.Labels[label],
                ["sensitivity"] = Figure(Confusion.Sensitivity(label)),
                ["specificity"] = Figure(Confusion.Specificity(label)),
                ["f1"] = Figure(Confusion.F1(label)),
            }),
            ["confusion"] = List(Classes, truth => List(Classes, chosen => Confusion[truth, chosen])),
            ["channel_subsets"] = List(Ranking ?? [], subset => new JsonObject
            {
                ["channels"] = List(subset.Channels, name => name),
                ["accuracy"] = Figure(subset.Assessment.Accuracy),
                ["cross_correlation"] = Figure(subset.Correlation),
            }),
        };
}
