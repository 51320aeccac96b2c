namespace EmgHil.Pipeline.Evaluation;

/// <summary>Counts decisions by true and chosen class. A ratio with nothing to count is NaN.</summary>
/// <param name="classCount">The number of classes.</param>
public sealed class ConfusionMatrix(int classCount)
{
    private readonly long[,] _counts = new long[classCount, classCount];

    /// <summary>The number of classes.</summary>
    public int ClassCount => classCount;

    /// <summary>The number of decisions.</summary>
    public long Total => Classes.Sum(Actual);

    /// <summary>The share of decisions that are right.</summary>
    public double Accuracy => (double)Right / Total;

    /// <summary>Right decisions for each wrong one; infinite when none is wrong.</summary>
    public double CorrectToWrong => (double)Right / (Total - Right);

    /// <summary>Cohen's kappa: 0 for guessing at the classes' rates, 1 for no mistake.</summary>
    public double Kappa
    {
        get
        {
            double chance = Classes.Sum(label => (double)Actual(label) * Chosen(label)) / Total / Total;
            return (Accuracy - chance) / (1 - chance);
        }
    }

    /// <summary>The accuracy of always choosing the commonest class.</summary>
    public double LargestClassShare => (double)Classes.Max(Actual) / Total;

    private IEnumerable<int> Classes => Enumerable.Range(0, classCount);

    private long Right => Classes.Sum(label => _counts[label, label]);

    /// <summary>How often a true class was taken for a chosen one.</summary>
    public long this[int truth, int chosen] => _counts[truth, chosen];

    /// <summary>Counts decisions.</summary>
    public void Add(int truth, int chosen, long count = 1) => _counts[truth, chosen] += count;

    /// <summary>How many windows truly are of a class.</summary>
    public long Actual(int label) => Classes.Sum(chosen => _counts[label, chosen]);

    /// <summary>The share of a class's windows that were recognised (recall).</summary>
    public double Sensitivity(int label) => (double)_counts[label, label] / Actual(label);

    /// <summary>The share of the other classes' windows that were not taken for this one.</summary>
    public double Specificity(int label) =>
        1 - (double)(Chosen(label) - _counts[label, label]) / (Total - Actual(label));

    /// <summary>The harmonic mean of precision and sensitivity.</summary>
    public double F1(int label) => 2.0 * _counts[label, label] / (Actual(label) + Chosen(label));

    internal static ConfusionMatrix Sum(IReadOnlyList<ConfusionMatrix> parts)
    {
        var sum = new ConfusionMatrix(parts[0].ClassCount);
        foreach (ConfusionMatrix part in parts)
        {
            for (int cell = 0; cell < part._counts.Length; cell++)
            {
                (int truth, int chosen) = Math.DivRem(cell, part.ClassCount);
                sum.Add(truth, chosen, part[truth, chosen]);
            }
        }

        return sum;
    }

    private long Chosen(int label) => Classes.Sum(truth => _counts[truth, label]);
}
