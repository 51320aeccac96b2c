using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>One muscle's motor units. Each tick is <see cref="Excite"/>, <see cref="Fire"/>, then <see cref="AddPotentials"/>.</summary>
internal sealed class MotorUnitPool
{
    private const double IntervalVariation = 0.2;
    private const double VelocityStep = 0.005;
    private const int SpareFrames = 512;
    private const int EightsAtOnce = 8;
    private const int FramesAtOnce = 4 * Tick.Frames;

    private readonly Recruitment _recruitment;
    private readonly MotorUnit[] _units;
    private readonly ArraySegment<double> _neurons;
    private readonly (int Start, float Microvolts)[] _discharges;

    // Each waveform lies between zeros. Whatever its delay and length, it is then added in whole vectors.
    private readonly float[] _waveforms;
    private readonly int _roomFrames;
    private readonly ArraySegment<float> _sum;
    private RandomStream _firing;
    private int _now = -Tick.Frames;
    private double _excitation;
    private double _velocityShare;
    private int _eightsRecruited;
    private int _dischargeCount;
    private int _dischargeFrames;

    public MotorUnitPool(Muscle muscle, Anatomy anatomy, Seeds seeds, int model = 1)
    {
        _recruitment = Recruitment.Of(muscle.MotorUnits);
        RandomStream layout = seeds.OfSubject.For("units").For(muscle.Name);
        _units =
            model == 1
                ? MotorUnit.Populate(muscle, anatomy, _recruitment, layout)
                : FibreBundles.Populate(muscle, anatomy, _recruitment, layout);
        _firing = seeds.OfTrial.For("firing").For(muscle.Name);
        _neurons = Aligned.Zeros<double>(
            Aligned.WholeEights(_units.Length) / 8 * Unsafe.SizeOf<EightNeurons>() / sizeof(double)
        );

        // The last eight are filled up with units that never fire.
        Neurons[^1].Thresholds = Vector512.Create(double.PositiveInfinity);
        for (int unit = 0; unit < _units.Length; unit++)
        {
            ref EightNeurons eight = ref Neurons[unit / 8];
            Lane(ref eight.Thresholds, unit) = _recruitment.Thresholds[unit];
            Lane(ref eight.PeakRatesHz, unit) = _recruitment.PeakRateHz(unit);
            Lane(ref eight.IntervalsLeft, unit) = _firing.Uniform();
            _roomFrames = Math.Max(_roomFrames, _units[unit].MostFrames + (2 * Tick.Frames) + FramesAtOnce);
        }

        _discharges = new (int, float)[_units.Length];
        _waveforms = new float[_units.Length * _roomFrames];
        _sum = Aligned.Zeros<float>(SpareFrames + _roomFrames);
    }

    /// <summary>The microvolts of the latest tick.</summary>
    public Vector512<float> Signal
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.Create(_sum.Array!, _sum.Offset + _now);
    }

    private Span<EightNeurons> Neurons
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, EightNeurons>(_neurons.AsSpan());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Excite(double activation, double fatigue)
    {
        _excitation = _recruitment.ExcitationFor(Fatigue.Effort(activation, fatigue));
        _velocityShare = Math.Round(Fatigue.VelocityShare(fatigue) / VelocityStep) * VelocityStep;
    }

    /// <summary>Finds the units that discharge in this tick, and when.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fire()
    {
        Span<EightNeurons> neurons = Neurons;
        double excitation = _excitation;
        int recruitedBefore = _eightsRecruited;
        _eightsRecruited = EightsRecruited(neurons, excitation);
        neurons = neurons[..Math.Max(recruitedBefore, _eightsRecruited)];
        _dischargeCount = 0;
        _dischargeFrames = 0;
        for (int first = 0; first < neurons.Length; first += EightsAtOnce)
        {
            // A bit for each unit that is due. Asking the units one by one would cost a mispredicted branch for each discharge.
            ulong due = 0;
            for (int i = Math.Min(first + EightsAtOnce, neurons.Length) - 1; i >= first; i--)
            {
                due = (due << 8) | neurons[i].Advance(excitation);
            }

            for (; due != 0; due &= due - 1)
            {
                int unit = (8 * first) + BitOperations.TrailingZeroCount(due);
                Discharge(ref neurons[unit >> 3], unit);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddPotentials()
    {
        MoveOn();
        ReadOnlySpan<(int Start, float Microvolts)> discharges = _discharges.AsSpan(0, _dischargeCount);
        for (int frame = 0; frame < _dischargeFrames; frame += FramesAtOnce)
        {
            ref float sum = ref MemoryMarshal.GetReference(_sum.AsSpan(_now + frame, FramesAtOnce));
            Vector512<float> first = Vector512.LoadUnsafe(ref sum);
            Vector512<float> second = Vector512.LoadUnsafe(ref sum, Tick.Frames);
            Vector512<float> third = Vector512.LoadUnsafe(ref sum, 2 * Tick.Frames);
            Vector512<float> fourth = Vector512.LoadUnsafe(ref sum, 3 * Tick.Frames);
            foreach ((int start, float microvolts) in discharges)
            {
                ref float waveform = ref _waveforms[start + frame];
                Vector512<float> scale = Vector512.Create(microvolts);
                first += Vector512.LoadUnsafe(ref waveform) * scale;
                second += Vector512.LoadUnsafe(ref waveform, Tick.Frames) * scale;
                third += Vector512.LoadUnsafe(ref waveform, 2 * Tick.Frames) * scale;
                fourth += Vector512.LoadUnsafe(ref waveform, 3 * Tick.Frames) * scale;
            }

            first.StoreUnsafe(ref sum);
            second.StoreUnsafe(ref sum, Tick.Frames);
            third.StoreUnsafe(ref sum, 2 * Tick.Frames);
            fourth.StoreUnsafe(ref sum, 3 * Tick.Frames);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Lane(ref Vector512<double> eight, int unit) =>
        ref Unsafe.Add(ref Unsafe.As<Vector512<double>, double>(ref eight), unit & 7);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int EightsRecruited(Span<EightNeurons> neurons, double excitation)
    {
        int count = _eightsRecruited;
        while (count < neurons.Length && Lane(ref neurons[count].Thresholds, 0) <= excitation)
        {
            count++;
        }

        while (count > 0 && Lane(ref neurons[count - 1].Thresholds, 0) > excitation)
        {
            count--;
        }

        return count;
    }

    // Starts the unit's next interval, and notes the frame of this tick in which it fires.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Discharge(ref EightNeurons eight, int unit)
    {
        ref double left = ref Lane(ref eight.IntervalsLeft, unit);
        int delayFrames = double.ConvertToIntegerNative<int>(Tick.Frames * left / Lane(ref eight.Advances, unit));
        left += 1 + (IntervalVariation * _firing.Gaussian());
        ref MotorUnit motorUnit = ref _units[unit];
        int start = (unit * _roomFrames) + Tick.Frames;
        int beyond = motorUnit.KeepWaveform(_velocityShare, _waveforms, start) + Tick.Frames - _dischargeFrames;

        // The greater of the two, without a branch that could not be predicted.
        _dischargeFrames += beyond & ~(beyond >> 31);
        _discharges[_dischargeCount++] = (start - delayFrames, motorUnit.Microvolts);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    private struct EightNeurons
    {
        public Vector512<double> Thresholds;
        public Vector512<double> PeakRatesHz;

        /// <summary>Until each fires, at the start of the tick.</summary>
        public Vector512<double> IntervalsLeft;

        /// <summary>The share of an interval that passes in the tick.</summary>
        public Vector512<double> Advances;

        /// <summary>
        /// Goes on to the next tick, and returns a bit for each that fires in it. A silent unit keeps its place in its interval,
        /// so a burst neither starts with a volley nor lags its activation.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Advance(double excitation)
        {
            Vector512<double> left = IntervalsLeft - Advances;
            Vector512<double> advances = Recruitment.RatesHz(Thresholds, PeakRatesHz, excitation) * Tick.Seconds;
            IntervalsLeft = left;
            Advances = advances;
            return Vector512.LessThan(left, advances).ExtractMostSignificantBits();
        }
    }
}
