using System.Numerics;

namespace EmgHil.Pipeline.Filters;

/// <summary>The second-order section (1 + B1/z + B2/z²) / (1 + A1/z + A2/z²). The gain of a cascade is kept apart.</summary>
internal readonly record struct Biquad(double B1, double B2, double A1, double A2)
{
    public double DcGain => (1 + B1 + B2) / (1 + A1 + A2);

    /// <summary>The share of a disturbance that is left after one sample.</summary>
    public double PoleRadius => A1 * A1 < 4 * A2 ? Math.Sqrt(A2) : (Math.Abs(A1) + Math.Sqrt(A1 * A1 - 4 * A2)) / 2;

    public Complex Response(double radiansPerSample)
    {
        var delay = Complex.FromPolarCoordinates(1, -radiansPerSample);
        return (1 + delay * (B1 + delay * B2)) / (1 + delay * (A1 + delay * A2));
    }
}
