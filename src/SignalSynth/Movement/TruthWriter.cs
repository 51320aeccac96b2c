using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Streams;
using Plane = EmgHil.SignalSynth.SignalBlock.Plane;

namespace EmgHil.SignalSynth.Movement;

/// <summary>Spreads the truth of each tick over the samples that fall in it.</summary>
internal sealed class TruthWriter(Drive? drive, double sampleRateHz)
{
    private readonly Vector512<double>[] _intoTick = new Vector512<double>[
        Resampler.MostFramesPerRead / Vector512<double>.Count
    ];
    private int _step = -1;
    private double _stepEndSeconds;
    private long _nextStepSample;
    private bool _inGait;
    private long _firstGaitTick;

    public void Write(SignalBlock block, int start, int length, long tick)
    {
        if (drive is null)
        {
            WriteUnknown(block, start, length);
            return;
        }

        for (int end = start + length; start < end; start += length)
        {
            long sample = block.StartSample + start;
            while (sample >= _nextStepSample)
            {
                BeginNextStep(drive.Steps);
            }

            length = (int)Math.Min(end - start, _nextStepSample - sample);
            DriveState now = drive.At(tick);
            WritePhase(block, start, length, tick, now);
            WriteMuscles(block, start, length, now, drive.At(tick + 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePhase(SignalBlock block, int start, int length, long tick, DriveState now)
    {
        Span<Vector512<double>> phase = block.Room(Plane.GaitPhase, 0, start, length);
        double ticksPerSample = Tick.RateHz / sampleRateHz;
        for (int i = 0; i < phase.Length; i++)
        {
            Vector512<double> samples = Vector512.CreateSequence<double>(
                block.StartSample + start + (i * Vector512<double>.Count),
                1
            );
            _intoTick[i] = Vector512.ClampNative(
                (samples * ticksPerSample) - Vector512.Create<double>(tick),
                Vector512<double>.Zero,
                Vector512<double>.One
            );
            Vector512<double> strides = Vector512.Create(now.Strides) + (_intoTick[i] * now.StrideAdvance);
            phase[i] = strides - Vector512.Floor(strides);
        }

        if (!_inGait || tick < _firstGaitTick)
        {
            block.Fill(Plane.GaitPhase, 0, start, length, _inGait ? 0 : double.NaN);
        }

        block.Steps.AsSpan(start, length).Fill(_step);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteMuscles(SignalBlock block, int start, int length, DriveState now, DriveState next)
    {
        for (int channel = 0; channel < block.ChannelCount; channel++)
        {
            Span<Vector512<double>> activation = block.Room(Plane.Activation, channel, start, length);
            double from = now.Activation[channel];
            double change = next.Activation[channel] - from;
            for (int i = 0; i < activation.Length; i++)
            {
                activation[i] = Vector512.Create(from) + (change * _intoTick[i]);
            }

            block.Fill(Plane.Fatigue, channel, start, length, now.Fatigue[channel]);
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
