using System.Numerics.Tensors;

namespace EmgHil.Harness.Boards.Generators;

/// <param name="Sample">Where the marker begins, between samples.</param>
/// <param name="Match">Its correlation with the capture; negative if it arrived inverted.</param>
/// <param name="Size">Its peak, in the capture's unit.</param>
internal readonly record struct Sighting(double Sample, double Match, double Size);

/// <summary>
/// The chirp that is played before and after the signal. It is hyperbolic, so that it still matches when the clocks differ,
/// and lies in the sEMG band, from 80 to 400 Hz, or lower in proportion at rates under 2000 SPS.
/// </summary>
internal sealed class SyncMarker(double boardRateHz)
{
    /// <summary>Noise in the same band reaches about 0.4.</summary>
    private const double LeastMatch = 0.6;

    // Time is counted in steps, which are samples up to 2000 SPS.
    private const int Steps = 512,
        StepsFaded = 24,
        StepsOfDoubt = 48;
    private const double FirstCyclesPerStep = 0.04,
        LastCyclesPerStep = 0.2;

    private readonly int _samplesPerStep = (int)Math.Max(1, Math.Round(boardRateHz / 2000));

    public double Seconds => Steps * _samplesPerStep / boardRateHz;

    /// <summary>How many samples must follow a place before a marker there can be found.</summary>
    public int Reach => (Steps + (3 * StepsOfDoubt)) * _samplesPerStep;

    /// <summary>From -1 to 1, and 0 outside the marker.</summary>
    public double At(double seconds)
    {
        const double Squeeze = (1 - (FirstCyclesPerStep / LastCyclesPerStep)) / Steps;
        double step = seconds * boardRateHz / _samplesPerStep,
            fade = Math.Min(1, Math.Min(step, Steps - step) / StepsFaded);
        return fade <= 0
            ? 0
            : (1 - double.CosPi(fade))
                / 2
                * double.SinPi(-2 * FirstCyclesPerStep * Math.Log(1 - (Squeeze * step)) / Squeeze);
    }

    /// <summary>The marker that begins between two samples of the capture, if there is one.</summary>
    public Sighting? Find(ReadOnlySpan<double> capture, double from, double to) =>
        Scan(capture, from, to, 1) is var best && Math.Abs(best.Match) >= LeastMatch ? Refine(capture, best, 1) : null;

    /// <param name="capture">One channel.</param>
    /// <param name="near">An earlier sighting.</param>
    /// <param name="stretch">The board's true rate over its nominal one, by the generator's clock.</param>
    public Sighting Refine(ReadOnlySpan<double> capture, Sighting near, double stretch)
    {
        Sighting best = Scan(
            capture,
            near.Sample - (StepsOfDoubt * _samplesPerStep),
            near.Sample + (StepsOfDoubt * _samplesPerStep),
            stretch
        );
        for (double shift = _samplesPerStep / 2.0; shift > 1e-4; shift /= 2)
        {
            foreach (double start in (ReadOnlySpan<double>)[best.Sample - shift, best.Sample + shift])
            {
                Sighting other = Compare(capture, start, Template(start - Math.Floor(start), stretch));
                best = Math.Abs(other.Match) > Math.Abs(best.Match) ? other : best;
            }
        }

        return best;
    }

    private static Sighting Compare(ReadOnlySpan<double> capture, double start, double[] template)
    {
        if (start < 0 || start + template.Length > capture.Length)
        {
            return new Sighting(start, 0, 0);
        }

        ReadOnlySpan<double> window = capture.Slice((int)start, template.Length);
        double sum = TensorPrimitives.Sum(window),
            energy = TensorPrimitives.SumOfSquares(window) - (sum * sum / window.Length);
        double product = TensorPrimitives.Dot(window, template),
            templateEnergy = TensorPrimitives.SumOfSquares<double>(template);

        // Less than a code a sample is a flat line, and the rest is rounding.
        return new Sighting(
            start,
            energy > window.Length ? product / Math.Sqrt(energy * templateEnergy) : 0,
            Math.Abs(product) / templateEnergy
        );
    }

    private Sighting Scan(ReadOnlySpan<double> capture, double from, double to, double stretch)
    {
        double[] template = Template(0, stretch);
        var best = new Sighting(from, 0, 0);
        for (double start = Math.Floor(Math.Max(0, from)); start <= to; start += _samplesPerStep)
        {
            Sighting other = Compare(capture, start, template);
            best = Math.Abs(other.Match) > Math.Abs(best.Match) ? other : best;
        }

        return best;
    }

    // Its mean is removed, so that an offset in the capture does not count.
    private double[] Template(double lateSamples, double stretch)
    {
        double[] template =
        [
            .. Enumerable
                .Range(0, (int)(Steps * _samplesPerStep * stretch) + 2)
                .Select(i => At((i - lateSamples) / (boardRateHz * stretch))),
        ];
        TensorPrimitives.Subtract(template, template.Average(), template);
        return template;
    }
}
