using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>A complex number of size 1. With the sine kept in both signs, multiplying by it needs no negation.</summary>
internal readonly record struct TwiddleFactor(double Cosine, double Sine, double MinusSine);

/// <summary>A complex number for each channel of a <see cref="ChannelGroup"/>.</summary>
internal readonly struct ComplexVector(Vector<double> real, Vector<double> imaginary)
{
    public readonly Vector<double> Real = real;
    public readonly Vector<double> Imaginary = imaginary;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator +(ComplexVector a, ComplexVector b) =>
        new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator -(ComplexVector a, ComplexVector b) =>
        new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector operator *(ComplexVector a, in TwiddleFactor twiddle) =>
        new(
            FusedMultiplyAdd(a.Imaginary, Create(twiddle.MinusSine), a.Real * twiddle.Cosine),
            FusedMultiplyAdd(a.Real, Create(twiddle.Sine), a.Imaginary * twiddle.Cosine)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> SquaredSize() => FusedMultiplyAdd(Real, Real, Imaginary * Imaginary);
}

/// <summary>
/// The squared spectra of all channels of a group at once. FFT libraries take one signal at a time, and at a window's size spend most of their
/// effort moving values between the elements of vectors; here no value ever leaves its element.
/// </summary>
internal sealed class GroupFft
{
    // The real signal is transformed as a complex one of half the length, with its odd samples as the imaginary part.
    private readonly int _half;
    private readonly int _firstRadix;
    private readonly int[] _reversed;
    private readonly TwiddleFactor[] _twiddles;
    private readonly VectorBuffer _work;
    private readonly VectorBuffer _padded;

    /// <param name="length">A power of two, at least 4.</param>
    public GroupFft(int length)
    {
        _half = length / 2;
        _firstRadix = BitOperations.Log2((uint)_half) % 2 == 0 ? 4 : 2;
        _work = new VectorBuffer(length);
        _padded = new VectorBuffer(length);
        _reversed = new int[_half];
        _twiddles = new TwiddleFactor[length];
        for (int i = 1; i < _half; i++)
        {
            _reversed[i] = (_reversed[i / 2] + i % 2 * _half) / 2;
        }

        for (int i = 0; i < length; i++)
        {
            (double sine, double cosine) = double.SinCosPi(-2.0 * i / length);
            _twiddles[i] = new TwiddleFactor(cosine, sine, -sine);
        }
    }

    /// <summary>Writes scale x |X[j]|² for j = 0 to length / 2. A shorter signal, always of the same length, is padded with zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SquaredSpectrum(ReadOnlySpan<Vector<double>> x, double scale, Span<Vector<double>> squares)
    {
        if (x.Length < 2 * _half)
        {
            x.CopyTo(_padded.Span);
            x = _padded.Span;
        }

        Span<ComplexVector> z = MemoryMarshal.Cast<Vector<double>, ComplexVector>(_work.Span);
        FirstStage(MemoryMarshal.Cast<Vector<double>, ComplexVector>(x), z);
        for (int quarter = _firstRadix; quarter < _half; quarter *= 4)
        {
            Stage(z, quarter);
        }

        // Takes the spectra of the even and the odd samples apart again, and joins them into bins j and length / 2 - j.
        Vector<double> factor = Create(scale / 4);
        ReadOnlySpan<TwiddleFactor> twiddles = _twiddles;
        for (int j = 0; j <= z.Length / 2; j++)
        {
            ComplexVector a = z[j],
                b = z[(z.Length - j) & (z.Length - 1)];
            var even = new ComplexVector(a.Real + b.Real, a.Imaginary - b.Imaginary);
            ComplexVector odd = new ComplexVector(a.Imaginary + b.Imaginary, b.Real - a.Real) * twiddles[j];
            squares[j] = (even + odd).SquaredSize() * factor;
            squares[z.Length - j] = (even - odd).SquaredSize() * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly(
        ComplexVector a,
        ComplexVector b,
        ComplexVector c,
        ComplexVector d,
        out ComplexVector first,
        out ComplexVector second,
        out ComplexVector third,
        out ComplexVector fourth
    )
    {
        ComplexVector sum = a + c,
            difference = a - c,
            otherSum = b + d;
        var turned = new ComplexVector(b.Imaginary - d.Imaginary, d.Real - b.Real);
        first = sum + otherSum;
        second = difference + turned;
        third = sum - otherSum;
        fourth = difference - turned;
    }

    // Reads the input in bit-reversed order, and needs no multiplication.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FirstStage(ReadOnlySpan<ComplexVector> x, Span<ComplexVector> z)
    {
        ReadOnlySpan<int> reversed = _reversed;
        int radix = _firstRadix,
            stride = z.Length / radix;
        for (int i = 0; i < z.Length; i += radix)
        {
            int from = reversed[i];
            if (radix == 4)
            {
                Butterfly(
                    x[from],
                    x[from + stride],
                    x[from + 2 * stride],
                    x[from + 3 * stride],
                    out z[i],
                    out z[i + 1],
                    out z[i + 2],
                    out z[i + 3]
                );
            }
            else
            {
                z[i] = x[from] + x[from + stride];
                z[i + 1] = x[from] - x[from + stride];
            }
        }
    }

    // Joins each four transforms of `quarter` points. Bit reversal has left the second and the third in each other's place.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Stage(Span<ComplexVector> z, int quarter)
    {
        Span<TwiddleFactor> twiddles = _twiddles;
        nint step = (nint)(twiddles.Length / (4 * quarter)) * Unsafe.SizeOf<TwiddleFactor>();
        nint stride = (nint)quarter * Unsafe.SizeOf<ComplexVector>();
        for (int start = 0; start < z.Length; start += 4 * quarter)
        {
            ref TwiddleFactor twiddle1 = ref twiddles[0],
                twiddle2 = ref twiddle1,
                twiddle3 = ref twiddle1;
            foreach (ref ComplexVector first in z.Slice(start, quarter))
            {
                ref ComplexVector second = ref Unsafe.AddByteOffset(ref first, stride),
                    third = ref Unsafe.AddByteOffset(ref second, stride);
                ref ComplexVector fourth = ref Unsafe.AddByteOffset(ref third, stride);
                Butterfly(
                    first,
                    third * twiddle1,
                    second * twiddle2,
                    fourth * twiddle3,
                    out first,
                    out second,
                    out third,
                    out fourth
                );
                twiddle1 = ref Unsafe.AddByteOffset(ref twiddle1, step);
                twiddle2 = ref Unsafe.AddByteOffset(ref twiddle2, 2 * step);
                twiddle3 = ref Unsafe.AddByteOffset(ref twiddle3, 3 * step);
            }
        }
    }
}
