using EmgHil.Recordings.Timing;

namespace EmgHil.Recordings.Binary;

/// <summary>Takes the rate from a series of times, and finds the gaps in it.</summary>
internal sealed class SeriesClock(Series times, RateFit fit, double rateHz, string path, ReadOptions options)
{
    private const int MostFitted = 50_000;
    private readonly double[] _block = new double[1024];
    private double _last = double.NaN;

    public double RateHz => rateHz;

    /// <summary>Null if the times do not advance.</summary>
    public static SeriesClock? Of(Series times, double? statedHz, string path, ReadOptions options)
    {
        double[] first = new double[Math.Min(times.Count, MostFitted)];
        times.Read(0, first);
        if (first.Length < 2 || !Array.TrueForAll(first, time => Math.Abs(time) < 1e20))
        {
            return null;
        }

        var fit = new RateFit(first, [.. first.Select((_, i) => (double)i)], 0, 0);
        if (!(fit.Period > 1e-30))
        {
            return null;
        }

        // A step of 1 counts samples, unless it is a millisecond; only a stated rate can tell.
        double? known = statedHz ?? options.RateHz;
        if (fit.Period > 0.05 || ChannelNames.SecondsPer(ChannelNames.SplitUnit(times.Heading).Unit) is not (null or 1))
        {
            return known is null ? null : new SeriesClock(times, fit, known.Value, path, options);
        }

        double measured = fit.RoundestRateHz(1);
        if (known is { } given && Math.Abs((given / measured) - 1) > (fit.IsJittery ? 0.05 : 1e-3))
        {
            throw Problem.In(
                path,
                $"the rate is given as {given} Hz, and the times in {Problem.Quote(times.Name)} make {measured} Hz. Correct the one that is wrong."
            );
        }

        return new SeriesClock(times, fit, known ?? measured, path, options);
    }

    /// <summary>Must be asked about every sample, in order.</summary>
    public long MissingBefore(long sample)
    {
        if (sample % _block.Length == 0)
        {
            times.Read(sample, _block);
        }

        double time = _block[sample % _block.Length];
        double step = time - _last;
        _last = time;
        if (step < 0)
        {
            throw Problem.In(
                path,
                $"{Problem.Quote(times.Name)} goes back at sample {sample + 1}. If two recordings were joined, save them apart."
            );
        }

        if (!(step > fit.LongestStep))
        {
            return 0;
        }

        long missing = (long)Math.Clamp(Math.Round(step / fit.Period) - 1, 1, 1e12);
        return options.AllowGaps
            ? missing
            : throw options.Gap(
                path,
                $"there is a gap: {Problem.Quote(times.Name)} jumps at sample {sample + 1}, so {Problem.Samples(missing)} missing."
            );
    }
}
