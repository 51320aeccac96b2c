using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.Recordings.Timing;

/// <summary>
/// Finds the rate behind a list of times that may be rounded, jittery or have gaps: a straight line is fitted between the gaps,
/// and the answer is the roundest rate that fits about as well as that line. All is in the times' own unit.
/// </summary>
internal sealed class RateFit
{
    private const int ChunkRows = 256;
    private readonly double[] _times;
    private readonly double[] _positions;
    private readonly double _band;
    private readonly double _bandAllowed;

    /// <param name="times">At least two.</param>
    /// <param name="positions">Each time's sample number.</param>
    /// <param name="quantum">The size of the last digit written.</param>
    /// <param name="lastQuantum">The same for the last times, which may have fewer decimals.</param>
    public RateFit(double[] times, double[] positions, double quantum, double lastQuantum)
    {
        _times = times;
        _positions = positions;
        double[] steps = new double[times.Length - 1];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = times[i + 1] - times[i];
        }

        // The lower median: of two steps, the longer is the gap.
        double usual = Median(steps.Length > 999 ? steps[..999] : steps);
        bool isRounded = IsRoundedToAboutAStep(steps, usual, quantum);
        IsFine = usual > 0 && !isRounded && CountBelow(steps, usual / 2) <= 3 + (steps.Length / 500);
        double longest = IsFine ? usual : Math.Max(isRounded ? usual + quantum : 0, UsualLongest(steps));
        LongestStep =
            IsFine ? 1.5 * usual
            : isRounded ? longest + (quantum / 2)
            : 4 * longest;
        if (isRounded && usual > 0 && CountBelow(steps, usual - (quantum / 2)) > 3)
        {
            LongestStep -= quantum;
        }

        Period = Slope();
        _band = Band(Period, out double span);
        double noise =
            8
            * (
                Math.BitIncrement(Math.Max(Math.Abs(times[0]), Math.Abs(times[^1])))
                - Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]))
            );
        bool onlyRounding = _band <= (1.2 * Math.Max(quantum, lastQuantum)) + noise;
        IsJittery = !(onlyRounding || _band < Period / 20 || (isRounded && _band < 4 * quantum));
        _bandAllowed =
            noise
            + (
                onlyRounding
                    ? _band * (1.01 + Math.Min(10.0 / times.Length, 0.5))
                    : (2 * _band) + (IsJittery ? 0.002 * span : 0)
            );
    }

    /// <summary>The fitted time from one sample to the next; not positive if the times do not advance.</summary>
    public double Period { get; }

    /// <summary>A longer step is a gap.</summary>
    public double LongestStep { get; }

    /// <summary>Whether every sample has a time of its own, so that one lost or repeated shows.</summary>
    public bool IsFine { get; }

    /// <summary>Whether the times stray by more than their rounding, as when a PC stamps samples on arrival.</summary>
    public bool IsJittery { get; }

    public static double Median(IReadOnlyCollection<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted[(sorted.Length - 1) / 2];
    }

    public static double RoundToDigits(double value, int digits) =>
        double.Parse(
            value.ToString("E" + (digits - 1).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );

    public bool Fits(double rateHz, double secondsPerUnit) =>
        Band(1 / (rateHz * secondsPerUnit), out _) <= _bandAllowed;

    public double RoundestRateHz(double secondsPerUnit)
    {
        double fitted = 1 / (Period * secondsPerUnit);
        double[] common =
        [
            RoundToDigits(fitted, 1),
            Math.Pow(2, Math.Round(Math.Log2(fitted))),
            125 * Math.Pow(2, Math.Round(Math.Log2(fitted / 125))),
        ];
        double nearest = common.MinBy(rate => Math.Abs(rate - fitted));
        if (nearest >= 1 && double.IsInteger(nearest) && Fits(nearest, secondsPerUnit))
        {
            return nearest;
        }

        // Delsys sensors take a whole number of samples in 13.5 ms.
        double delsys = Math.Round(fitted * 0.0135) / 0.0135;
        for (int digits = 2; digits < 12; digits++)
        {
            double rate = RoundToDigits(fitted, digits);
            if (!double.IsInteger(rate) && !IsJittery && delsys > 1000 && Fits(delsys, secondsPerUnit))
            {
                return RoundToDigits(delsys, 7);
            }

            if (Fits(rate, secondsPerUnit))
            {
                return rate;
            }
        }

        return RoundToDigits(fitted, 12);
    }

    // At 800 Hz in whole milliseconds, the steps are 1 1 1 2. Unlike lost samples, the odd ones come evenly.
    private static bool IsRoundedToAboutAStep(double[] steps, double usual, double quantum)
    {
        if (usual > 2.5 * quantum)
        {
            return false;
        }

        var spacings = new List<double>();
        for (int i = 0, last = -1; i < steps.Length; i++)
        {
            if (Math.Abs(Math.Abs(steps[i] - usual) - quantum) < quantum / 4)
            {
                if (last >= 0)
                {
                    spacings.Add(i - last);
                }

                last = i;
            }
        }

        if (spacings.Count < 3)
        {
            // Times that stand still and then leap are those of packets arriving, as from a Myo.
            return usual < quantum / 2 && Median([.. steps.Where(step => step > 0).DefaultIfEmpty()]) <= 2.5 * quantum;
        }

        // Ties round either way, which moves a step by one row.
        double spacing = Median(spacings),
            reach = 0;
        int even = 0;
        foreach (double size in CollectionsMarshal.AsSpan(spacings))
        {
            even += Math.Abs(size - spacing) <= 2 ? 1 : 0;
            reach += size;
        }

        return even >= 0.9 * spacings.Count && reach + (3 * spacing) >= 0.8 * steps.Length;
    }

    private static int CountBelow(double[] steps, double limit)
    {
        int count = 0;
        foreach (double step in steps)
        {
            count += step < limit ? 1 : 0;
        }

        return count;
    }

    // Samples that arrive in bursts have one long step in each burst.
    private static double UsualLongest(double[] steps) =>
        Math.Max(
            Median([.. steps.Chunk(ChunkRows).Select(chunk => chunk.Max())]),
            Median([.. steps.Where(step => step > 0).DefaultIfEmpty()])
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool BreaksAt(int row) =>
        row == _times.Length
        || (
            _times[row] - _times[row - 1] is var step
            && (step > LongestStep || step < (IsFine ? LongestStep / 3 : -LongestStep))
        );

    // Least squares, with one slope and an offset for each stretch.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Slope()
    {
        double covariance = 0,
            variance = 0;
        for (int start = 0, end; start < _times.Length; start = end)
        {
            double sum = 0;
            for (end = start + 1; !BreaksAt(end); end++)
            {
                sum += _positions[end] - _positions[start];
            }

            double middle = _positions[start] + (sum / (end - start));
            for (int row = start; row < end; row++)
            {
                covariance += (_positions[row] - middle) * (_times[row] - _times[start]);
                variance += (_positions[row] - middle) * (_positions[row] - middle);
            }
        }

        return covariance / variance;
    }

    // The widest that the times of one stretch spread about a line of this slope.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Band(double period, out double longestSpan)
    {
        double widest = 0,
            low = 0,
            high = 0;
        longestSpan = 0;
        for (int row = 1, start = 0; row <= _times.Length; row++)
        {
            if (BreaksAt(row))
            {
                widest = Math.Max(widest, high - low);
                longestSpan = Math.Max(longestSpan, _times[row - 1] - _times[start]);
                start = row;
                low = 0;
                high = 0;
                continue;
            }

            double offset = _times[row] - _times[start] - ((_positions[row] - _positions[start]) * period);
            low = offset < low ? offset : low;
            high = offset > high ? offset : high;
        }

        return widest;
    }
}
