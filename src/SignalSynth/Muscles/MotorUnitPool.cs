using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>Fires one muscle's motor units and adds up their potentials, a tick at a time.</summary>
internal sealed class MotorUnitPool
{
    private const double IntervalVariation = 0.2;
    private const double VelocityStep = 0.005;
    private const int SpareFrames = 512;

    private readonly Recruitment _recruitment;
    private readonly MotorUnit[] _units;
    private readonly double[] _intervalsLeft;
    private readonly float[] _sum;
    private Chance _firing;
    private int _now = -Tick.Frames;

    public MotorUnitPool(Muscle muscle, Anatomy anatomy, Seeds seeds)
    {
        _recruitment = Recruitment.Of(muscle.MotorUnits);
        _units = MotorUnit.Populate(muscle, anatomy, _recruitment, seeds.OfSubject.For("units").For(muscle.Name));
        _firing = seeds.OfTrial.For("firing").For(muscle.Name);
        _intervalsLeft = [.. _units.Select(_ => _firing.Uniform())];
        _sum = new float[SpareFrames + Tick.Frames + _units.Max(unit => unit.MostFrames)];
    }

    /// <summary>The microvolts of the tick last fired.</summary>
    public ReadOnlySpan<float> Signal => _sum.AsSpan(_now, Tick.Frames);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fire(double activation, double fatigue)
    {
        MoveOn();
        double excitation = _recruitment.ExcitationFor(Fatigue.Effort(activation, fatigue));
        double velocityShare = Math.Round(Fatigue.VelocityShare(fatigue) / VelocityStep) * VelocityStep;
        (Recruitment recruitment, double[] thresholds, double[] left) = (_recruitment, _recruitment.Thresholds, _intervalsLeft);

        // A silent unit keeps its place in its interval, so a burst neither starts with a volley nor lags its activation.
        for (int unit = 0; unit < thresholds.Length && thresholds[unit] <= excitation; unit++)
        {
            double advance = recruitment.RateHz(unit, excitation) * Tick.Seconds;
            if (left[unit] < advance)
            {
                int frame = (int)(Tick.Frames * left[unit] / advance);
                ActionPotential.AddScaled(_units[unit].Waveform(velocityShare), _units[unit].Microvolts, _sum.AsSpan(_now + frame));
                left[unit] += 1 + (IntervalVariation * _firing.Gaussian());
            }

            left[unit] -= advance;
        }
    }

    private void MoveOn()
    {
        _now += Tick.Frames;
        if (_now == SpareFrames)
        {
            _sum.AsSpan(SpareFrames).CopyTo(_sum);
            _sum.AsSpan(_sum.Length - SpareFrames).Clear();
            _now = 0;
        }
    }
}
