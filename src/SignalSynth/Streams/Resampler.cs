using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.SignalSynth.Streams;

/// <summary>Brings a stream to another rate. Vectors run across columns, so no sum depends on their width.</summary>
internal sealed class Resampler
{
    public const int MostFramesPerRead = 64;

    private const int SpareFrames = 64;

    private readonly FrameStream _source;
    private readonly ResamplingKernel _kernel;
    private readonly double _outputHz;
    private readonly int _stride;
    private readonly ArraySegment<double> _input;
    private readonly ArraySegment<double> _output;
    private long _firstHeld;
    private int _held;
    private long _position;

    public Resampler(FrameStream source, double outputHz, double? inputFilterHz)
    {
        (_source, _outputHz) = (source, outputHz);
        _kernel = new ResamplingKernel(source, outputHz, inputFilterHz);
        _stride = (source.Columns + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        _input = Aligned.Zeros<double>(((2 * _kernel.Length) + SpareFrames) * _stride);
        _output = Aligned.Zeros<double>(MostFramesPerRead * _stride);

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
        Span<Vector<double>> input = MemoryMarshal.Cast<double, Vector<double>>(_input.AsSpan()), output = MemoryMarshal.Cast<double, Vector<double>>(_output.AsSpan());
        (int lanes, int before, int taps, bool keepsFrames) = (_stride / Vector<double>.Count, _kernel.FramesBefore, _kernel.Length, _kernel.KeepsSourceFrames);
        for (int i = 0; i < frames; i++)
        {
            double time = _position++ * _source.RateHz / _outputHz;
            long whole = double.ConvertToIntegerNative<long>(time), first = whole - before;
            while (first + taps > _firstHeld + _held)
            {
                Pull(first);
            }

            ReadOnlySpan<Vector<double>> window = input.Slice((int)(first - _firstHeld) * lanes, taps * lanes);
            Span<Vector<double>> frame = output.Slice(i * lanes, lanes);
            if (keepsFrames && time == whole)
            {
                for (int lane = 0; lane < frame.Length; lane++)
                {
                    frame[lane] = window[(before * lanes) + lane];
                }
            }
            else
            {
                Weigh(window, _kernel.Weights(time - whole), frame);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyColumn(int column, Span<double> destination)
    {
        ReadOnlySpan<double> output = _output;
        int stride = _stride;
        for (int i = 0; i < destination.Length; i++, column += stride)
        {
            destination[i] = output[column];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Weigh(ReadOnlySpan<Vector<double>> window, ReadOnlySpan<double> weights, Span<Vector<double>> frame)
    {
        // Two lanes at a time, each with two sums, so that one addition need not wait for the last. The window holds a frame for every weight.
        nint stride = frame.Length;
        ReadOnlySpan<(double Even, double Odd)> pairs = MemoryMarshal.Cast<double, (double, double)>(weights);
        for (int lane = 0; lane < frame.Length; lane += 2)
        {
            ref Vector<double> column = ref Unsafe.Add(ref MemoryMarshal.GetReference(window), lane);
            nint next = lane + 1 < frame.Length ? 1 : 0, at = 0;
            Vector<double> even = default, odd = default, nextEven = default, nextOdd = default;
            foreach (ref readonly (double Even, double Odd) pair in pairs)
            {
                even += Unsafe.Add(ref column, at) * pair.Even;
                nextEven += Unsafe.Add(ref column, at + next) * pair.Even;
                at += stride;
                odd += Unsafe.Add(ref column, at) * pair.Odd;
                nextOdd += Unsafe.Add(ref column, at + next) * pair.Odd;
                at += stride;
            }

            (even, nextEven) = (even + odd, nextEven + nextOdd);
            if (weights.Length % 2 == 1)
            {
                even += Unsafe.Add(ref column, at) * weights[^1];
                nextEven += Unsafe.Add(ref column, at + next) * weights[^1];
            }

            (frame[lane], frame[lane + (int)next]) = (even, nextEven);
        }
    }

    private void Pull(long firstNeeded)
    {
        if ((_held + Tick.Frames) * _stride > _input.Count)
        {
            int stale = (int)(firstNeeded - _firstHeld);
            _input.AsSpan(stale * _stride, (_held - stale) * _stride).CopyTo(_input);
            (_firstHeld, _held) = (firstNeeded, _held - stale);
        }

        _source.Next(_input.AsSpan(_held * _stride, Tick.Frames * _stride), _stride);
        _held += Tick.Frames;
    }
}
