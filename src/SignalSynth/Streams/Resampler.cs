using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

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
    private readonly ArraySegment<double> _columns;
    private readonly double[] _times = new double[MostFramesPerRead];
    private readonly double[] _blend;
    private readonly double[] _nextBlend;
    private long _firstHeld;
    private int _held;
    private long _position;

    public Resampler(FrameStream source, double outputHz, double? inputFilterHz)
    {
        _source = source;
        _outputHz = outputHz;
        _kernel = new ResamplingKernel(source, outputHz, inputFilterHz);
        _blend = new double[_kernel.Length];
        _nextBlend = new double[_kernel.Length];
        _stride = Aligned.WholeEights(source.Columns);
        _input = Aligned.Zeros<double>(((2 * _kernel.Length) + SpareFrames) * _stride);
        _output = Aligned.Zeros<double>(MostFramesPerRead * _stride);
        _columns = Aligned.Zeros<double>(MostFramesPerRead * _stride);

        // Before time 0 the stream is taken to have held its first value.
        int before = _kernel.FramesBefore;
        source.Next(_input.AsSpan(before * _stride), _stride);
        for (int i = 0; i < before; i++)
        {
            _input.AsSpan(before * _stride, _stride).CopyTo(_input.AsSpan(i * _stride));
        }

        _firstHeld = -before;
        _held = before + Tick.Frames;
    }

    /// <summary>Computes the next frames, for <see cref="Column"/> to hand out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int frames)
    {
        // The divisions are done ahead, side by side, or each frame would wait for its own.
        Span<double> times = _times.AsSpan(0, frames);
        for (int i = 0; i < frames; i += Vector512<double>.Count)
        {
            (Vector512.CreateSequence<double>(_position + i, 1) * _source.RateHz / _outputHz).CopyTo(_times, i);
        }

        _position += frames;
        Span<Vector512<double>> input = MemoryMarshal.Cast<double, Vector512<double>>(_input.AsSpan()),
            output = MemoryMarshal.Cast<double, Vector512<double>>(_output.AsSpan());
        int lanes = _stride / Vector512<double>.Count;
        int before = _kernel.FramesBefore;
        int taps = _kernel.Length;
        bool keepsFrames = _kernel.KeepsSourceFrames;
        for (int i = 0; i < times.Length; i++)
        {
            double whole = Math.Floor(times[i]),
                fraction = times[i] - whole;
            long first = double.ConvertToIntegerNative<long>(whole) - before;
            while (first + taps > _firstHeld + _held)
            {
                Pull(first);
            }

            ReadOnlySpan<Vector512<double>> window = input.Slice((int)(first - _firstHeld) * lanes, taps * lanes);
            Span<Vector512<double>> frame = output.Slice(i * lanes, lanes);
            if (keepsFrames && fraction == 0)
            {
                for (int lane = 0; lane < frame.Length; lane++)
                {
                    frame[lane] = window[(before * lanes) + lane];
                }
            }
            else if (i + 1 < times.Length && times[i + 1] - whole < 1)
            {
                i++;
                DotProduct.TwoFrames(
                    window,
                    _kernel.Weights(fraction, _blend),
                    _kernel.Weights(times[i] - whole, _nextBlend),
                    output.Slice((i - 1) * lanes, 2 * lanes)
                );
            }
            else
            {
                DotProduct.OneFrame(window, _kernel.Weights(fraction, _blend), frame);
            }
        }

        Transposition.Copy(_output, _stride, _columns, MostFramesPerRead, frames, _source.Columns);
    }

    /// <summary>One column of the frames last read, eight at a time. What follows them means nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Vector512<double>> Column(int column) =>
        Aligned.Eights(_columns, column * MostFramesPerRead, MostFramesPerRead);

    private void Pull(long firstNeeded)
    {
        if ((_held + Tick.Frames) * _stride > _input.Count)
        {
            int stale = (int)(firstNeeded - _firstHeld);
            _input.AsSpan(stale * _stride, (_held - stale) * _stride).CopyTo(_input);
            _firstHeld = firstNeeded;
            _held = _held - stale;
        }

        _source.Next(_input.AsSpan(_held * _stride, Tick.Frames * _stride), _stride);
        _held += Tick.Frames;
    }
}
