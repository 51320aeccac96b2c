using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Electrodes;

/// <summary>The mains waveform with its harmonics, for a fundamental of peak 1. Its frequency and strength wander, as a grid's and a room's do.</summary>
internal sealed class Mains
{
    private const double FrequencyWanderHz = 0.02;
    private const double StrengthWander = 0.04;
    private static readonly double[] HarmonicShares = [1, 0.02, 0.2, 0.01, 0.1, 0, 0.05];

    private readonly double _hz;
    private readonly Complex[] _harmonics;
    private readonly Wander _frequency;
    private readonly Wander _strength;
    private double _cycles;

    public Mains(double hz, RandomStream random)
    {
        _hz = hz;
        _frequency = new Wander(random.For("frequency"));
        _strength = new Wander(random.For("strength"));
        _harmonics =
        [
            .. HarmonicShares.Select(share => Complex.FromPolarCoordinates(share, random.Uniform(0, Math.Tau))),
        ];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(double seconds, Span<double> wave)
    {
        double step = (_hz + (FrequencyWanderHz * _frequency.At(seconds / 10))) / Tick.FrameRateHz;
        double strength = 1 + (StrengthWander * _strength.At(seconds / 3));
        Complex phasor = Complex.FromPolarCoordinates(1, Math.Tau * _cycles),
            turn = Complex.FromPolarCoordinates(1, Math.Tau * step);
        Span<double> cosines = stackalloc double[Tick.Frames];
        for (int i = 0; i < Tick.Frames; i++, phasor *= turn)
        {
            cosines[i] = phasor.Real;
            wave[i] = phasor.Imaginary;
        }

        // Horner's rule in the phasor, for several frames at once.
        Span<Vector512<double>> reals = MemoryMarshal.Cast<double, Vector512<double>>(cosines),
            imaginaries = MemoryMarshal.Cast<double, Vector512<double>>(wave);
        for (int i = 0; i < reals.Length; i++)
        {
            Vector512<double> cosine = reals[i],
                sine = imaginaries[i],
                real = default,
                imaginary = default;
            for (int harmonic = _harmonics.Length - 1; harmonic >= 0; harmonic--)
            {
                Vector512<double> x = real + Vector512.Create(_harmonics[harmonic].Real),
                    y = imaginary + Vector512.Create(_harmonics[harmonic].Imaginary);
                real = (x * cosine) - (y * sine);
                imaginary = (y * cosine) + (x * sine);
            }

            imaginaries[i] = strength * imaginary;
        }

        _cycles = Curves.Wrap(_cycles + (wave.Length * step));
    }
}
