using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>Sums the outer products of rows about their class means, and factors the covariance even where it is singular.</summary>
internal sealed class Covariance(int width)
{
    /// <summary>Well above rounding errors, and too small to matter where the covariance can be inverted without it.</summary>
    public const double LeastRidge = 1e-8;

    private const int Lanes = 4;
    private const int RowsPerBlock = 128;

    private readonly int _groups = GroupsOf(width);
    private readonly Vector256<double>[] _sums = new Vector256<double>[GroupsOf(width) * Lanes * GroupsOf(width)];

    /// <summary>The sum of squares of a column.</summary>
    public double Squares(int column) => Sum(column, column);

    /// <summary>Adds the sums of other rows.</summary>
    public void Add(Covariance other) =>
        Kernels.AddScaled(
            MemoryMarshal.Cast<Vector256<double>, double>(other._sums),
            1,
            MemoryMarshal.Cast<Vector256<double>, double>(_sums.AsSpan())
        );

    public void Add(LabelledRows rows, int[] members, double[] mean)
    {
        // Four neighbouring columns of all the block's rows lie together, so the products below read memory in order.
        Vector256<double>[] block = ArrayPool<Vector256<double>>.Shared.Rent(_groups * RowsPerBlock);
        for (int first = 0; first < members.Length; first += RowsPerBlock)
        {
            int count = Math.Min(RowsPerBlock, members.Length - first);
            Centre(rows, members.AsSpan(first, count), mean, block);
            AddProducts(block, count);
        }

        ArrayPool<Vector256<double>>.Shared.Return(block);
    }

    /// <summary>
    /// The Cholesky factor, column by column, of the covariance plus <paramref name="diagonal"/>. Features are often exact multiples of
    /// each other; what is added to the diagonal keeps the matrix positive definite, and changes only directions that have no variance.
    /// MathNet's own factoring is scalar, and would be a tenth of the time that an evaluation takes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Factor(int degreesOfFreedom, double[] diagonal)
    {
        double[] matrix = new double[width * width];
        for (int column = 0; column < width; column++)
        {
            Span<double> below = matrix.AsSpan(column * width + column, width - column);
            for (int row = column; row < width; row++)
            {
                below[row - column] = Sum(row, column) / Math.Max(1, degreesOfFreedom);
            }

            below[0] += diagonal[column];
            for (int earlier = 0; earlier < column; earlier++)
            {
                ReadOnlySpan<double> done = matrix.AsSpan(earlier * width + column, below.Length);
                Kernels.AddScaled(done, -done[0], below);
            }

            Require.That(
                below[0] > 0,
                "the features' covariance cannot be inverted. Use a larger ridge, or scale the features."
            );
            double pivot = below[0] = Math.Sqrt(below[0]);
            foreach (ref double value in below[1..])
            {
                value /= pivot;
            }
        }

        return matrix;
    }

    /// <summary>Divides <paramref name="values"/> by the matrix whose <see cref="Factor"/> is given, in place.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> values)
    {
        int width = values.Length;
        for (int i = 0; i < width; i++)
        {
            values[i] /= factor[i * width + i];
            Kernels.AddScaled(factor[(i * width + i + 1)..((i + 1) * width)], -values[i], values[(i + 1)..]);
        }

        for (int i = width - 1; i >= 0; i--)
        {
            values[i] =
                (values[i] - Kernels.Dot<double>(factor[(i * width + i + 1)..((i + 1) * width)], values[(i + 1)..]))
                / factor[i * width + i];
        }
    }

    /// <summary>What to add to the diagonal: a share of each column's variance within classes, or of that between them where it has none.</summary>
    public static double[] Ridge(double share, double[][] means, Func<int, double> pooledVariance) =>
        [
            .. Enumerable
                .Range(0, means[0].Length)
                .Select(column =>
                {
                    double low = means.Min(mean => mean[column]),
                        high = means.Max(mean => mean[column]);
                    double variance = Math.Max(pooledVariance(column), 1e-6 * (high - low) * (high - low));
                    bool constant = variance <= 1e-24 * high * high;
                    return constant ? 1 + high * high : share * variance;
                }),
        ];

    private static int GroupsOf(int width) => (width + 2 * Lanes - 1) / (2 * Lanes) * 2;

    private double Sum(int row, int column) => _sums[row * _groups + column / Lanes][column % Lanes];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Centre(LabelledRows rows, ReadOnlySpan<int> members, double[] mean, Span<Vector256<double>> block)
    {
        Span<Vector256<double>> centred = stackalloc Vector256<double>[_groups];
        Span<double> values = MemoryMarshal.Cast<Vector256<double>, double>(centred);
        for (int row = 0; row < members.Length; row++)
        {
            rows[members[row]].CopyTo(values);
            Kernels.AddScaled(mean, -1, values);
            for (int group = 0; group < centred.Length; group++)
            {
                block[group * RowsPerBlock + row] = centred[group];
            }
        }
    }

    // Fills the lower triangle in tiles of 4 x 8, whose sums stay in registers. This loop is most of the time that LDA takes to train.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(ReadOnlySpan<Vector256<double>> block, int count)
    {
        for (int down = 0; down < _groups; down++)
        {
            ReadOnlySpan<Quad> factors = MemoryMarshal.Cast<Vector256<double>, Quad>(
                block.Slice(down * RowsPerBlock, count)
            );
            for (int across = 0; across <= down; across += 2)
            {
                ReadOnlySpan<Vector256<double>> left = block.Slice(across * RowsPerBlock, factors.Length);
                ReadOnlySpan<Vector256<double>> right = block.Slice((across + 1) * RowsPerBlock, factors.Length);
                Vector256<double> a0 = default,
                    a1 = default,
                    b0 = default,
                    b1 = default,
                    c0 = default,
                    c1 = default,
                    d0 = default,
                    d1 = default;
                for (int row = 0; row < factors.Length; row++)
                {
                    ref readonly Quad factor = ref factors[row];
                    Vector256<double> x0 = left[row],
                        x1 = right[row];
                    AddBoth(x0, x1, factor.A, ref a0, ref a1);
                    AddBoth(x0, x1, factor.B, ref b0, ref b1);
                    AddBoth(x0, x1, factor.C, ref c0, ref c1);
                    AddBoth(x0, x1, factor.D, ref d0, ref d1);
                }

                Span<Vector256<double>> tile = _sums.AsSpan(down * Lanes * _groups + across);
                (tile[0], tile[1]) = (tile[0] + a0, tile[1] + a1);
                (tile[_groups], tile[_groups + 1]) = (tile[_groups] + b0, tile[_groups + 1] + b1);
                (tile[2 * _groups], tile[2 * _groups + 1]) = (tile[2 * _groups] + c0, tile[2 * _groups + 1] + c1);
                (tile[3 * _groups], tile[3 * _groups + 1]) = (tile[3 * _groups] + d0, tile[3 * _groups + 1] + d1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddBoth(
        Vector256<double> x0,
        Vector256<double> x1,
        double factor,
        ref Vector256<double> sum0,
        ref Vector256<double> sum1
    )
    {
        Vector256<double> factors = Vector256.Create(factor);
        sum0 += x0 * factors;
        sum1 += x1 * factors;
    }

    private readonly record struct Quad(double A, double B, double C, double D);
}
