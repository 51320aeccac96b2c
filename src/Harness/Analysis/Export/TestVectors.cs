using EmgHil.Pipeline;
using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Models;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Export;

/// <summary>
/// Inputs for an exported model, with what our own pipeline makes of them in double precision. Each is also run with small
/// disturbances, to tell what rounding may change from what it may not.
/// </summary>
internal sealed class TestVectors(PipelineModel model, FeaturePipeline pipeline, CFeatures features)
{
    private const int Windows = 6;
    private const int MostSamples = 1 << 22;
    private const int NoDecision = -1;
    private const int TooCloseToCall = -3;
    private const int DisturbedRuns = 12;

    // Some hundred times the rounding error of single precision.
    private const double Disturbance = 1e-4;
    private const double RelativeTolerance = 1e-3;
    private const int NoiseCounts = 4000;
    private const int RowsPerLabel = 2;
    private const int RowsTried = 600;

    private readonly SeededRandom _random = new(1);
    private readonly int _channels = model.Signal.Channels.Count;
    private readonly int[] _columns = features.Columns;

    public string Write()
    {
        var file = new CFile();
        file.Line("/* Written by emghil export: inputs for check.c, and what emghil computes from them. */");
        file.Line("#include <stdint.h>");
        file.Line();
        WriteStream(file);
        WriteRows(file);
        return file.ToString();
    }

    private void WriteStream(CFile file)
    {
        long frames = pipeline.WindowSamples + ((Windows - 1L) * pipeline.StepSamples);
        if (frames * _channels > MostSamples)
        {
            throw new ArgumentException(
                $"{Windows} of its windows span more than the limit of {MostSamples} samples. Train it with a shorter --window and --step."
            );
        }

        // A power of two, so that the samples are the same in both precisions. The noise is well above every level.
        double level = Math.Max(model.Pipeline.Threshold, model.Pipeline.OnsetLevel ?? 0);
        double scale = Math.Pow(2, Math.Round(Math.Log2(16 * (level > 0 ? level : 10) / NoiseCounts)));
        int[] counts =
        [
            .. Enumerable
                .Range(0, (int)frames * _channels)
                .Select(at => (int)(_random.Signed() * NoiseCounts * (1 + (at % _channels % 3)))),
        ];
        Window[] exact = Run([.. counts.Select(count => count * scale)]);
        Window[][] disturbed =
        [
            .. Enumerable
                .Range(0, DisturbedRuns)
                .Select(_ =>
                    Run([.. counts.Select(count => (count + (_random.Signed() * Disturbance * NoiseCounts)) * scale)])
                ),
        ];
        int LabelOf(Window window, int index) =>
            disturbed.All(run => run[index].Label == window.Label) ? window.Label : TooCloseToCall;
        IEnumerable<double> TolerancesOf(Window window, int index) =>
            window.Row.Select(
                (value, i) =>
                    (RelativeTolerance * Math.Abs(value))
                    + (2 * disturbed.Max(run => Math.Abs(run[index].Row[i] - value)))
            );

        file.Define("FRAMES", frames);
        file.Define("FRAME_SCALE", CFile.Float(scale));
        file.Define("WINDOWS", Windows);
        file.Define("TOO_CLOSE_TO_CALL", $"({TooCloseToCall})", "rounding could change this decision");
        file.Line();
        file.Integers("frames", counts, "Noise: a sample of each channel, frame after frame.");
        file.Integers("window_labels", [.. exact.Select(LabelOf)], "The decision on each window.");
        file.Floats("window_features", exact.SelectMany(window => window.Row), "The features of each window.");
        file.Floats("window_tolerances", exact.SelectMany(TolerancesOf), "How far each may be off.");
    }

    private Window[] Run(double[] samples)
    {
        samples[^_channels] = double.NaN;
        List<Window> windows = [];
        Decider decider = model.NewDecider();
        FeaturePipeline.RunWhole(model.Pipeline, model.Signal.RateHz, model.Signal.Channels, samples, window =>
            windows.Add(new Window(decider.Decide(window) ?? NoDecision, Exported(window.Row.ToArray())))
        );
        return [.. windows];
    }

    // Noise is seldom of more than one class, so the classifier is also given rows of features.
    private void WriteRows(CFile file)
    {
        List<Window> rows = [];
        foreach (double[] inputs in Candidates().Take(RowsTried))
        {
            int label = model.Classifier.Predict(Unscaled(inputs));
            if (rows.Count(row => row.Label == label) < RowsPerLabel && IsClear(inputs, label))
            {
                rows.Add(new Window(label, Exported(Unscaled(inputs))));
            }
        }

        if (rows.Count == 0)
        {
            throw new ArgumentException("rounding alone would change its decisions. Train it again.");
        }

        file.Define("ROWS", rows.Count);
        file.Line();
        file.Floats("row_features", rows.SelectMany(row => row.Row), "Rows of features, for the classifier alone.");
        file.Integers("row_labels", [.. rows.Select(row => row.Label)], "The label of each.");
    }

    private IEnumerable<double[]> Candidates()
    {
        int width = model.Classifier.SelectedColumns.Count;
        IEnumerable<double[]> typical = model.Classifier.Classifier switch
        {
            QuadraticDiscriminant quadratic => quadratic.Means.Chunk(width),
            SupportVectorMachine machine => machine
                .Points.Chunk(width)
                .Zip(machine.Labels)
                .GroupBy(point => point.Second, point => Array.ConvertAll(point.First, value => (double)value))
                .SelectMany(points => points.Take(2 * RowsPerLabel)),
            _ => [],
        };
        double[] RandomInputs()
        {
            double level = _random.Signed() + 0.5;
            return [.. Enumerable.Range(0, width).Select(_ => level * (1 + _random.Signed()))];
        }

        return typical.Concat(Enumerable.Range(0, RowsTried).Select(_ => RandomInputs()));
    }

    private bool IsClear(double[] inputs, int label) =>
        Enumerable
            .Range(0, DisturbedRuns)
            .Select(_ => Unscaled(inputs).Select(value => value * (1 + (Disturbance * _random.Signed()))).ToArray())
            .All(row => model.Classifier.Predict(row) == label);

    private double[] Unscaled(double[] inputs)
    {
        ColumnScaler scaler = model.Classifier.Scaler;
        double[] row = new double[model.Classifier.Width];
        foreach ((int input, int column) in scaler.Columns.Index())
        {
            row[column] = (float)(scaler.Offsets[input] + (inputs[input] / scaler.Factors[input]));
        }

        return row;
    }

    private double[] Exported(double[] row) =>
        Array.ConvertAll(_columns, column => double.IsNaN(row[column]) ? 0 : row[column]);

    private sealed record Window(int Label, double[] Row);
}
