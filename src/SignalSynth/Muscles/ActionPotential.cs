using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>Where a motor unit lies, and how it conducts.</summary>
/// <param name="DepthMm">Below the muscle's surface.</param>
/// <param name="SidewaysMm">Across the fibres, from the line of the electrodes.</param>
/// <param name="EndPlateMm">Along the fibres, from the muscle's mean end plate.</param>
/// <param name="FibreLengthMm">From tendon to tendon.</param>
/// <param name="VelocityShare">Against the muscle's mean.</param>
internal readonly record struct Territory(
    double DepthMm,
    double SidewaysMm,
    double EndPlateMm,
    double FibreLengthMm,
    double VelocityShare
);

/// <summary>
/// The line-source model of a motor unit's potential: two waves leave the end plate, pass under the electrodes and die at the tendons.
/// The potential is the slope of the intracellular wave, convolved with the change in the electrodes' lead field along its path.
/// </summary>
internal static class ActionPotential
{
    // Tissue conducts better along the fibres than across, which makes a source seem further away. Muscle has about 5; the fat and skin above it, 1.
    private const double Anisotropy = 1.7;

    // End plates and fibre ends are scattered, and electrodes have a size.
    private const double BlurSeconds = 0.5e-3;

    private static readonly float[] Source = BlurredIntracellularSlope();

    /// <summary>The waveform at the model's frame rate, in arbitrary units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Of(Territory unit, Anatomy anatomy)
    {
        double velocity = anatomy.VelocityMetresPerSecond * unit.VelocityShare,
            stepMm = 1000 * velocity / Tick.FrameRateHz;
        double depth = anatomy.DepthMm + unit.DepthMm,
            across = Anisotropy * ((depth * depth) + (unit.SidewaysMm * unit.SidewaysMm));
        double near = anatomy.CentreMm - (anatomy.SpacingMm / 2),
            far = near + anatomy.SpacingMm,
            end = unit.FibreLengthMm / 2;
        int steps = (int)Math.Ceiling((end + Math.Abs(unit.EndPlateMm)) / stepMm);
        float[] waveform = new float[steps + Source.Length];
        double before = 2 * LeadField(unit.EndPlateMm);
        for (int step = 0; step < steps; step++)
        {
            double travelled = (step + 1) * stepMm;
            double now =
                LeadField(Math.Min(unit.EndPlateMm + travelled, end))
                + LeadField(Math.Max(unit.EndPlateMm - travelled, -end));
            AddScaled(Source, (float)((now - before) / velocity), waveform.AsSpan(step));
            before = now;
        }

        return waveform;

        double LeadField(double z) =>
            (1 / Math.Sqrt(((z - near) * (z - near)) + across)) - (1 / Math.Sqrt(((z - far) * (z - far)) + across));
    }

    /// <summary>Writes the waveform as it is when conduction has slowed to <paramref name="velocityShare"/>, and returns its length. Up to 7 zeros are written after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Slow(ReadOnlySpan<float> fresh, double velocityShare, Span<float> slowed)
    {
        int length = (int)((fresh.Length - 3) / velocityShare);
        Span<float> padded = stackalloc float[fresh.Length + 1 + Vector256<float>.Count];
        fresh.CopyTo(padded[1..]);
        padded[0] = fresh[0];
        for (int i = 0; i < length; i += Vector256<float>.Count)
        {
            // Eight frames of a slower waveform lie within eight of the fresh one.
            Vector512<double> positions = Vector512.CreateSequence<double>(i, 1) * velocityShare;
            Vector512<double> wholes = Vector512.Floor(positions);
            Vector256<int> at = Vector256.ConvertToInt32Native(ToSingles(wholes));
            ReadOnlySpan<float> near = padded[at[0]..];
            at -= Vector256.Create(at[0]);

            // Catmull-Rom: straight lines would dull the highest frequencies.
            Vector256<float> x = ToSingles(positions - wholes),
                a = Vector256.Shuffle(Vector256.Create(near), at),
                b = Vector256.Shuffle(Vector256.Create(near[1..]), at),
                c = Vector256.Shuffle(Vector256.Create(near[2..]), at),
                d = Vector256.Shuffle(Vector256.Create(near[3..]), at);
            Vector256<float> values =
                b + (0.5f * x * (c - a + (x * ((2f * a) - (5f * b) + (4f * c) - d + (x * ((3f * (b - c)) + d - a))))));
            (values & Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(length - i)).AsSingle()).CopyTo(
                slowed[i..]
            );
        }

        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ReadOnlySpan<float> waveform, float scale, Span<float> sum)
    {
        ReadOnlySpan<Vector<float>> from = MemoryMarshal.Cast<float, Vector<float>>(waveform);
        Span<Vector<float>> to = MemoryMarshal.Cast<float, Vector<float>>(sum)[..from.Length];
        Vector<float> factor = Vector.Create(scale);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (int i = from.Length * Vector<float>.Count; i < waveform.Length; i++)
        {
            sum[i] += waveform[i] * scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> ToSingles(Vector512<double> values) =>
        Vector256.Narrow(values.GetLower(), values.GetUpper());

    // Rosenfalck's wave, z^3 exp(-z) with z in mm, passing at 4 m/s.
    private static float[] BlurredIntracellularSlope()
    {
        const int WaveFrames = 18,
            BlurFrames = 11;
        const double MmPerFrame = 4000 / Tick.FrameRateHz;
        float[] blur =
        [
            .. Enumerable
                .Range(-BlurFrames, (2 * BlurFrames) + 1)
                .Select(i => (float)Math.Exp(-0.5 * Math.Pow(i / Tick.FrameRateHz / BlurSeconds, 2))),
        ];
        float[] slope = new float[WaveFrames + blur.Length - 1];
        for (int i = 0; i < WaveFrames; i++)
        {
            AddScaled(blur, (float)(Wave((i + 1) * MmPerFrame) - Wave(i * MmPerFrame)), slope.AsSpan(i));
        }

        return slope;

        static double Wave(double z) => z * z * z * Math.Exp(-z);
    }
}
