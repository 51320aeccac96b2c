using System.Numerics;
using static EmgHil.Pipeline.SettingsRules;

namespace EmgHil.Pipeline.Filters;

/// <summary>A filter as second-order sections and a gain. The designs equal SciPy's butter and iirnotch.</summary>
internal sealed record FilterDesign(Biquad[] Sections, double Gain)
{
    private const double NotchQuality = 30;

    public static FilterDesign None { get; } = new([], 1);

    /// <summary>The band and the notches that the settings ask for.</summary>
    public static FilterDesign Of(PipelineSettings settings, double rateHz)
    {
        CheckFilter(settings);
        FilterDesign design = None;
        double nyquistHz = rateHz / 2;
        if (settings.Band is { } band)
        {
            Require(
                band.LowHz < nyquistHz,
                nameof(settings.Band),
                $"the band starts at {band.LowHz} Hz, but a signal sampled at {rateHz:G7} Hz ends at {nyquistHz:G7} Hz. Lower the band, or check the rate."
            );
            design = Butterworth(band, settings.Order, rateHz);
        }

        if (settings.NotchHz is { } mainsHz)
        {
            Require(
                mainsHz < nyquistHz,
                nameof(settings.NotchHz),
                $"the notch is at {mainsHz} Hz, but a signal sampled at {rateHz:G7} Hz ends at {nyquistHz:G7} Hz. Use none, or check the rate."
            );
            for (int harmonic = 1; harmonic <= settings.NotchHarmonics && harmonic * mainsHz < nyquistHz; harmonic++)
            {
                design = design.Then(Notch(harmonic * mainsHz, rateHz));
            }
        }

        return design;
    }

    public static FilterDesign Butterworth(FrequencyBand band, int order, double rateHz)
    {
        bool cutsLow = band.LowHz > 0;
        bool cutsHigh = band.HighHz < rateHz / 2;
        double low = Math.Tan(Math.PI * band.LowHz / rateHz);
        double high = Math.Tan(Math.PI * band.HighHz / rateHz);
        return (cutsLow, cutsHigh) switch
        {
            (true, true) => WithUnitGainAt(2 * Math.Atan(Math.Sqrt(low * high)), BandPass(low, high, order)),
            (true, false) => WithUnitGainAt(Math.PI, OneEdge(low, zero: 1, order)),
            (false, true) => WithUnitGainAt(0, OneEdge(high, zero: -1, order)),
            _ => None,
        };
    }

    public static FilterDesign Notch(double hz, double rateHz)
    {
        double radians = 2 * Math.PI * hz / rateHz;
        double gain = 1 / (1 + Math.Tan(radians / NotchQuality / 2));
        return new([new Biquad(-2 * Math.Cos(radians), 1, -2 * gain * Math.Cos(radians), 2 * gain - 1)], gain);
    }

    public Complex Response(double radiansPerSample)
    {
        Complex response = Gain;
        foreach (Biquad section in Sections)
        {
            response *= section.Response(radiansPerSample);
        }

        return response;
    }

    /// <summary>The group delay, in samples.</summary>
    public double Delay(double radiansPerSample)
    {
        const double Nudge = 1e-6;
        return (Response(radiansPerSample - Nudge) * Complex.Conjugate(Response(radiansPerSample + Nudge))).Phase
            / (2 * Nudge);
    }

    /// <summary>The number of samples after a step at the input from which the output stays within <paramref name="share"/> of the step of its final value.</summary>
    public int SettlingSamples(double share)
    {
        if (Sections.Length == 0)
        {
            return 0;
        }

        // By this time the slowest pole is a thousand times below the share, which covers the ringing of the others.
        double horizon =
            Math.Min(Math.Log(share / 1000) / Math.Log(Sections.Max(section => section.PoleRadius)), 1 << 26)
            + 4 * Sections.Length;
        double final = Response(0).Real;
        var cascade = new Cascade(this);
        Span<Vector<double>> block = stackalloc Vector<double>[Cascade.BlockSamples];
        int settled = 0;
        for (int start = 0; start < horizon; start += block.Length)
        {
            block.Fill(Vector<double>.One);
            cascade.Process(block);
            for (int i = block.Length - 1; i >= 0; i--)
            {
                if (Math.Abs(block[i][0] - final) > share)
                {
                    settled = start + i + 1;
                    break;
                }
            }
        }

        return settled;
    }

    private FilterDesign Then(FilterDesign next) => new([.. Sections, .. next.Sections], Gain * next.Gain);

    private static FilterDesign WithUnitGainAt(double radiansPerSample, List<Biquad> sections)
    {
        var design = new FilterDesign([.. sections], 1);
        return design with { Gain = 1 / design.Response(radiansPerSample).Magnitude };
    }

    // The prototype's poles lie on the unit circle, so the low-pass and the high-pass have the same ones and differ in their zeros.
    private static List<Biquad> OneEdge(double edge, double zero, int order)
    {
        List<Biquad> sections = order % 2 == 1 ? [new Biquad(-zero, 0, -Bilinear(-edge).Real, 0)] : [];
        for (int pair = 0; pair < order / 2; pair++)
        {
            sections.Add(WithPolePair(edge * PrototypePole(pair, order), zero));
        }

        return sections;
    }

    // Each pole of the prototype splits into one near each edge. The lower gets the zeros at DC and goes first, to remove any offset at once.
    private static List<Biquad> BandPass(double low, double high, int order)
    {
        List<Biquad> sections = [];
        for (int pair = 0; pair < (order + 1) / 2; pair++)
        {
            Complex middle = PrototypePole(pair, order) * (high - low) / 2;
            Complex spread = Complex.Sqrt(middle * middle - low * high);
            Complex lower = middle + spread;
            Complex upper = middle - spread;
            if (lower.Magnitude > upper.Magnitude)
            {
                (lower, upper) = (upper, lower);
            }

            if (pair < order / 2)
            {
                sections.Add(WithPolePair(lower, zero: 1));
                sections.Add(WithPolePair(upper, zero: -1));
            }
            else
            {
                sections.Add(
                    new Biquad(
                        0,
                        -1,
                        -(Bilinear(lower) + Bilinear(upper)).Real,
                        (Bilinear(lower) * Bilinear(upper)).Real
                    )
                );
            }
        }

        return sections;
    }

    private static Complex PrototypePole(int index, int order) =>
        Complex.FromPolarCoordinates(1, Math.PI * (order + 1 + 2 * index) / (2 * order));

    private static Complex Bilinear(Complex pole) => (1 + pole) / (1 - pole);

    private static Biquad WithPolePair(Complex analogPole, double zero)
    {
        Complex pole = Bilinear(analogPole);
        return new Biquad(-2 * zero, 1, -2 * pole.Real, pole.Real * pole.Real + pole.Imaginary * pole.Imaginary);
    }
}
