using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace EmgHil.SignalSynth.Streams;

/// <summary>
/// A Kaiser-windowed sinc, centred so that it has no delay. The analog input filter is folded into it,
/// which gives that filter its true gain and phase at every rate. Time is counted in source frames.
/// </summary>
internal sealed class ResamplingKernel
{
    public const double WidestFlatShare = 0.45;

    private const double StopBandDecibels = 90;
    private const double Beta = 0.1102 * (StopBandDecibels - 8.7);
    private const double TimeConstantsKept = 14;

    private readonly double _bandwidth;
    private readonly double _halfWidth;
    private readonly double _timeConstant;
    private readonly double[]?[] _rows;

    public ResamplingKernel(FrameStream source, double outputHz, double? inputFilterHz)
    {
        double lowerHz = Math.Min(source.RateHz, outputHz);
        double flatHz = Math.Min(source.FlatShare * source.RateHz, WidestFlatShare * outputHz);
        double transition = (lowerHz - (2 * flatHz)) / source.RateHz;
        bool copies = source.RateHz == outputHz && inputFilterHz is null;
        _bandwidth = lowerHz / source.RateHz;
        _halfWidth = copies ? 1 : Math.Ceiling((StopBandDecibels - 8) / (2.285 * Math.Tau * transition) / 2);

        // Two equal RC sections, 3 dB down together at the corner.
        _timeConstant = inputFilterHz is { } cornerHz
            ? source.RateHz * Math.Sqrt(Math.Sqrt(2) - 1) / (Math.Tau * cornerHz)
            : 0;
        FramesBefore = (int)(_halfWidth + Math.Ceiling(TimeConstantsKept * _timeConstant)) - 1;
        Length = FramesBefore + (int)_halfWidth + 1;
        KeepsSourceFrames = _bandwidth == 1 && _timeConstant == 0;
        _rows = new double[(int)Math.Ceiling(512 * _bandwidth) + 1][];
    }

    /// <summary>How many of the frames that are weighed come before the one at or just before the output's time.</summary>
    public int FramesBefore { get; }

    public int Length { get; }

    /// <summary>Whether an output at the very time of a source frame is that frame: the sinc is 0 at all others.</summary>
    public bool KeepsSourceFrames { get; }

    /// <summary>The weights for an output that lies <paramref name="fraction"/> of a frame after a source frame; in <paramref name="room"/> if they are not stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double[] Weights(double fraction, double[] room)
    {
        double position = fraction * (_rows.Length - 1);
        int row = double.ConvertToIntegerNative<int>(position);
        double[] below = _rows[row] ??= Row(row);
        return position == row ? below : Blend(below, row, position - row, room);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Blend(double[] below, int row, double share, double[] room)
    {
        double[] above = _rows[row + 1] ??= Row(row + 1);
        for (int i = 0; i < room.Length; i++)
        {
            room[i] = below[i] + (share * (above[i] - below[i]));
        }

        return room;
    }

    private double[] Row(int row)
    {
        double newest = FramesBefore + ((double)row / (_rows.Length - 1));
        double[] weights =
        [
            .. Enumerable
                .Range(0, Length)
                .Select(i => _timeConstant == 0 ? Sinc(newest - i) : FilteredSinc(newest - i)),
        ];

        // Every row passes DC exactly, or a large offset would come out as a tone.
        double sum = weights.Sum();
        return [.. weights.Select(weight => weight / sum)];
    }

    private double FilteredSinc(double age)
    {
        double from = Math.Max(0, age - _halfWidth),
            to = Math.Min(TimeConstantsKept * _timeConstant, age + _halfWidth);
        if (to <= from)
        {
            return 0;
        }

        int parts = 2 * (int)Math.Ceiling(2 * (to - from) / Math.Min(_timeConstant, 1 / _bandwidth));
        return MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
            delay => delay * Math.Exp(-delay / _timeConstant) * Sinc(age - delay),
            from,
            to,
            parts
        );
    }

    private double Sinc(double age)
    {
        double edge = age / _halfWidth;
        return Math.Abs(edge) >= 1
            ? 0
            : SpecialFunctions.BesselI0(Beta * Math.Sqrt(1 - (edge * edge)))
                * (age == 0 ? 1 : double.SinPi(_bandwidth * age) / (Math.PI * _bandwidth * age));
    }
}
