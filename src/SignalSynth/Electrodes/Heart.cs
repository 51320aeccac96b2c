using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Electrodes;

/// <summary>An ECG whose R wave has height 1.</summary>
internal sealed class Heart
{
    // The P, Q, R, S and T waves, each a Gaussian.
    private static readonly (double AtSeconds, double WidthSeconds, double Height)[] Waves =
    [
        (0.09, 0.022, 0.12),
        (0.225, 0.008, -0.12),
        (0.25, 0.009, 1),
        (0.277, 0.009, -0.22),
        (0.49, 0.04, 0.28),
    ];

    private static readonly double[] Beat =
    [
        .. Enumerable
            .Range(0, (int)(0.66 * Tick.FrameRateHz))
            .Select(frame =>
                Waves.Sum(wave =>
                    wave.Height
                    * Math.Exp(-0.5 * Math.Pow(((frame / Tick.FrameRateHz) - wave.AtSeconds) / wave.WidthSeconds, 2))
                )
            ),
    ];

    private readonly double _meanFrames;
    private RandomStream _random;
    private int _frame;
    private int _beatFrames;

    public Heart(Seeds seeds)
    {
        _meanFrames = 0.83 * seeds.OfSubject.For("heart").Factor(0.06) * Tick.FrameRateHz;
        _random = seeds.OfTrial.For("heart");
        _frame = Beat.Length;
        _beatFrames = _frame + (int)_random.Uniform(1, _meanFrames);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(Span<double> wave)
    {
        for (int i = 0; i < wave.Length; i++)
        {
            if (++_frame >= _beatFrames)
            {
                _frame = 0;
                _beatFrames = (int)(_meanFrames * _random.Factor(0.04));
            }

            wave[i] = _frame < Beat.Length ? Beat[_frame] : 0;
        }
    }
}
