using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.SignalSynth.Streams;

/// <summary>Brings a stream to another rate. Vectors run across columns, so no sum depends on their width.</summary>
internal sealed class Resampler
{
    public const int MostFramesPerRead = 64;

    private const int SpareFrames = 256;

    private readonly FrameStream _source;
    private readonly ResamplingKernel _kernel;
    private readonly double _outputHz;
    private readonly int _stride;
    private readonly double[] _input;
    private readonly double[] _output;
    private long _firstHeld;
    private int _held;
    private long _position;

    public Resampler(FrameStream source, double outputHz, double? inputFilterHz)
    {
        (_source, _outputHz) = (source, outputHz);
        _kernel = new ResamplingKernel(source, outputHz, inputFilterHz);
        _stride = (source.Columns + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        _input = new double[((2 * _kernel.Length) + SpareFrames) * _stride];
        _output = new double[MostFramesPerRead * _stride];

        // Before time 0 the stream is taken to have held its first value.
        int before = _kernel.FramesBefore;
        source.Next(_input.AsSpan(before * _stride), _stride);
        for (int i = 0; i < before; i++)
        {
            _input.AsSpan(before * _stride, _stride).CopyTo(_input.AsSpan(i * _stride));
        }

        (_firstHeld, _held) = (-before, before + Tick.Frames);
    }

    /// <summary>Computes the next frames, for <see cref="CopyColumn"/> to hand out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int frames)
    {
        for (int i = 0; i < frames; i++)
        {
            double time = _position++ * _source.RateHz / _outputHz;
            long whole = (long)time, first = whole - _kernel.FramesBefore;
            while (first + _kernel.Length > _firstHeld + _held)
            {
                Pull(first);
            }

            ReadOnlySpan<double> window = _input.AsSpan((int)(first - _firstHeld) * _stride, _kernel.Length * _stride);
            Weigh(MemoryMarshal.Cast<double, Vector<double>>(window), _kernel.Weights(time - whole),
                MemoryMarshal.Cast<double, Vector<double>>(_output.AsSpan(i * _stride, _stride)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyColumn(int column, Span<double> destination)
    {
        (double[] output, int stride) = (_output, _stride);
        for (int i = 0; i < destination.Length; i++, column += stride)
        {
            destination[i] = output[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Weigh(ReadOnlySpan<Vector<double>> window, ReadOnlySpan<double> weights, Span<Vector<double>> frame)
    {
        int stride = frame.Length;
        for (int lane = 0; lane < stride; lane++)
        {
            // Two sums, so that one addition need not wait for the last. The window holds a frame for every weight.
            ref Vector<double> column = ref Unsafe.Add(ref MemoryMarshal.GetReference(window), lane);
            Vector<double> even = default, odd = default;
            int tap = 0;
            nint at = 0;
            for (; tap < weights.Length - 1; tap += 2, at += 2 * stride)
            {
                even += Unsafe.Add(ref column, at) * weights[tap];
                odd += Unsafe.Add(ref column, at + stride) * weights[tap + 1];
            }

            frame[lane] = tap < weights.Length ? even + odd + (Unsafe.Add(ref column, at) * weights[tap]) : even + odd;
        }
    }

    private void Pull(long firstNeeded)
    {
        if ((_held + Tick.Frames) * _stride > _input.Length)
        {
            int stale = (int)(firstNeeded - _firstHeld);
            _input.AsSpan(stale * _stride, (_held - stale) * _stride).CopyTo(_input);
            (_firstHeld, _held) = (firstNeeded, _held - stale);
        }

        _source.Next(_input.AsSpan(_held * _stride, Tick.Frames * _stride), _stride);
        _held += Tick.Frames;
    }
}
