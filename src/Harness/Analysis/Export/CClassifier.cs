using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Export;

/// <summary>Writes <c>emg_model_classify</c>, with the scaling and the classifier's tables.</summary>
internal sealed class CClassifier(TrainedClassifier trained, CFeatures features, CFile source, CState state)
{
    private int Classes => trained.Classes.Length;

    public static bool Supports(Classifier classifier) =>
        classifier is LinearDiscriminant or QuadraticDiscriminant or SupportVectorMachine or Forest or NeuralNet;

    public void Write()
    {
        state.Floats("scores", "of each class", Classes);
        source.Define("CLASSES", Classes);
        source.Line();
        source.Integers("label_of_class", trained.Classes, "For each output of the classifier, its label.");
        source.Part("best_label");
        switch (trained.Classifier)
        {
            case LinearDiscriminant linear:
                WriteLinear(linear);
                break;
            case QuadraticDiscriminant quadratic:
                WriteQuadratic(quadratic);
                break;
            case SupportVectorMachine machine:
                WriteSupportVectors(machine);
                break;
            case Forest forest:
                WriteTrees(forest);
                break;
            default:
                WriteNetwork((NeuralNet)trained.Classifier);
                break;
        }
    }

    private void WriteScaler(ColumnScaler scaler)
    {
        state.Floats("inputs", "the classifier's: features, selected and scaled", scaler.Columns.Length);
        source.Define("INPUTS", scaler.Columns.Length);
        source.Line();
        source.Integers("columns", [.. scaler.Columns.Select(features.PlaceOf)], "The feature that each input takes.");
        source.Floats("offsets", scaler.Offsets, "What is taken off each input.");
        source.Floats("factors", scaler.Factors, "What each is then multiplied by.");
        source.Part("scale");
    }

    private void WriteLinear(LinearDiscriminant linear)
    {
        WriteScaler(trained.Scaler);
        source.Floats("weights", linear.Weights, "A row of INPUTS for each class.");
        source.Floats("biases", linear.Biases, "One for each class.");
        source.Part("linear");
    }

    private void WriteQuadratic(QuadraticDiscriminant quadratic)
    {
        WriteScaler(trained.Scaler);
        state.Floats("work", "the whitened inputs", trained.Scaler.Columns.Length);
        source.Floats("means", quadratic.Means, "A row of INPUTS for each class.");
        source.Floats("cholesky", quadratic.Factors, "For each class, a lower triangle, row by row.");
        source.Floats("biases", quadratic.Biases, "For each class, its log prior less half its log determinant.");
        source.Part("quadratic");
    }

    private void WriteSupportVectors(SupportVectorMachine machine)
    {
        WriteScaler(trained.Scaler);
        state.Floats("work", "the support of each class against each other", Classes * Classes);
        source.Define("POINTS", machine.Labels.Length, "support vectors");
        source.Define("GAMMA", CFile.Float(machine.Gamma));
        source.Line();
        source.Floats("points", machine.Points, "A row of INPUTS for each support vector.");
        source.Integers("class_of_point", machine.Labels, "The class of each support vector.");
        source.Floats("weights", machine.Weights, "For each support vector, its weight against each class.");
        source.Floats("thresholds", machine.Thresholds, "For each pair, the margin above which the lower class wins.");
        source.Part("support_vectors");
    }

    private void WriteTrees(Forest forest)
    {
        source.Define("TREES", forest.Roots.Length);
        source.Line();
        source.Integers("roots", forest.Roots, "The first node of each tree.");
        source.Integers(
            "node_features",
            [.. forest.Columns.Select(input => input < 0 ? -1 : features.PlaceOf(trained.Scaler.Columns[input]))],
            "The feature that each node tests, or -1 at a leaf."
        );
        source.Floats(
            "node_values",
            forest.Columns.Zip(forest.Values, (input, value) => input < 0 ? value : UnscaledThreshold(input, value)),
            "A feature above this goes to the second child. At a leaf, the score."
        );
        source.Integers(
            "node_targets",
            forest.Targets,
            "The first child, which the second follows. At a leaf, the class."
        );
        source.Part("trees");
    }

    // A count can equal a threshold, and scaling it in single precision would send it either way.
    // So this finds the largest feature that the model itself sends to the first child.
    private float UnscaledThreshold(int input, float threshold)
    {
        double offset = trained.Scaler.Offsets[input];
        double factor = trained.Scaler.Factors[input];
        if (!(factor > 0))
        {
            throw new ArgumentException("one of its scaler's factors is not above 0. Train it again.");
        }

        double below = float.MinValue;
        double above = float.MaxValue;
        for (float middle = 0; middle > below && middle < above; middle = (float)((below + above) / 2))
        {
            if ((float)((middle - offset) * factor) > threshold)
            {
                above = middle;
            }
            else
            {
                below = middle;
            }
        }

        return (float)below;
    }

    private void WriteNetwork(NeuralNet net)
    {
        // The network's own standardiser follows the model's scaler. Together they are one scaler.
        ColumnScaler first = trained.Scaler;
        ColumnScaler second = net.Standardiser;
        WriteScaler(
            new ColumnScaler(
                [.. second.Columns.Select(input => first.Columns[input])],
                [
                    .. second.Columns.Select(
                        (input, i) => first.Offsets[input] + (second.Offsets[i] / first.Factors[input])
                    ),
                ],
                [.. second.Columns.Select((input, i) => first.Factors[input] * second.Factors[i])]
            )
        );
        int units = net.Hidden.Length / (second.Columns.Length + 1);
        state.Floats("work", "the hidden units", units);
        source.Define("UNITS", units);
        source.Line();
        source.Floats("hidden", net.Hidden, "For each input and then for a constant 1, its weight into every unit.");
        source.Floats("output", net.Output, "For each class, its weight from every unit and then from a constant 1.");
        source.Part("network");
    }
}
