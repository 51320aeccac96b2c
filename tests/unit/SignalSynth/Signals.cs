using System.Numerics;
using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Bench;
using EmgHil.SignalSynth.Electrodes;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;
using MathNet.Numerics.IntegralTransforms;

namespace EmgHil.UnitTests.SignalSynth;

/// <summary>Short ways to make signals and to measure them.</summary>
internal static class Signals
{
    public const double RateHz = 2000;

    public static ActivityStep Step(string activity, double seconds, double? effort = null) =>
        new(MotorActivity.Named(activity), seconds) { Effort = effort };

    public static SynthSettings Of(string muscles, params ActivityStep[] steps) =>
        new([.. muscles.Split(' ').Select(Muscle.Named)], steps);

    public static SignalBlock Play(
        this SynthSettings settings,
        long subject = 1,
        long trial = 1,
        double rateHz = RateHz
    ) => SignalSource.Synthesise(settings, new Seeds(subject, trial), rateHz).ReadAll();

    /// <summary>What electrodes add to silence.</summary>
    public static SignalBlock Play(this ElectrodeSettings electrodes, double seconds, int channels = 1) =>
        SignalSource
            .Generate([.. Enumerable.Repeat(BenchWave.Dc(0), channels)], seconds, electrodes, new Seeds(1, 1), RateHz)
            .ReadAll();

    public static SignalBlock ReadAll(this SignalSource source)
    {
        var block = new SignalBlock(source.ChannelNames.Count, (int)source.SampleCount);
        source.Read(block);
        return block;
    }

    public static double[] Between(this ReadOnlySpan<double> samples, double fromSeconds, double toSeconds) =>
        samples[(int)(fromSeconds * RateHz)..(int)(toSeconds * RateHz)].ToArray();

    public static double Rms(this ReadOnlySpan<double> samples) =>
        Math.Sqrt(samples.ToArray().Average(value => value * value));

    public static double RmsInBand(
        this ReadOnlySpan<double> samples,
        double fromHz,
        double toHz,
        double rateHz = RateHz
    ) => Math.Sqrt(Spectrum(samples, rateHz).Where(bin => bin.Hz >= fromHz && bin.Hz <= toHz).Sum(bin => bin.Power));

    public static double MeanFrequencyHz(this ReadOnlySpan<double> samples)
    {
        (double Hz, double Power)[] spectrum = Spectrum(samples, RateHz);
        return spectrum.Sum(bin => bin.Hz * bin.Power) / spectrum.Sum(bin => bin.Power);
    }

    public static double[] HeelStrikeSeconds(this SignalBlock block) =>
        [
            .. Enumerable
                .Range(1, block.Length - 1)
                .Where(i => block.GaitPhase[i] < block.GaitPhase[i - 1])
                .Select(i => i / RateHz),
        ];

    // One-sided, under a Hann window, scaled to sum to the mean square.
    private static (double Hz, double Power)[] Spectrum(ReadOnlySpan<double> samples, double rateHz)
    {
        int count = samples.Length;
        var bins = new Complex[BitOperations.RoundUpToPowerOf2((uint)count)];
        for (int i = 0; i < count; i++)
        {
            bins[i] = samples[i] * (1 - Math.Cos(Math.Tau * i / count)) / Math.Sqrt(1.5);
        }

        Fourier.Forward(bins, FourierOptions.NoScaling);
        return
        [
            .. bins.Take(bins.Length / 2)
                .Select(
                    (bin, i) => (i * rateHz / bins.Length, 2 * bin.Magnitude * bin.Magnitude / count / bins.Length)
                ),
        ];
    }
}
