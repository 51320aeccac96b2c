using EmgHil.Pipeline.Models;
using EmgHil.Pipeline.Training;
using FsCheck;

namespace EmgHil.PropertyTests.Pipeline;

internal sealed class LearningProperties
{
    private const string Seed = "20260,1298001";
    private static readonly string[] QuickClassifiers = ["lda", "qda", "svm", "knn", "tree"];
    private static readonly LabelledRows Rows = RowsOf(0);
    private static readonly string Json = new PipelineModel(
        new(1000, ["TA"]),
        new() { Features = ["HuF"] },
        TrainedClassifier.Train(Rows, new("tree")),
        ["a", "b", "c"]
    ).ToJson();

    [FsCheck.NUnit.Property(Replay = Seed, MaxTest = 40)]
    public bool The_units_of_the_features_change_no_decision(byte classifier, int seed, sbyte first, sbyte second)
    {
        LabelledRows rows = RowsOf(seed),
            rescaled = rows.Map(rows.Width, (row, scaled) =>
            {
                row.CopyTo(scaled);
                (scaled[0], scaled[1]) = (Math.ScaleB(row[0], first), Math.ScaleB(row[1], second));
            });
        var settings = new ClassifierSettings(QuickClassifiers[classifier % QuickClassifiers.Length])
        {
            SelectPerPair = 2,
        };
        return Decisions(TrainedClassifier.Train(rows, settings), rows)
            .SequenceEqual(Decisions(TrainedClassifier.Train(rescaled, settings), rescaled));
    }

    [FsCheck.NUnit.Property(Replay = Seed, MaxTest = 300)]
    public bool A_damaged_model_is_refused_or_unchanged(DoNotSize<ushort> place, byte lost, char added)
    {
        int start = place.Item % Json.Length;
        try
        {
            return PipelineModel
                    .FromJson(Json[..start] + added + Json[Math.Min(Json.Length, start + lost % 4)..])
                    .ToJson() == Json;
        }
        catch (InvalidDataException)
        {
            return true;
        }
    }

    private static IEnumerable<int> Decisions(TrainedClassifier classifier, LabelledRows rows) =>
        Enumerable.Range(0, rows.Count).Select(row => classifier.Predict(rows[row]));

    private static LabelledRows RowsOf(int seed)
    {
        var random = new SeededRandom(seed);
        int[] labels = [.. Enumerable.Range(0, 60).Select(row => row % 3)];
        return new(
            labels.Select(label => new ReadOnlyMemory<double>([
                .. Enumerable.Range(0, 4).Select(column => label * column % 3 + 2 * random.Signed()),
            ])),
            labels
        );
    }
}
