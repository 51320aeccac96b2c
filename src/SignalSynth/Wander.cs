using System.Runtime.CompilerServices;

namespace EmgHil.SignalSynth;

/// <summary>A smooth random curve of about unit variance, with a new value at each whole position.</summary>
internal sealed class Wander(RandomStream random)
{
    private double _knot = double.NaN;
    private double _from;
    private double _change;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double position)
    {
        double knot = Math.Floor(position);
        if (knot != _knot)
        {
            MoveTo(knot);
        }

        return 1.16 * (_from + (_change * Curves.SmoothStep(position - knot)));
    }

    private void MoveTo(double knot)
    {
        _knot = knot;
        _from = random.For((long)knot).Gaussian();
        _change = random.For((long)knot + 1).Gaussian() - _from;
    }
}
