using System.Runtime.CompilerServices;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Measures the size of the unfiltered signal that the host received.</summary>
internal sealed class AmplitudeProbe(RunContext run) : Probe
{
    // The sinc3 smears a step to or from the rail over three samples, which would swamp the rest.
    private const int GuardSamples = 4;

    private readonly Moments[] _channels = [.. run.ChannelNames.Select(_ => new Moments())];
    private long _clipped;
    private long? _firstClippedSample;

    public override void OnSamples(SampleBlock block)
    {
        ReadOnlySpan<double> microvolts = block.Microvolts;
        if (!block.HasDetached)
        {
            for (int channel = 0; channel < _channels.Length; channel++)
            {
                _channels[channel].Add(microvolts, channel, _channels.Length);
            }

            return;
        }

        for (int frame = 0; frame < block.Count; frame++)
        {
            for (int channel = 0; channel < _channels.Length; channel++)
            {
                if (block.IsDetached(frame, channel))
                {
                    _clipped += block.IsClipped(frame, channel) ? 1 : 0;
                    _firstClippedSample ??= _clipped > 0 ? block.FirstSample + frame : null;
                    _channels[channel].Interrupt();
                }
                else
                {
                    _channels[channel]
                        .Add(microvolts.Slice(frame * _channels.Length, _channels.Length), channel, _channels.Length);
                }
            }
        }
    }

    public override void Finish(Readings readings)
    {
        readings.Set(
            Measured.ClippedSamples,
            _clipped,
            "an electrode was off, or the signal and its offset are too large for the gain",
            at: run.Clock.SecondsOf(_firstClippedSample)
        );
        foreach ((string name, Moments moments) in run.ChannelNames.Zip(_channels))
        {
            string? cause = moments.Count == 0 ? "no sample came with the electrodes on" : null;
            double mean = moments.Sum / moments.Count;
            readings.Set(Measured.Offset, mean, cause, name);
            readings.Set(
                Measured.Rms,
                Math.Sqrt(Math.Max(0, (moments.SumOfSquares / moments.Count) - (mean * mean))),
                cause,
                name
            );
        }
    }

    /// <summary>Sums the samples that have <see cref="GuardSamples"/> good ones on either side.</summary>
    private sealed class Moments
    {
        private readonly double[] _pending = new double[GuardSamples];
        private long _run;

        public long Count { get; private set; }

        public double Sum { get; private set; }

        public double SumOfSquares { get; private set; }

        public void Interrupt() => _run = 0;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(ReadOnlySpan<double> frames, int channel, int channels)
        {
            double[] pending = _pending;
            long run = _run;
            long count = Count;
            double sum = Sum;
            double sumOfSquares = SumOfSquares;
            for (int at = channel; (uint)at < (uint)frames.Length; at += channels)
            {
                ref double slot = ref pending[(ulong)run % GuardSamples];
                if (run++ >= 2 * GuardSamples)
                {
                    count++;
                    sum += slot;
                    sumOfSquares += slot * slot;
                }

                slot = frames[at];
            }

            _run = run;
            Count = count;
            Sum = sum;
            SumOfSquares = sumOfSquares;
        }
    }
}
