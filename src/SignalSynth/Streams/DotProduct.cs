using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmgHil.SignalSynth.Streams;

/// <summary>
/// Weighted sums over a window that holds a frame for every weight, eight columns at a time. Each has a sum of the even weights and
/// one of the odd, so that one addition need not wait for the last.
/// </summary>
internal static class DotProduct
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void OneFrame(
        ReadOnlySpan<Vector512<double>> window,
        ReadOnlySpan<double> weights,
        Span<Vector512<double>> frame
    ) =>
        Weigh<One>(
            ref MemoryMarshal.GetReference(window),
            frame.Length,
            ref MemoryMarshal.GetReference(weights),
            ref MemoryMarshal.GetReference(weights),
            weights.Length,
            ref frame[0]
        );

    /// <summary>Two frames from one window, which is then read only once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TwoFrames(
        ReadOnlySpan<Vector512<double>> window,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> nextWeights,
        Span<Vector512<double>> frames
    ) =>
        Weigh<Two>(
            ref MemoryMarshal.GetReference(window),
            frames.Length / 2,
            ref MemoryMarshal.GetReference(weights),
            ref MemoryMarshal.GetReference(nextWeights[..weights.Length]),
            weights.Length,
            ref frames[0]
        );

    // The type makes the number of frames a constant, so each is compiled to its own loop.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Weigh<TFrames>(
        ref Vector512<double> window,
        nint lanes,
        ref double weights,
        ref double nextWeights,
        nint taps,
        ref Vector512<double> frames
    )
        where TFrames : struct
    {
        for (nint lane = 0; lane < lanes; lane++)
        {
            Vector512<double> even = default,
                odd = default,
                nextEven = default,
                nextOdd = default;
            ref Vector512<double> column = ref Unsafe.Add(ref window, lane);
            nint stride = lanes * Vector512<byte>.Count;
            nint at = 0;
            nint tap = 0;
            for (; tap < taps - 1; tap += 2)
            {
                Vector512<double> first = Unsafe.AddByteOffset(ref column, at);
                at += stride;
                Vector512<double> second = Unsafe.AddByteOffset(ref column, at);
                at += stride;
                even += first * Vector512.Create(Unsafe.Add(ref weights, tap));
                odd += second * Vector512.Create(Unsafe.Add(ref weights, tap + 1));
                if (typeof(TFrames) == typeof(Two))
                {
                    nextEven += first * Vector512.Create(Unsafe.Add(ref nextWeights, tap));
                    nextOdd += second * Vector512.Create(Unsafe.Add(ref nextWeights, tap + 1));
                }
            }

            even += odd;
            nextEven += nextOdd;
            if (tap < taps)
            {
                Vector512<double> last = Unsafe.AddByteOffset(ref column, at);
                even += last * Vector512.Create(Unsafe.Add(ref weights, tap));
                nextEven += last * Vector512.Create(Unsafe.Add(ref nextWeights, tap));
            }

            Unsafe.Add(ref frames, lane) = even;
            if (typeof(TFrames) == typeof(Two))
            {
                Unsafe.Add(ref frames, lanes + lane) = nextEven;
            }
        }
    }

    private struct One;

    private struct Two;
}
