using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>A perceptron with one hidden layer of rectified units, trained by Adam on the cross-entropy.</summary>
/// <param name="Standardiser">Centres the inputs, without which training takes many times as long.</param>
/// <param name="Hidden">For each input and then for a constant 1, its weight into every hidden unit.</param>
/// <param name="Output">For each class, its weight from every hidden unit and then from a constant 1.</param>
internal sealed record NeuralNet(ColumnScaler Standardiser, float[] Hidden, float[] Output) : Classifier
{
    public const int MostHiddenUnits = 1024;
    private const int Epochs = 20;
    private const int LeastSteps = 400;
    private const int RowsPerStep = 32;
    private const float FirstLearningRate = 0.01f;

    private int Units => Hidden.Length / (Standardiser.Columns.Length + 1);

    public static NeuralNet Train(LabelledRows rows, ClassifierSettings settings)
    {
        var random = new SeededRandom(settings.Seed);
        float[] Initial(int inputs, int outputs) =>
            [
                .. Enumerable
                    .Range(0, (inputs + 1) * outputs)
                    .Select(_ => (float)(random.Signed() * Math.Sqrt(6.0 / (inputs + outputs)))),
            ];
        var net = new NeuralNet(
            ColumnScaler.Fit(rows, FeatureScaling.Standard),
            Initial(rows.Width, settings.HiddenUnits),
            Initial(settings.HiddenUnits, rows.ClassCount)
        );
        float[] points = net.Standardiser.Apply(rows).ToPoints();
        Adam hidden = new(net.Hidden),
            output = new(net.Output);
        int[] order = rows.IndicesOf(_ => true);
        int steps = (int)Math.Max(LeastSteps, (long)Epochs * rows.Count / RowsPerStep);
        for (int step = 0, next = 0; step < steps; step++)
        {
            for (int i = 0; i < RowsPerStep; i++, next = (next + 1) % order.Length)
            {
                if (next == 0)
                {
                    random.Shuffle<int>(order);
                }

                net.AddGradient(
                    points.AsSpan(order[next] * rows.Width, rows.Width),
                    rows.Labels[order[next]],
                    hidden.Gradient,
                    output.Gradient
                );
            }

            float rate = FirstLearningRate * (steps - step) / steps;
            hidden.Step(rate);
            output.Step(rate);
        }

        return net;
    }

    public override int Predict(ReadOnlySpan<double> row)
    {
        Span<double> standardised = stackalloc double[row.Length];
        Span<float> point = stackalloc float[row.Length],
            units = stackalloc float[Units + 1],
            scores = stackalloc float[Output.Length / (Units + 1)];
        Standardiser.Apply(row, standardised);
        Kernels.Narrow(standardised, point);
        Forward(point, units, scores);
        return Kernels.IndexOfMax<float>(scores);
    }

    public override void Validate(int width, int classCount)
    {
        Standardiser.Validate(width);
        Require.That(
            Standardiser.Columns.Length == width && Units is > 0 and <= MostHiddenUnits,
            "the hidden layer's size is out of range."
        );
        Require.Numbers(Hidden, (width + 1) * Units, "hidden");
        Require.Numbers(Output, (Units + 1) * classCount, "output");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(ReadOnlySpan<float> point, Span<float> units, Span<float> scores)
    {
        int count = units.Length - 1;
        Hidden.AsSpan(point.Length * count).CopyTo(units);
        for (int input = 0; input < point.Length; input++)
        {
            Kernels.AddScaled(Hidden.AsSpan(input * count, count), point[input], units);
        }

        foreach (ref float unit in units)
        {
            unit = float.MaxNative(unit, 0);
        }

        units[count] = 1;
        for (int label = 0; label < scores.Length; label++)
        {
            scores[label] = Kernels.Dot<float>(units, Output.AsSpan(label * units.Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradient(
        ReadOnlySpan<float> point,
        int truth,
        Span<float> hiddenGradient,
        Span<float> outputGradient
    )
    {
        int count = Units;
        Span<float> units = stackalloc float[count + 1],
            blame = stackalloc float[count],
            scores = stackalloc float[Output.Length / (count + 1)];
        Forward(point, units, scores);
        float top = scores[Kernels.IndexOfMax<float>(scores)];
        float total = 0;
        foreach (ref float score in scores)
        {
            // The floor keeps gradients out of the slow subnormal range.
            total += score = (float)Math.Exp(Math.Max(score - top, -20));
        }

        for (int label = 0; label < scores.Length; label++)
        {
            float error = (scores[label] / total - (label == truth ? 1 : 0)) / RowsPerStep;
            Kernels.AddScaled<float>(units, error, outputGradient[(label * units.Length)..]);
            Kernels.AddScaled(Output.AsSpan(label * units.Length, count), error, blame);
        }

        for (int unit = 0; unit < count; unit++)
        {
            blame[unit] *= units[unit] > 0 ? 1 : 0;
        }

        for (int input = 0; input <= point.Length; input++)
        {
            Kernels.AddScaled<float>(blame, input < point.Length ? point[input] : 1, hiddenGradient[(input * count)..]);
        }
    }

    /// <summary>Moves weights against their gradient, each at a rate that follows its own history, with decoupled weight decay.</summary>
    private sealed class Adam(float[] weights)
    {
        private const float Momentum = 0.9f,
            Memory = 0.999f,
            Decay = 0.1f,
            Tiny = 1e-12f;
        private readonly float[] _means = new float[weights.Length],
            _squares = new float[weights.Length];
        private float _momentumLeft = 1,
            _memoryLeft = 1;

        public float[] Gradient { get; } = new float[weights.Length];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Step(float rate)
        {
            _momentumLeft = _momentumLeft * Momentum;
            _memoryLeft = _memoryLeft * Memory;
            float unbiased = MathF.Sqrt(1 - _memoryLeft) / (1 - _momentumLeft);
            for (int i = 0; i < weights.Length; i++)
            {
                float gradient = Gradient[i] + Tiny;
                _means[i] += (1 - Momentum) * (gradient - _means[i]);
                _squares[i] += (1 - Memory) * (gradient * gradient - _squares[i]);
                weights[i] -= rate * (unbiased * _means[i] / (MathF.Sqrt(_squares[i]) + 1e-8f) + Decay * weights[i]);
                Gradient[i] = 0;
            }
        }
    }
}
