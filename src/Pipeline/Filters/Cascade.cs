using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Numerics.Vector;

namespace EmgHil.Pipeline.Filters;

/// <summary>Runs a <see cref="FilterDesign"/> on one <see cref="ChannelGroup"/>, in direct form I.</summary>
internal sealed class Cascade
{
    /// <summary>A block of this length stays in the fastest cache while every section passes over it.</summary>
    public const int BlockSamples = 256;

    private const double Negligible = 1e-100;
    private const int StatesPerPair = 6;

    private readonly Biquad[] _sections;
    private readonly double _gain;
    private readonly Vector<double>[] _state;
    private int _samplesInBlock;

    public Cascade(FilterDesign design)
    {
        // Sections run two at a time, since one alone would wait for its own last output. An odd one is paired with one that does nothing.
        _sections = design.Sections.Length % 2 == 0 ? design.Sections : [.. design.Sections, default];
        _gain = design.Gain;
        _state = new Vector<double>[_sections.Length / 2 * StatesPerPair];
    }

    /// <summary>With no sections, nothing is written.</summary>
    public bool IsEmpty => _sections.Length == 0;

    /// <summary>Filters in place. Any split of the input into blocks gives the same output.</summary>
    public void Process(Span<Vector<double>> samples) =>
        Process(ChannelGroup.Elements(samples), ChannelGroup.Elements(samples), ChannelGroup.Width);

    /// <summary>Filters a group where it lies among other channels: each vector starts <paramref name="stride"/> elements after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(ReadOnlySpan<double> input, Span<double> output, int stride)
    {
        for (int done = 0, samples = (input.Length - ChannelGroup.Width + stride) / stride; done < samples; )
        {
            int count = Math.Min(samples - done, BlockSamples - _samplesInBlock),
                length = (count - 1) * stride + ChannelGroup.Width;
            Span<double> block = output.Slice(done * stride, length);
            for (int pair = 0; pair < _sections.Length / 2; pair++)
            {
                RunPair(pair == 0 ? input.Slice(done * stride, length) : block, block, stride, pair);
            }

            done += count;
            _samplesInBlock = (_samplesInBlock + count) % BlockSamples;
            if (_samplesInBlock == 0)
            {
                // On a flat input the state would decay into subnormal numbers, which are very slow on some processors.
                foreach (ref Vector<double> state in _state.AsSpan())
                {
                    state = AndNot(state, AsVectorDouble(LessThan(Abs(state), Create(Negligible))));
                }
            }
        }
    }

    /// <summary>Takes the state that an input held at <paramref name="level"/> for ever would have left.</summary>
    public void Reset(Vector<double> level = default)
    {
        _samplesInBlock = 0;
        level *= _gain;
        for (int pair = 0; pair < _sections.Length / 2; pair++)
        {
            Span<Vector<double>> state = _state.AsSpan(pair * StatesPerPair, StatesPerPair);
            state[0] = state[1] = level;
            state[2] = state[3] = level *= _sections[2 * pair].DcGain;
            state[4] = state[5] = level *= _sections[2 * pair + 1].DcGain;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunPair(ReadOnlySpan<double> input, Span<double> output, int stride, int pair)
    {
        Biquad first = _sections[2 * pair];
        Biquad second = _sections[2 * pair + 1];
        Vector<double> gain = Create(pair == 0 ? _gain : 1);
        Vector<double> b1 = Create(first.B1),
            b2 = Create(first.B2),
            a1 = Create(-first.A1),
            a2 = Create(-first.A2);
        Vector<double> d1 = Create(second.B1),
            d2 = Create(second.B2),
            c1 = Create(-second.A1),
            c2 = Create(-second.A2);
        Span<Vector<double>> state = _state.AsSpan(pair * StatesPerPair, StatesPerPair);
        Vector<double> x1 = state[0],
            x2 = state[1],
            y1 = state[2],
            y2 = state[3],
            z1 = state[4],
            z2 = state[5];
        ref double source = ref MemoryMarshal.GetReference(input),
            target = ref MemoryMarshal.GetReference(output);
        for (nuint at = 0, last = (nuint)(output.Length - ChannelGroup.Width); at <= last; at += (nuint)stride)
        {
            Vector<double> x = LoadUnsafe(ref source, at) * gain;
            Vector<double> y = FusedMultiplyAdd(
                a1,
                y1,
                FusedMultiplyAdd(a2, y2, FusedMultiplyAdd(b1, x1, FusedMultiplyAdd(b2, x2, x)))
            );
            Vector<double> z = FusedMultiplyAdd(
                c1,
                z1,
                FusedMultiplyAdd(c2, z2, FusedMultiplyAdd(d1, y1, FusedMultiplyAdd(d2, y2, y)))
            );
            x2 = x1;
            x1 = x;
            y2 = y1;
            y1 = y;
            z2 = z1;
            z1 = z;
            z.StoreUnsafe(ref target, at);
        }

        (state[0], state[1], state[2], state[3], state[4], state[5]) = (x1, x2, y1, y2, z1, z2);
    }
}
