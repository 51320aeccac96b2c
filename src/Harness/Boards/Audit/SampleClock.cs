namespace EmgHil.Harness.Boards.Audit;

/// <summary>
/// Gives each of the host's samples its time on the scenario's axis, on which the signal and the faults lie.
/// The two part when the chip's clock is off, or the host has miscounted.
/// </summary>
/// <param name="rateHz">The chip's true rate, before any fault.</param>
internal sealed class SampleClock(double rateHz)
{
    private const int MostStretches = 4096;

    private readonly List<Stretch> _stretches = [new(0, 0, rateHz)];

    public double RateHz => rateHz;

    public double SecondsOf(long sample)
    {
        int low = 0;
        for (int high = _stretches.Count - 1; low < high; )
        {
            int middle = (low + high + 1) / 2;
            if (_stretches[middle].FirstSample <= sample)
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return Math.Max(0, _stretches[low].SecondsOf(sample));
    }

    public double? SecondsOf(long? sample) => sample is { } known ? SecondsOf(known) : null;

    /// <summary>Takes note of when the last sample of a block was really converted, and at what rate.</summary>
    public void Note(SampleBlock block, double lastSeconds, double trueRateHz)
    {
        if (Math.Abs(_stretches[^1].SecondsOf(block.EndSample - 1) - lastSeconds) * trueRateHz < 0.5)
        {
            return;
        }

        if (_stretches.Count == MostStretches)
        {
            // Each stretch is close to the one before it, so every other one will do.
            int kept = 0;
            _stretches.RemoveAll(_ => kept++ % 2 == 1);
        }

        _stretches.Add(new(block.FirstSample, lastSeconds - ((block.Count - 1) / trueRateHz), trueRateHz));
    }

    private readonly record struct Stretch(long FirstSample, double Seconds, double RateHz)
    {
        public double SecondsOf(long sample) => Seconds + ((sample - FirstSample) / RateHz);
    }
}
