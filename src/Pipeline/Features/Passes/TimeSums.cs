using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static EmgHil.Pipeline.Features.Arithmetic;

namespace EmgHil.Pipeline.Features.Passes;

// Each type here is one pass over a window x, in which d[i] = x[i+1] - x[i]. A comparison that holds is -1, so subtracting it counts.
// A method with a hot loop calls nothing: a call would make the compiler keep the sums in memory.

/// <summary>
/// The sums of |x| and of |d|, and the counts of zero crossings and of slope sign changes: all that Hudgins' four features need. For a third
/// more work, also the sum of d², and how many of |d| and of |x| reach the threshold.
/// </summary>
internal readonly record struct ShapeSums(
    Vector<double> AbsoluteSum,
    Vector<double> Length,
    Vector<double> ZeroCrossings,
    Vector<double> SlopeChanges,
    Vector<double> SquareSum,
    Vector<double> LargeChanges,
    Vector<double> LargeSamples
)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void FirstFour(ReadOnlySpan<Vector<double>> x, Vector<double> threshold, out ShapeSums sums) =>
        sums = Of(x, threshold, withChanges: false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void All(ReadOnlySpan<Vector<double>> x, Vector<double> threshold, out ShapeSums sums) =>
        sums = Of(x, threshold, withChanges: true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ShapeSums Of(ReadOnlySpan<Vector<double>> x, Vector<double> threshold, bool withChanges)
    {
        // At a turn the two slopes have a product below 0, and of at least the threshold squared in size.
        Vector<double> turn = -MaxNative(threshold * threshold, Create(double.Epsilon));
        Vector<double> last = x[0],
            lastChange = default,
            absoluteSum = Abs(last),
            length = default,
            squareSum = default;
        Vector<long> crossings = default,
            turns = default,
            changes = Create(x.Length - 1L),
            samples = -GreaterThanOrEqual(Abs(last), threshold);
        foreach (Vector<double> sample in x[1..])
        {
            Vector<double> change = sample - last,
                size = Abs(change);
            Vector<long> isSmall = LessThan(size, threshold);
            absoluteSum += Abs(sample);
            length += size;

            // Read as a number, a comparison is 0 where it fails, and where it holds it is NaN, which nothing is less than.
            crossings -= LessThan(sample * last, AsVectorDouble(isSmall));
            turns -= LessThanOrEqual(change * lastChange, turn);
            if (withChanges)
            {
                squareSum = FusedMultiplyAdd(change, change, squareSum);
                changes += isSmall;
                samples -= GreaterThanOrEqual(Abs(sample), threshold);
            }

            last = sample;
            lastChange = change;
        }

        return new(
            absoluteSum,
            length,
            ConvertToDouble(crossings),
            ConvertToDouble(turns),
            squareSum,
            ConvertToDouble(changes),
            ConvertToDouble(samples)
        );
    }
}

/// <summary>The sums of x to the powers 2 to 5, and its range.</summary>
internal readonly record struct PowerSums(
    Vector<double> Sum2,
    Vector<double> Sum3,
    Vector<double> Sum4,
    Vector<double> Sum5,
    Vector<double> Least,
    Vector<double> Greatest
)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PowerSums Of(ReadOnlySpan<Vector<double>> x)
    {
        // Two samples a turn, so that no sum waits for its last addition.
        Vector<double> odd = x.Length % 2 == 0 ? default : x[^1],
            least = x[^1],
            greatest = least;
        Vector<double> sum2 = odd * odd,
            sum3 = sum2 * odd,
            sum4 = sum2 * sum2,
            sum5 = sum3 * sum2,
            other4 = default,
            other5 = default;
        foreach (ref readonly SamplePair pair in Pairs(x))
        {
            Vector<double> a = pair.First,
                b = pair.Second,
                squareA = a * a,
                squareB = b * b,
                cubeA = squareA * a,
                cubeB = squareB * b;
            sum2 += squareA + squareB;
            sum3 += cubeA + cubeB;
            sum4 = FusedMultiplyAdd(squareA, squareA, sum4);
            sum5 = FusedMultiplyAdd(cubeA, squareA, sum5);
            other4 = FusedMultiplyAdd(squareB, squareB, other4);
            other5 = FusedMultiplyAdd(cubeB, squareB, other5);
            least = MinNative(least, MinNative(a, b));
            greatest = MaxNative(greatest, MaxNative(a, b));
        }

        return new(sum2, sum3, sum4 + other4, sum5 + other5, least, greatest);
    }
}

/// <summary>Sums of |x| that weigh the window's middle half above its ends (by a step for MAV1, a ramp for MAV2), and the means of its two halves.</summary>
internal readonly record struct WeightedSums(
    Vector<double> SteppedSum,
    Vector<double> RampedSum,
    Vector<double> FirstHalfMean,
    Vector<double> SecondHalfMean
)
{
    /// <summary>The samples i, counted from 1, with 0.25 N &lt;= i &lt;= 0.75 N.</summary>
    public static (int Start, int End) Middle(int length) => ((length + 3) / 4 - 1, 3 * length / 4);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WeightedSums Of(ReadOnlySpan<Vector<double>> x)
    {
        int n = x.Length,
            half = n / 2;
        (int start, int end) = Middle(n);

        // The four quarters go side by side, so that no sum waits for its last addition. The first is the shortest.
        ReadOnlySpan<Vector<double>> first = x[..start],
            second = x.Slice(start, first.Length),
            third = x.Slice(half, first.Length),
            fourth = x.Slice(end, first.Length);
        Vector<double> head = default,
            tail = default,
            ramps = default,
            early = AbsoluteSum(x[(2 * start)..half]),
            late = AbsoluteSum(x[(half + start)..end]);
        for (int i = 0; i < first.Length; i++)
        {
            head += Abs(first[^(i + 1)]);
            early += Abs(second[i]);
            late += Abs(third[i]);
            tail += Abs(fourth[i]);

            // A sum of running sums weighs each sample by its distance from where the run ends.
            ramps += head + tail;
        }

        tail += Abs(x[^1]);
        return new(
            early + late + (head + tail) / 2,
            early + late + ramps * 4 / n,
            (head + early) / half,
            (late + tail) / (n - half)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> AbsoluteSum(ReadOnlySpan<Vector<double>> x)
    {
        Vector<double> sum = default;
        foreach (Vector<double> sample in x)
        {
            sum += Abs(sample);
        }

        return sum;
    }
}

/// <summary>The sizes of the complex sums of x^0.5 (ASS) and of x^0.5 in the middle and x^0.75 at the ends (ASM), and the sum of |x|^5.</summary>
internal readonly record struct RootSums(Vector<double> RootSum, Vector<double> MixedRootSum, Vector<double> FifthSum)
{
    public Vector<double> FifthNorm => Map(FifthSum, sum => Math.Pow(sum, 0.2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RootSums Of(ReadOnlySpan<Vector<double>> x)
    {
        (int start, int end) = WeightedSums.Middle(x.Length);
        Vector<double> real = default,
            imaginary = default,
            mixedReal = default,
            mixedImaginary = default,
            fifths = default;
        for (int i = 0; i < x.Length; i++)
        {
            Vector<long> isNegative = LessThan(x[i], Vector<double>.Zero);
            Vector<double> size = Abs(x[i]),
                square = size * size,
                root = SquareRoot(size);
            fifths += square * square * size;

            // The principal power of a negative number is turned by 90 degrees for 0.5, and by 135 degrees for 0.75.
            real += Where(~isNegative, root);
            imaginary += Where(isNegative, root);
            if (i >= start && i < end)
            {
                mixedReal += Where(~isNegative, root);
                mixedImaginary += Where(isNegative, root);
            }
            else
            {
                Vector<double> power = root * SquareRoot(root),
                    turned = Where(isNegative, power * Math.Sqrt(0.5));
                mixedReal += Where(~isNegative, power) - turned;
                mixedImaginary += turned;
            }
        }

        return new(
            SquareRoot(real * real + imaginary * imaginary),
            SquareRoot(mixedReal * mixedReal + mixedImaginary * mixedImaginary),
            fifths
        );
    }
}
