using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>
/// The inner loops of the classifiers. Their vector width is fixed, unlike that of TensorPrimitives, so sums are taken in the same order
/// on every CPU: training amplifies a difference in the last bit into another model.
/// </summary>
internal static class Kernels
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T Dot<T>(ReadOnlySpan<T> left, ReadOnlySpan<T> right)
        where T : struct, System.Numerics.INumber<T>
    {
        ReadOnlySpan<Vector256<T>> a = MemoryMarshal.Cast<T, Vector256<T>>(left),
            b = MemoryMarshal.Cast<T, Vector256<T>>(right)[..a.Length];
        Vector256<T> sums = default;
        for (int i = 0; i < a.Length; i++)
        {
            sums += a[i] * b[i];
        }

        T sum = Total(sums);
        for (int i = a.Length * Vector256<T>.Count; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>The squared distance from a point to each of the points that lie one after another in <paramref name="others"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SquaredDistances(ReadOnlySpan<float> point, ReadOnlySpan<float> others, Span<float> distances)
    {
        ReadOnlySpan<Vector256<float>> a = MemoryMarshal.Cast<float, Vector256<float>>(point);
        for (int row = 0; row < distances.Length; row++)
        {
            ReadOnlySpan<float> other = others.Slice(row * point.Length, point.Length);
            ReadOnlySpan<Vector256<float>> b = MemoryMarshal.Cast<float, Vector256<float>>(other)[..a.Length];
            Vector256<float> sums = default;
            for (int i = 0; i < a.Length; i++)
            {
                Vector256<float> difference = a[i] - b[i];
                sums += difference * difference;
            }

            float sum = Total(sums);
            for (int i = a.Length * Vector256<float>.Count; i < point.Length; i++)
            {
                sum += (point[i] - other[i]) * (point[i] - other[i]);
            }

            distances[row] = sum;
        }
    }

    /// <summary>Adds <paramref name="factor"/> times <paramref name="values"/> to <paramref name="sums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled<T>(ReadOnlySpan<T> values, T factor, Span<T> sums)
        where T : struct, System.Numerics.INumber<T>
    {
        ReadOnlySpan<Vector256<T>> from = MemoryMarshal.Cast<T, Vector256<T>>(values);
        Span<Vector256<T>> to = MemoryMarshal.Cast<T, Vector256<T>>(sums)[..from.Length];
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (int i = from.Length * Vector256<T>.Count; i < values.Length; i++)
        {
            sums[i] += values[i] * factor;
        }
    }

    /// <summary>The index of the first largest value.</summary>
    public static int IndexOfMax<T>(ReadOnlySpan<T> values)
        where T : System.Numerics.INumber<T>
    {
        int best = 0;
        for (int i = 1; i < values.Length; i++)
        {
            best = values[i] > values[best] ? i : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Narrow(ReadOnlySpan<double> values, Span<float> narrowed)
    {
        for (int i = 0; i < values.Length; i++)
        {
            narrowed[i] = (float)values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Total<T>(Vector256<T> sums)
        where T : struct, System.Numerics.INumber<T>
    {
        Vector128<T> half = sums.GetLower() + sums.GetUpper();
        return Vector128<T>.Count == 2 ? half[0] + half[1] : half[0] + half[1] + (half[2] + half[3]);
    }
}
