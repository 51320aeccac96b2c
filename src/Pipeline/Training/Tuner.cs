using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Evaluation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace EmgHil.Pipeline.Training;

/// <summary>Settings that tuning may try, with their place in a unit cube where near settings behave alike.</summary>
internal sealed record Candidate(ClassifierSettings Settings, params double[] Place);

/// <summary>Bayesian optimisation: a Gaussian process models accuracy, and the candidate with the most expected improvement is tried next.</summary>
internal static class Tuner
{
    private const int MostTrials = 8;
    private const int InnerFolds = 3;
    private const double LengthScale = 0.4;
    private const double NoiseVariance = 0.01;

    /// <param name="rows">The training rows.</param>
    /// <param name="settings">The settings that are not searched.</param>
    /// <param name="folds">How to judge a candidate; by default on whole trials held out from the rows.</param>
    public static ClassifierSettings Choose(LabelledRows rows, ClassifierSettings settings, Fold[]? folds = null)
    {
        folds ??= Protocol.ForTuning(rows, InnerFolds);
        Candidate[] candidates = [.. Learner.Named(settings.Name).Candidates(settings with { Tune = false }, rows)];
        return Maximise(candidates, candidate =>
            CrossValidation.RunOn(rows, folds, candidate.Settings).Accuracy
        ).Settings;
    }

    public static Candidate Maximise(Candidate[] candidates, Func<Candidate, double> score)
    {
        // The search starts in the middle, so that is what a tie leaves.
        List<Candidate> untried = [.. candidates.OrderBy(candidate => candidate.Place.Sum(x => (x - 0.5) * (x - 0.5)))],
            tried = [];
        List<double> scores = [];
        while (untried.Count > 0 && tried.Count < MostTrials)
        {
            Candidate next = tried.Count == 0 ? untried[0] : untried.MaxBy(ExpectedImprovement(tried, scores))!;
            untried.Remove(next);
            tried.Add(next);
            scores.Add(score(next));
        }

        return tried[scores.IndexOf(scores.Max())];
    }

    private static Func<Candidate, double> ExpectedImprovement(List<Candidate> tried, List<double> scores)
    {
        double mean = scores.Average(),
            spread = Math.Max(1e-9, Math.Sqrt(scores.Average(score => (score - mean) * (score - mean))));
        Vector<double> observed = CreateVector.Dense(scores.Count, i => (scores[i] - mean) / spread);
        var covariance = CreateMatrix
            .Dense(tried.Count, tried.Count, (i, j) => Likeness(tried[i], tried[j]) + (i == j ? NoiseVariance : 0))
            .Cholesky();
        return candidate =>
        {
            Vector<double> likeness = CreateVector.Dense(tried.Count, i => Likeness(candidate, tried[i])),
                weights = covariance.Solve(likeness);
            double gain = weights.DotProduct(observed) - observed.Maximum(),
                doubt = Math.Sqrt(Math.Max(1e-12, 1 - weights.DotProduct(likeness)));

            // Rounded, so that the last bit never decides between candidates that lie symmetrically.
            return Math.Round(gain * Normal.CDF(0, 1, gain / doubt) + doubt * Normal.PDF(0, 1, gain / doubt), 10);
        };
    }

    private static double Likeness(Candidate a, Candidate b) =>
        Math.Exp(-a.Place.Zip(b.Place, (x, y) => (x - y) * (x - y)).Sum() / (2 * LengthScale * LengthScale));
}
