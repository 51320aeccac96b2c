using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>kNN: the training rows at the least Euclidean distance vote.</summary>
internal sealed record NearestNeighbours(int Neighbours, float[] Points, int[] Labels) : Classifier
{
    public const int MostNeighbours = 1000;
    private const int PointsPerBlock = 256;

    public static NearestNeighbours Train(LabelledRows rows, ClassifierSettings settings) =>
        new(Math.Min(settings.Neighbours, rows.Count), rows.ToPoints(), rows.Labels);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Predict(ReadOnlySpan<double> row)
    {
        Span<float> point = stackalloc float[row.Length],
            block = stackalloc float[PointsPerBlock],
            nearest = stackalloc float[Neighbours];
        Span<int> voters = stackalloc int[Neighbours],
            votes = stackalloc int[LabelledRows.MostClasses];
        Kernels.Narrow(row, point);
        nearest.Fill(float.PositiveInfinity);
        for (int first = 0; first < Labels.Length; first += PointsPerBlock)
        {
            Span<float> distances = block[..Math.Min(PointsPerBlock, Labels.Length - first)];
            Kernels.SquaredDistances(point, Points.AsSpan(first * row.Length), distances);
            for (int i = 0; i < distances.Length; i++)
            {
                if (distances[i] < nearest[^1])
                {
                    Insert(distances[i], Labels[first + i], nearest, voters);
                }
            }
        }

        foreach (int label in voters)
        {
            votes[label]++;
        }

        return Kernels.IndexOfMax<int>(votes);
    }

    public override void Validate(int width, int classCount)
    {
        Require.Indices(Labels, classCount, "labels");
        Require.Numbers(Points, (long)Labels.Length * width, "points");
        Require.That(
            Neighbours > 0 && Neighbours <= Math.Min(Labels.Length, MostNeighbours),
            "'neighbours' is out of range."
        );
    }

    private static void Insert(float distance, int label, Span<float> nearest, Span<int> voters)
    {
        int place = nearest.Length - 1;
        for (; place > 0 && nearest[place - 1] > distance; place--)
        {
            nearest[place] = nearest[place - 1];
            voters[place] = voters[place - 1];
        }

        nearest[place] = distance;
        voters[place] = label;
    }
}
