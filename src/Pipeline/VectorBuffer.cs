using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.Pipeline;

/// <summary>Vectors that start on a cache line. In a plain array every other one would straddle two lines, which halves the speed of stores.</summary>
internal readonly struct VectorBuffer
{
    private const int LineBytes = 64;
    private readonly double[] _elements;
    private readonly int _start;
    private readonly int _length;

    public VectorBuffer(int vectors)
    {
        _length = vectors * ChannelGroup.Width;
        _elements = GC.AllocateArray<double>(_length + LineBytes / sizeof(double), pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_elements, 0) & (LineBytes - 1)) / sizeof(double);
    }

    private VectorBuffer(double[] elements, int start, int length)
    {
        _elements = elements;
        _start = start;
        _length = length;
    }

    public Span<Vector<double>> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, Vector<double>>(_elements.AsSpan(_start, _length));
    }

    /// <summary>A part of the same memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VectorBuffer Slice(int start, int vectors) =>
        new(_elements, _start + start * ChannelGroup.Width, vectors * ChannelGroup.Width);
}
