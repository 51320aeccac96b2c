using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Electrodes;

/// <summary>A pop or a jolt on one channel: a decaying oscillation, of frequency 0 for a pop.</summary>
internal struct Transient
{
    // An event's stated length is five time constants; it is followed until nothing measurable is left.
    private const double TimeConstantsInLength = 5,
        TimeConstantsFollowed = 16;
    private const double SwingsInJolt = 3;

    private readonly Complex _turn;
    private Complex _phasor;
    private int _framesToWait;
    private long _framesLeft;

    private Transient(Complex start, double hz, double seconds, int framesToWait)
    {
        double framesPerTimeConstant = seconds / TimeConstantsInLength * Tick.FrameRateHz;
        _turn = Complex.FromPolarCoordinates(Math.Exp(-1 / framesPerTimeConstant), Math.Tau * hz / Tick.FrameRateHz);
        _phasor = start;
        _framesToWait = framesToWait;
        _framesLeft = (long)(TimeConstantsFollowed * framesPerTimeConstant);
    }

    public readonly bool IsOver => _framesLeft <= 0;

    public static Transient Pop(double microvolts, double seconds, int framesToWait) =>
        new(new Complex(0, microvolts), 0, seconds, framesToWait);

    public static Transient Jolt(double microvolts, double seconds, int framesToWait)
    {
        double damping = TimeConstantsInLength / (Math.Tau * SwingsInJolt),
            angle = Math.Atan(1 / damping);
        double firstPeak = Math.Exp(-damping * angle) * Math.Sin(angle);
        return new(microvolts / firstPeak, SwingsInJolt / seconds, seconds, framesToWait);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> wave)
    {
        Complex phasor = _phasor;
        Complex turn = _turn;
        for (int i = _framesToWait; i < wave.Length; i++, phasor *= turn)
        {
            wave[i] += phasor.Imaginary;
        }

        _phasor = phasor;
        _framesToWait = 0;
        _framesLeft = _framesLeft - wave.Length;
    }
}
