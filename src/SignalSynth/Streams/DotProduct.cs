using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.SignalSynth.Streams;

/// <summary>
/// Weighted sums over a window that holds a frame for every weight. Two lanes go at a time, each with a sum of the even weights and one of
/// the odd, so that one addition need not wait for the last.
/// </summary>
internal static class DotProduct
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void OneFrame(
        ReadOnlySpan<Vector<double>> window,
        ReadOnlySpan<double> weights,
        Span<Vector<double>> frame
    ) => Weigh<One>(window, weights, weights, frame);

    /// <summary>Two frames from one window, which is then read only once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TwoFrames(
        ReadOnlySpan<Vector<double>> window,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> nextWeights,
        Span<Vector<double>> frames
    ) => Weigh<Two>(window, weights, nextWeights[..weights.Length], frames);

    // The type makes the number of frames a constant, so each is compiled to its own loop.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Weigh<TFrames>(
        ReadOnlySpan<Vector<double>> window,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> nextWeights,
        Span<Vector<double>> frames
    )
        where TFrames : struct
    {
        int lanes = typeof(TFrames) == typeof(Two) ? frames.Length / 2 : frames.Length;
        ref double first = ref MemoryMarshal.GetReference(weights),
            second = ref MemoryMarshal.GetReference(nextWeights);
        for (int lane = 0; lane < lanes; lane += 2)
        {
            ref Vector<double> column = ref Unsafe.Add(ref MemoryMarshal.GetReference(window), lane);
            nint next = lane + 1 < lanes ? 1 : 0,
                at = 0,
                tap = 0;
            Sums even = default,
                odd = default;
            for (; tap < weights.Length - 1; tap += 2)
            {
                even.Add<TFrames>(
                    Unsafe.Add(ref column, at),
                    Unsafe.Add(ref column, at + next),
                    ref Unsafe.Add(ref first, tap),
                    ref Unsafe.Add(ref second, tap)
                );
                at += lanes;
                odd.Add<TFrames>(
                    Unsafe.Add(ref column, at),
                    Unsafe.Add(ref column, at + next),
                    ref Unsafe.Add(ref first, tap + 1),
                    ref Unsafe.Add(ref second, tap + 1)
                );
                at += lanes;
            }

            even.Add(odd);
            if (tap < weights.Length)
            {
                even.Add<TFrames>(
                    Unsafe.Add(ref column, at),
                    Unsafe.Add(ref column, at + next),
                    ref Unsafe.Add(ref first, tap),
                    ref Unsafe.Add(ref second, tap)
                );
            }

            (frames[lane], frames[lane + (int)next]) = (even.Left, even.Right);
            if (typeof(TFrames) == typeof(Two))
            {
                (frames[lanes + lane], frames[lanes + lane + (int)next]) = (even.NextLeft, even.NextRight);
            }
        }
    }

    private struct One;

    private struct Two;

    private struct Sums
    {
        public Vector<double> Left,
            Right,
            NextLeft,
            NextRight;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add<TFrames>(Vector<double> left, Vector<double> right, ref double weight, ref double nextWeight)
        {
            Vector<double> factor = Vector.Create(weight);
            Left += left * factor;
            Right += right * factor;
            if (typeof(TFrames) == typeof(Two))
            {
                factor = Vector.Create(nextWeight);
                NextLeft += left * factor;
                NextRight += right * factor;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Sums other)
        {
            Left = Left + other.Left;
            Right = Right + other.Right;
            NextLeft = NextLeft + other.NextLeft;
            NextRight = NextRight + other.NextRight;
        }
    }
}
