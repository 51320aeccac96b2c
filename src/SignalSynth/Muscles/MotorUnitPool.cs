using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>Fires one muscle's motor units and adds up their potentials, a tick at a time.</summary>
internal sealed class MotorUnitPool
{
    private const double IntervalVariation = 0.2;
    private const double VelocityStep = 0.005;
    private const int SpareFrames = 512;
    private const int FoursAtOnce = 16;

    private readonly Recruitment _recruitment;
    private readonly MotorUnit[] _units;
    private readonly Vector256<double>[] _intervalsLeft;
    private readonly Vector256<double>[] _advances;
    private readonly (int Unit, int Frame)[] _discharges;
    private readonly ArraySegment<float> _sum;
    private RandomStream _firing;
    private int _now = -Tick.Frames;

    public MotorUnitPool(Muscle muscle, Anatomy anatomy, Seeds seeds, int model = 1)
    {
        _recruitment = Recruitment.Of(muscle.MotorUnits);
        RandomStream layout = seeds.OfSubject.For("units").For(muscle.Name);
        _units =
            model == 1
                ? MotorUnit.Populate(muscle, anatomy, _recruitment, layout)
                : FibreBundles.Populate(muscle, anatomy, _recruitment, layout);
        _firing = seeds.OfTrial.For("firing").For(muscle.Name);
        _intervalsLeft = Recruitment.ByFours(_units.Select(_ => _firing.Uniform()));
        _advances = new Vector256<double>[_intervalsLeft.Length];
        _discharges = new (int, int)[_units.Length];
        _sum = Aligned.Zeros<float>(SpareFrames + _units.Max(unit => unit.MostFrames));
    }

    /// <summary>The microvolts of the tick last fired.</summary>
    public ReadOnlySpan<float> Signal => _sum.AsSpan(_now, Tick.Frames);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fire(double activation, double fatigue)
    {
        MoveOn();
        double excitation = _recruitment.ExcitationFor(Fatigue.Effort(activation, fatigue));
        double velocityShare = Math.Round(Fatigue.VelocityShare(fatigue) / VelocityStep) * VelocityStep;

        // A silent unit keeps its place in its interval, so a burst neither starts with a volley nor lags its activation.
        Span<Vector256<double>> advances = _recruitment.IntervalsIn(Tick.Seconds, excitation, _advances),
            left = _intervalsLeft.AsSpan(0, advances.Length);
        Span<(int Unit, int Frame)> discharges = _discharges;
        int count = 0;
        for (int first = 0; first < advances.Length; first += FoursAtOnce)
        {
            // A bit for each unit that is due. Asking the units one by one would cost a mispredicted branch for each discharge.
            ulong due = 0;
            for (int four = Math.Min(first + FoursAtOnce, advances.Length) - 1; four >= first; four--)
            {
                due = (due << 4) | Vector256.LessThan(left[four], advances[four]).ExtractMostSignificantBits();
            }

            for (; due != 0; due &= due - 1)
            {
                int unit = (4 * first) + BitOperations.TrailingZeroCount(due);
                discharges[count++] = (unit, Discharge(unit));
            }
        }

        // Added in a loop of their own, so that no potential waits for the division that times it.
        Span<float> sum = _sum.AsSpan(_now);
        foreach ((int unit, int frame) in discharges[..count])
        {
            ActionPotential.AddScaled(_units[unit].Waveform(velocityShare, frame), _units[unit].Microvolts, sum);
        }

        for (int four = 0; four < advances.Length; four++)
        {
            left[four] -= advances[four];
        }
    }

    // Starts the unit's next interval, and returns the frame of this tick in which it fires.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Discharge(int unit)
    {
        ref double left = ref MemoryMarshal.Cast<Vector256<double>, double>(_intervalsLeft.AsSpan())[unit];
        int frame = double.ConvertToIntegerNative<int>(
            Tick.Frames * left / MemoryMarshal.Cast<Vector256<double>, double>(_advances.AsSpan())[unit]
        );
        left += 1 + (IntervalVariation * _firing.Gaussian());
        return frame;
    }

    private void MoveOn()
    {
        _now += Tick.Frames;
        if (_now == SpareFrames)
        {
            _sum.AsSpan(SpareFrames).CopyTo(_sum);
            _sum.AsSpan(_sum.Count - SpareFrames).Clear();
            _now = 0;
        }
    }
}
