using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>
/// The motor units of model 2. Each is six bundles of fibres, scattered over its territory, that slope up to their tendon.
/// Deep bundles give the low frequencies. Shallow ones, and waves that die near an electrode, give the high.
/// </summary>
internal static class FibreBundles
{
    private const int BundlesPerUnit = 6;
    private const double MuscleDepthMm = 15;
    private const double MuscleHalfWidthMm = 12;
    private const double WidestRadiusMm = 11;
    private const double BundleRadiusShare = 0.5;

    // Muscle conducts several times better along its fibres than across, which makes a source seem deeper. Fat conducts alike in all directions.
    private const float Anisotropy = 7;
    private const float ElectrodeRadiusMm = 3;

    // Most muscles are pennate: their fibres slope, and lie staggered along them.
    private const double PennationRadians = 0.16;
    private const double StaggerMm = 12;

    private static readonly float[] Source = IntracellularSlope();

    /// <summary>Lays out a pool, scaled so that the typical anatomy would give the muscle's stated amplitude.</summary>
    public static MotorUnit[] Populate(Muscle muscle, Anatomy anatomy, Recruitment recruitment, RandomStream random)
    {
        double scale = anatomy.Strength * muscle.FullEffortMicrovolts / RmsOfTypical(muscle, recruitment, random);
        float[][] waveforms = Waveforms(muscle, anatomy, recruitment, random);
        return [.. waveforms.Select((waveform, unit) => new MotorUnit(waveform, scale * recruitment.Sizes[unit]))];
    }

    // Campbell's theorem: the mean square is the sum of each unit's rate times its energy.
    private static double RmsOfTypical(Muscle muscle, Recruitment recruitment, RandomStream random)
    {
        float[][] waveforms = Waveforms(muscle, Anatomy.Typical(muscle), recruitment, random);
        double full = recruitment.ExcitationFor(1);
        double meanSquare = 0;
        for (int unit = 0; unit < waveforms.Length; unit++)
        {
            double strength = recruitment.Sizes[unit];
            meanSquare += recruitment.RateHz(unit, full) * strength * strength * MotorUnit.Energy(waveforms[unit]);
        }

        return Math.Sqrt(meanSquare);
    }

    private static float[][] Waveforms(Muscle muscle, Anatomy anatomy, Recruitment recruitment, RandomStream random)
    {
        // A low-discrepancy sequence mingles units of every size through the cross-section.
        const double DownStep = 0.7548776662466927;
        const double AcrossStep = 0.5698402909980532;
        double down = random.Uniform();
        double across = random.Uniform();
        double length = muscle.FibreLengthMm;
        double slope = Math.Tan(PennationRadians * anatomy.PennationShare);
        float[][] waveforms = new float[muscle.MotorUnits][];
        Span<Bundle> bundles = stackalloc Bundle[BundlesPerUnit];
        for (int unit = 0; unit < waveforms.Length; unit++)
        {
            // A larger unit has a wider territory, and thicker, faster fibres.
            double radiusMm = WidestRadiusMm * Math.Sqrt(recruitment.Sizes[unit] / recruitment.Sizes[^1]);
            double depthMm = radiusMm + (MuscleDepthMm * Curves.Wrap(down + (unit * DownStep)));
            double sidewaysMm = MuscleHalfWidthMm * ((2 * Curves.Wrap(across + (unit * AcrossStep))) - 1);
            double velocityShare = 0.85 + (0.25 * unit / waveforms.Length) + random.Spread(0.1);
            double staggerMm = random.Spread(StaggerMm);
            double endPlateMm = random.Spread(0.07 * length);
            foreach (ref Bundle bundle in bundles)
            {
                double middleMm = staggerMm + random.Spread(0.3 * StaggerMm);
                bundle = new Bundle(
                    DepthMm: depthMm + random.Uniform(-radiusMm, radiusMm),
                    SidewaysMm: sidewaysMm + random.Uniform(-radiusMm, radiusMm),
                    RadiusMm: BundleRadiusShare * radiusMm,
                    StartMm: middleMm - (length / 2 * (1 + random.Spread(0.12))),
                    EndPlateMm: middleMm + endPlateMm + random.Spread(0.015 * length),
                    EndMm: middleMm + (length / 2 * (1 + random.Spread(0.12))),
                    StepMm: 1000
                        * anatomy.VelocityMetresPerSecond
                        * velocityShare
                        * (1 + random.Spread(0.02))
                        / Tick.FrameRateHz
                );
            }

            waveforms[unit] = Waveform(bundles, anatomy, (float)slope);
        }

        return waveforms;
    }

    // As in ActionPotential: the slope of the intracellular wave, convolved with the change in the lead field along its path.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Waveform(ReadOnlySpan<Bundle> bundles, Anatomy anatomy, float slope)
    {
        int steps = 0;
        foreach (Bundle bundle in bundles)
        {
            double furthestMm = Math.Max(bundle.EndMm - bundle.EndPlateMm, bundle.EndPlateMm - bundle.StartMm);
            steps = Math.Max(steps, (int)Math.Ceiling(furthestMm / bundle.StepMm));
        }

        // The four lanes are the two waves as each of the two electrodes sees them.
        Vector128<float> direction = Vector128.Create(1f, -1, 1, -1);
        Vector128<float> electrode = Vector128.Create(-0.5f, -0.5f, 0.5f, 0.5f) * (float)anatomy.SpacingMm;
        Vector128<float> electrodeAlong =
            Vector128.Create((float)anatomy.CentreMm) + (electrode * (float)Math.Cos(anatomy.TwistRadians));
        Vector128<float> electrodeAcross = electrode * (float)Math.Sin(anatomy.TwistRadians);
        Span<float> field = stackalloc float[steps + 1];
        foreach (Bundle bundle in bundles)
        {
            var start = Vector128.Create((float)bundle.StartMm);
            var end = Vector128.Create((float)bundle.EndMm);
            var endPlate = Vector128.Create((float)bundle.EndPlateMm);
            var leastDepth = Vector128.Create((float)((anatomy.DepthMm / Math.Sqrt(Anisotropy)) + bundle.DepthMm));
            Vector128<float> sideways = Vector128.Create((float)bundle.SidewaysMm) - electrodeAcross;
            Vector128<float> aside =
                (Anisotropy * sideways * sideways)
                + Vector128.Create(
                    (ElectrodeRadiusMm * ElectrodeRadiusMm) + (Anisotropy * (float)(bundle.RadiusMm * bundle.RadiusMm))
                );
            float stepMm = (float)bundle.StepMm;
            for (int step = 0; step <= steps; step++)
            {
                Vector128<float> at = Vector128.ClampNative(endPlate + (direction * (step * stepMm)), start, end);
                Vector128<float> depth = leastDepth + (slope * (end - at));
                Vector128<float> along = at - electrodeAlong;
                Vector128<float> seen =
                    Vector128<float>.One / Vector128.Sqrt((along * along) + (Anisotropy * depth * depth) + aside);
                field[step] += (seen[0] + seen[1] - seen[2] - seen[3]) / stepMm;
            }
        }

        float[] waveform = new float[steps + Source.Length];
        for (int step = 0; step < steps; step++)
        {
            ActionPotential.AddScaled(Source, field[step + 1] - field[step], waveform.AsSpan(step));
        }

        return waveform;
    }

    // Rosenfalck's spike, z^3 exp(-z) with z in mm, passing at 4 m/s; then the slow after-potential of a muscle fibre.
    private static float[] IntracellularSlope()
    {
        const int WaveFrames = 54;
        const double MmPerFrame = 4000 / Tick.FrameRateHz;
        const double SpikePeak = 1.344;
        const double AfterPotentialShare = 0.24;

        // The fibres of a bundle are not quite in step: they spread by a third of a millisecond.
        float[] blur = [0.015f, 0.085f, 0.235f, 0.33f, 0.235f, 0.085f, 0.015f];
        float[] slope = new float[WaveFrames + blur.Length - 1];
        for (int i = 0; i < WaveFrames; i++)
        {
            ActionPotential.AddScaled(blur, (float)(Wave(i + 1) - Wave(i)), slope.AsSpan(i));
        }

        return slope;

        static double Wave(double frame)
        {
            double z = frame * MmPerFrame;
            double left = 1 - (frame / WaveFrames);
            return (z * z * z * Math.Exp(-z) / SpikePeak)
                + (AfterPotentialShare * Curves.SmoothStep(z / 5) * left * Math.Sqrt(left));
        }
    }

    /// <summary>Fibres that conduct together. Places along them count from the muscle's mean end plate.</summary>
    /// <param name="DepthMm">Below the muscle's surface, where they end.</param>
    /// <param name="SidewaysMm">Across the fibres, from the middle of the electrodes.</param>
    /// <param name="RadiusMm">How widely they are spread, which keeps a large unit from acting as one line under an electrode.</param>
    /// <param name="StartMm">The deep tendon.</param>
    /// <param name="EndPlateMm">Where the two waves start.</param>
    /// <param name="EndMm">The shallow tendon.</param>
    /// <param name="StepMm">How far a wave goes in a frame.</param>
    private readonly record struct Bundle(
        double DepthMm,
        double SidewaysMm,
        double RadiusMm,
        double StartMm,
        double EndPlateMm,
        double EndMm,
        double StepMm
    );
}
