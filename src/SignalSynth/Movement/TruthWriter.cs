using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Streams;
using Plane = EmgHil.SignalSynth.SignalBlock.Plane;

namespace EmgHil.SignalSynth.Movement;

/// <summary>Spreads the truth of each tick over the samples that fall in it.</summary>
internal sealed class TruthWriter(Drive? drive, double sampleRateHz)
{
    private int _step = -1;
    private double _stepEndSeconds;
    private long _nextStepSample;
    private bool _inGait;
    private long _firstGaitTick;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(SignalBlock block, int start, int length, long tick)
    {
        if (drive is null)
        {
            WriteUnknown(block, start, length);
            return;
        }

        DriveState now = drive.At(tick),
            next = drive.At(tick + 1);
        Span<double> intoTick = stackalloc double[length];
        Span<double> phase = block.Of(Plane.GaitPhase).Slice(start, length);
        double ticksPerSample = Tick.RateHz / sampleRateHz;
        for (int i = 0; i < length; i++)
        {
            long sample = block.StartSample + start + i;
            while (sample >= _nextStepSample)
            {
                BeginNextStep(drive.Steps);
            }

            intoTick[i] = double.ClampNative((sample * ticksPerSample) - tick, 0, 1);
            block.Steps[start + i] = _step;
            phase[i] =
                !_inGait ? double.NaN
                : tick < _firstGaitTick ? 0
                : Curves.Wrap(now.Strides + (intoTick[i] * now.StrideAdvance));
        }

        for (int channel = 0; channel < block.ChannelCount; channel++)
        {
            Span<double> activation = block.Of(Plane.Activation, channel).Slice(start, length);
            Ramp(now.Activation[channel], next.Activation[channel] - now.Activation[channel], intoTick, activation);
            block.Of(Plane.Fatigue, channel).Slice(start, length).Fill(now.Fatigue[channel]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Ramp(double from, double change, ReadOnlySpan<double> intoTick, Span<double> values)
    {
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.Create(from) + (change * Vector.Create(intoTick[i..]))).CopyTo(values[i..]);
        }

        for (; i < values.Length; i++)
        {
            values[i] = from + (change * intoTick[i]);
        }
    }

    private static void WriteUnknown(SignalBlock block, int start, int length)
    {
        block.Steps.AsSpan(start, length).Fill(-1);
        block.Of(Plane.GaitPhase).Slice(start, length).Fill(double.NaN);
        for (int channel = 0; channel < block.ChannelCount; channel++)
        {
            block.Of(Plane.Activation, channel).Slice(start, length).Fill(double.NaN);
            block.Of(Plane.Fatigue, channel).Slice(start, length).Fill(double.NaN);
        }
    }

    private void BeginNextStep(IReadOnlyList<ActivityStep> steps)
    {
        ActivityStep step = steps[++_step];
        if (!_inGait)
        {
            // A step may begin between ticks; its strides begin at the next one.
            _firstGaitTick = (long)(_stepEndSeconds * Tick.RateHz);
            _firstGaitTick += _firstGaitTick / Tick.RateHz < _stepEndSeconds ? 1 : 0;
        }

        _inGait = step.Activity.Kind == ActivityKind.Gait;
        _stepEndSeconds += step.Seconds;
        _nextStepSample =
            _step + 1 < steps.Count ? (long)Math.Ceiling((_stepEndSeconds * sampleRateHz) - 1e-6) : long.MaxValue;
    }
}
