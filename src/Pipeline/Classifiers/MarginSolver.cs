using System.Runtime.CompilerServices;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>Solves the dual of a two-class SVM by sequential minimal optimisation, choosing each pair of rows by its second-order gain.</summary>
internal sealed class MarginSolver
{
    private const double Tolerance = 1e-3;
    private const double LeastCurvature = 1e-12;
    private const int MostStepsPerRow = 1000;
    private const long MostCachedValues = 32 << 20;

    private readonly float[] _points;
    private readonly int _width;
    private readonly double _gamma;
    private readonly float[]?[] _kernelRows;
    private readonly Queue<int> _cached = new();

    // A weight carries its row's sign, and a residual is that sign less the row's score.
    private readonly double[] _weights,
        _least,
        _most,
        _residuals;

    /// <param name="rows">The rows of the positive class, then those of the negative one.</param>
    /// <param name="positiveCount">How many are positive.</param>
    /// <param name="cost">The largest size of a weight.</param>
    /// <param name="gamma">The kernel's.</param>
    public MarginSolver(LabelledRows rows, int positiveCount, double cost, double gamma)
    {
        _points = rows.ToPoints();
        _width = rows.Width;
        _gamma = gamma;
        _kernelRows = new float[rows.Count][];
        _weights = new double[rows.Count];
        _residuals = [.. Enumerable.Range(0, rows.Count).Select(row => row < positiveCount ? 1.0 : -1.0)];
        _least = Array.ConvertAll(_residuals, sign => Math.Min(0, sign * cost));
        _most = Array.ConvertAll(_residuals, sign => Math.Max(0, sign * cost));
    }

    /// <summary>The size of each row's weight, and the score above which a row is positive.</summary>
    public (double[] Alphas, double Threshold) Solve()
    {
        long stepsLeft = (long)MostStepsPerRow * _weights.Length;
        while (stepsLeft > 0 && Step())
        {
            stepsLeft--;
        }

        int[] all = [.. Enumerable.Range(0, _weights.Length)],
            onMargin = Array.FindAll(all, row => _weights[row] > _least[row] && _weights[row] < _most[row]);
        double bias =
            onMargin.Length > 0
                ? onMargin.Average(row => _residuals[row])
                : (
                    all.Where(row => _weights[row] < _most[row]).Max(row => _residuals[row])
                    + all.Where(row => _weights[row] > _least[row]).Min(row => _residuals[row])
                ) / 2;
        return (Array.ConvertAll(_weights, Math.Abs), -bias);
    }

    // Moves weight to the row that is most short of it, from the row where that gains most. False once nothing is to be gained.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Step()
    {
        double[] weights = _weights,
            residuals = _residuals,
            least = _least,
            most = _most;
        int up = 0;
        int down = -1;
        double highest = double.NegativeInfinity;
        double lowest = double.PositiveInfinity;
        double bestGain = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            if (residuals[row] > highest && weights[row] < most[row])
            {
                up = row;
                highest = residuals[row];
            }
        }

        float[] upKernel = KernelRow(up);
        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] > least[row] && residuals[row] < highest)
            {
                lowest = double.MinNative(lowest, residuals[row]);
                double slope = highest - residuals[row],
                    curvature = Curvature(upKernel[row]);
                if (slope * slope > bestGain * curvature)
                {
                    down = row;
                    bestGain = slope * slope / curvature;
                }
            }
        }

        if (down < 0 || highest - lowest < Tolerance)
        {
            return false;
        }

        double roomUp = most[up] - weights[up],
            roomDown = weights[down] - least[down];
        double move = Math.Min((highest - residuals[down]) / Curvature(upKernel[down]), Math.Min(roomUp, roomDown));
        weights[up] = move == roomUp ? most[up] : weights[up] + move;
        weights[down] = move == roomDown ? least[down] : weights[down] - move;
        float[] downKernel = KernelRow(down);
        for (int row = 0; row < residuals.Length; row++)
        {
            residuals[row] -= move * ((double)upKernel[row] - downKernel[row]);
        }

        return true;
    }

    private static double Curvature(float kernel) => double.MaxNative(2 - 2.0 * kernel, LeastCurvature);

    private float[] KernelRow(int row)
    {
        if (_kernelRows[row] is { } known)
        {
            return known;
        }

        if ((long)_cached.Count * _weights.Length > MostCachedValues)
        {
            _kernelRows[_cached.Dequeue()] = null;
        }

        float[] kernel = new float[_weights.Length];
        GaussianKernel.Evaluate(_points.AsSpan(row * _width, _width), _points, _gamma, kernel);
        _cached.Enqueue(row);
        return _kernelRows[row] = kernel;
    }
}
