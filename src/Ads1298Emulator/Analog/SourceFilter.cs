using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>Takes one chip's share of a source through the sinc3, at any instant and any ratio of rates.</summary>
internal sealed class SourceFilter(SourceStream stream, int chip)
{
    // From this many source samples in an output period, the filter's own roll-off is all the interpolation needed.
    private const double DirectRatio = 3.5;
    private const int PhaseBits = 20,
        PointsPerPeriod = 8,
        Reach = 16,
        TableSteps = 256;
    private static readonly double[] Interpolator =
    [
        .. Enumerable.Range(0, (Reach * TableSteps) + 2).Select(i => WindowedSinc((double)i / TableSteps)),
    ];

    // A chip that is faster than its source meets the same few phases again and again.
    private const int KeptPhaseBits = 5;
    private readonly Kernel[] _kernels = new Kernel[1 << KeptPhaseBits];

    private long _latestPs = long.MinValue;
    private long _latestPosition;

    public SourceStream Stream => stream;

    public long SampleAt(long timePs) => PositionAt(timePs) >> PhaseBits;

    public long TimeOf(long sample) => stream.StartPs!.Value + (long)(sample * 1e12 / stream.RateHz);

    public Vector512<double> Output(long timePs, long periodPs, out double commonMode)
    {
        long position = PositionAt(timePs),
            phase = position & ((1 << PhaseBits) - 1);
        ref Kernel kernel = ref _kernels[phase >> (PhaseBits - KeptPhaseBits)];
        if (kernel.IsFor != (phase, periodPs))
        {
            kernel.IsFor = (phase, periodPs);
            Weigh(ref kernel, (double)phase / (1 << PhaseBits), stream.RateHz * periodPs / 1e12);
        }

        return stream.Sum(
            chip,
            (position >> PhaseBits) + kernel.FirstOffset,
            kernel.Weights.AsSpan(0, kernel.Count),
            out commonMode
        );
    }

    private static double WindowedSinc(double x) =>
        x == 0 ? 1
        : x >= Reach ? 0
        : double.SinPi(x) / (Math.PI * x) * Math.Exp(8 * (Math.Sqrt(1 - (x * x / (Reach * Reach))) - 1));

    private static double Interpolate(double distance)
    {
        double index = Math.Min(Math.Abs(distance), Reach) * TableSteps;
        int below = (int)index;
        return Interpolator[below] + ((index - below) * (Interpolator[below + 1] - Interpolator[below]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long PositionAt(long timePs)
    {
        if (timePs != _latestPs)
        {
            _latestPs = timePs;
            _latestPosition = double.ConvertToIntegerNative<long>(
                Math.Round((timePs - stream.StartPs!.Value) * stream.RateHz / 1e12 * (1 << PhaseBits))
            );
        }

        return _latestPosition;
    }

    private static void Weigh(ref Kernel kernel, double phase, double ratio)
    {
        int reach = ratio >= DirectRatio ? 0 : Reach;
        int firstOffset = kernel.FirstOffset = (int)Math.Floor(phase - (Sinc3.Periods * ratio)) + 1 - reach;
        int count = kernel.Count = reach - firstOffset + 1;
        double[] weights = kernel.Weights = kernel.Weights?.Length >= count ? kernel.Weights : new double[count + 1];
        double total = 0;
        for (int i = 0; i < count; i++)
        {
            double samplesAgo = phase - (firstOffset + i);
            total += weights[i] =
                reach == 0 ? Sinc3.Impulse(samplesAgo / ratio) : ThroughInterpolation(samplesAgo, ratio);
        }

        for (int i = 0; i < count; i++)
        {
            weights[i] /= total;
        }
    }

    private static double ThroughInterpolation(double samplesAgo, double ratio)
    {
        double weight = 0;
        for (int point = 1; point < Sinc3.Periods * PointsPerPeriod; point++)
        {
            double age = (double)point / PointsPerPeriod;
            weight += Sinc3.Impulse(age) * Interpolate(samplesAgo - (age * ratio));
        }

        return weight;
    }

    private record struct Kernel((long Phase, long PeriodPs) IsFor, double[]? Weights, int Count, int FirstOffset);
}
