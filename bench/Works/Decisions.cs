using EmgHil.Pipeline;
using EmgHil.Pipeline.Training;

namespace EmgHil.Benchmarks.Works;

/// <summary>Classifiers, telling the quarter of the stride from the 304 TFAD features of eight muscles.</summary>
internal static class Decisions
{
    private const double StrideSamples = 1036;
    private const int TrainingRows = 1400;
    private const int TestRowSpacing = 4;

    public static TimedWork OneAtATime(Workspace space, string classifier)
    {
        List<double[]> rows = [];
        List<int> labels = [];
        FeaturePipeline.RunWhole(
            new() { WindowSeconds = 0.1, StepSeconds = 0.004 },
            Signals.RateHz,
            Signals.Muscles,
            Signals.Walking(),
            window =>
            {
                rows.Add(window.Row.ToArray());
                labels.Add((int)(window.StartSample / StrideSamples % 1 * 4));
            }
        );
        double[][] tests = [.. rows.Skip(TrainingRows).Where((_, index) => index % TestRowSpacing == 0)];
        space.Write("train", [.. rows.Take(TrainingRows).SelectMany(row => row)]);
        space.Write("labels", [.. labels.Take(TrainingRows).Select(label => (double)label)]);
        space.Write("test", [.. tests.SelectMany(row => row)]);

        var training = new LabelledRows(
            rows.Take(TrainingRows).Select(row => (ReadOnlyMemory<double>)row),
            labels.Take(TrainingRows)
        );
        var trained = TrainedClassifier.Train(training, new ClassifierSettings(classifier));
        double[] decisions = new double[tests.Length];

        // The two sides train on their own, and differ in random choices and in how they treat a singular covariance.
        return new TimedWork(tests.Length, Run, () => decisions) { LeastAgreement = 0.9 };

        void Run()
        {
            for (int row = 0; row < tests.Length; row++)
            {
                decisions[row] = trained.Predict(tests[row]);
            }
        }
    }
}
