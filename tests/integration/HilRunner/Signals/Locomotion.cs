using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Pipeline.Training;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>Tells walking from both stairs on two muscles, with the locomotion study's filter and window, the Hudgins set and LDA.</summary>
internal static class Locomotion
{
    private const int Takes = 4;
    private const double SecondsEach = 5;
    private static readonly string[] Muscles = ["fibularis-longus", "biceps-femoris"];
    private static readonly PipelineSettings Settings = new()
    {
        Band = new(60, 500),
        WindowSeconds = 0.256,
        StepSeconds = 0.064,
        Features = ["HuF"],
    };

    /// <summary>The accuracy in % on one subject, each trial held out in turn.</summary>
    public static double WithinSubject(int subject, double? noiseMicrovolts = null) =>
        Accuracy(take => subject, noiseMicrovolts);

    /// <summary>The same, but each trial is another subject's.</summary>
    public static double AcrossSubjects(int first) => Accuracy(take => first + take, null);

    private static double Accuracy(Func<int, int> subjectOf, double? noiseMicrovolts)
    {
        List<(ReadOnlyMemory<double> Row, int Label, RowOrigin Origin)> rows = [];
        string activities = $"walk {SecondsEach}s, stairs-up {SecondsEach}s, stairs-down {SecondsEach}s";
        string electrodes = noiseMicrovolts is null ? "wet" : $"{{ noise: {noiseMicrovolts}uV }}";
        for (int trial = 0; trial < Takes; trial++)
        {
            Trace[] channels = Take.Synthesise(
                string.Join(',', Muscles),
                activities,
                trial,
                moreSynth: $"subject: {subjectOf(trial)}",
                electrodes: electrodes
            ).Channels;
            double[] frames =
            [
                .. channels[0].Samples.SelectMany((first, i) => new[] { first, channels[1].Samples[i] }),
            ];
            double samplesEach = SecondsEach * channels[0].RateHz;
            FeaturePipeline.RunWhole(Settings, channels[0].RateHz, Muscles, frames, window =>
            {
                int label = (int)(window.StartSample / samplesEach);
                if (window.IsSettled && window.EndSample <= (label + 1) * samplesEach)
                {
                    rows.Add((window.Row.ToArray(), label, new RowOrigin((3 * trial) + label, trial)));
                }
            });
        }

        var labelled = new LabelledRows(
            rows.Select(row => row.Row),
            rows.Select(row => row.Label),
            rows.Select(row => row.Origin)
        );
        return 100 * CrossValidation.Run(labelled, new ClassifierSettings("lda")).Accuracy;
    }
}
