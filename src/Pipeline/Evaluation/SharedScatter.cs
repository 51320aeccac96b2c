using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Evaluation;

/// <summary>
/// Trains LDA for folds that each learn from all the others' test rows, reading every row once rather than once for each fold.
/// A fold's own rows never enter its sums. Scaling is left out, because it changes none of LDA's decisions.
/// </summary>
internal sealed class SharedScatter(Scatter[] parts, ClassifierSettings settings)
{
    // Squares of unscaled features must neither overflow nor vanish.
    private const double Largest = 1e100;

    /// <summary>Null where each fold has to be trained by itself.</summary>
    public static SharedScatter? For(LabelledRows rows, Fold[] folds, ClassifierSettings settings)
    {
        // With fewer rows to a fold than columns, the sums would take more memory than the rows do.
        if (
            settings is not { Name: "lda", Tune: false, SelectPerPair: null }
            || folds.Length < 3
            || rows.ClassCount < 2
            || rows.Count / folds.Length < rows.Width
            || folds.Sum(fold => fold.Test.Length) != rows.Count
            || folds.Any(fold => fold.Train.Length + fold.Test.Length != rows.Count)
        )
        {
            return null;
        }

        Scatter[] parts = InParallel.Map(folds, fold => Scatter.Of(rows.Subset(fold.Test)));
        bool alwaysLearnt = Enumerable
            .Range(0, rows.ClassCount)
            .All(label => parts.Count(part => part.Counts[label] > 0) > 1);
        return alwaysLearnt && Array.TrueForAll(parts, IsModerate) ? new(parts, settings) : null;
    }

    public LinearDiscriminant TrainWithout(int fold) =>
        LinearDiscriminant.Of(Scatter.Join([.. parts[..fold], .. parts[(fold + 1)..]]), settings);

    private static bool IsModerate(Scatter part) =>
        Enumerable.Range(0, part.Means[0].Length).All(column => part.Pooled.Squares(column) < Largest * Largest)
        && part.Means.Where((_, label) => part.Counts[label] > 0)
            .All(mean => Array.TrueForAll(mean, value => Math.Abs(value) is 0 or (> 1 / Largest and < Largest)));
}
