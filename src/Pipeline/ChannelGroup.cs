using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.Pipeline;

/// <summary>
/// The pipeline works on groups of channels, one channel to each element of a vector. The arithmetic of each channel is then that of
/// a plain scalar loop, so a result depends neither on the vector's width nor on the other channels. Spare elements hold zeros.
/// </summary>
internal static class ChannelGroup
{
    /// <summary>No feature overflows on samples up to this size.</summary>
    public const double LargestSample = 1e30;

    public static int Width => Vector<double>.Count;

    public static int CountFor(int channels) => (channels + Width - 1) / Width;

    public static bool IsMissing(double sample) => !(Math.Abs(sample) <= LargestSample);

    /// <summary>Copies a group's channels out of interleaved frames.</summary>
    /// <returns>Each channel's largest absolute value, or NaN if it has one.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Gather(
        ReadOnlySpan<double> frames,
        int channels,
        int group,
        Span<Vector<double>> samples
    )
    {
        int first = group * Width;
        if (first + Width <= channels)
        {
            ref double source = ref MemoryMarshal.GetReference(frames[..(samples.Length * channels)]);
            nuint at = (nuint)first;
            Vector<long> peak = default;
            foreach (ref Vector<double> sample in samples)
            {
                peak = Vector.Max(peak, SizeBits(sample = Vector.LoadUnsafe(ref source, at)));
                at += (nuint)channels;
            }

            return Vector.AsVectorDouble(peak);
        }

        samples.Clear();
        Span<double> elements = Elements(samples);
        for (int channel = first; channel < channels; channel++)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                elements[i * Width + channel - first] = frames[i * channels + channel];
            }
        }

        return Peak(samples);
    }

    /// <summary>The reverse of <see cref="Gather"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(Span<Vector<double>> samples, int channels, int group, Span<double> frames)
    {
        int first = group * Width;
        if (first + Width <= channels)
        {
            ref double target = ref MemoryMarshal.GetReference(frames[..(samples.Length * channels)]);
            nuint at = (nuint)first;
            foreach (Vector<double> sample in samples)
            {
                sample.StoreUnsafe(ref target, at);
                at += (nuint)channels;
            }

            return;
        }

        Span<double> elements = Elements(samples);
        for (int channel = first; channel < channels; channel++)
        {
            for (int i = 0; i < samples.Length; i++)
            {
                frames[i * channels + channel] = elements[i * Width + channel - first];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Elements(Span<Vector<double>> samples) =>
        MemoryMarshal.Cast<Vector<double>, double>(samples);

    /// <summary>Copies out one channel of a group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Extract(ReadOnlySpan<Vector<double>> samples, int element, Span<double> channel)
    {
        ref double first = ref Unsafe.AsRef(in MemoryMarshal.Cast<Vector<double>, double>(samples)[..Width][element]);
        nint at = 0;
        foreach (ref double sample in channel[..samples.Length])
        {
            sample = Unsafe.Add(ref first, at);
            at += Width;
        }
    }

    /// <summary>Each channel's largest absolute value, or NaN if it has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Peak(ReadOnlySpan<Vector<double>> samples)
    {
        ReadOnlySpan<Vector<double>> early = samples[..((samples.Length + 1) / 2)],
            late = samples[^early.Length..];
        Vector<long> peak = default;
        for (int i = 0; i < early.Length; i++)
        {
            peak = Vector.Max(peak, Vector.Max(SizeBits(early[i]), SizeBits(late[i])));
        }

        return Vector.AsVectorDouble(peak);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(Vector<double> values)
    {
        double largest = values[0];
        for (int element = 1; element < Width; element++)
        {
            largest = Math.Max(largest, values[element]);
        }

        return largest;
    }

    // As whole numbers, sizes keep their order, and a NaN is above them all.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> SizeBits(Vector<double> sample) => Vector.AsVectorInt64(Vector.Abs(sample));
}
