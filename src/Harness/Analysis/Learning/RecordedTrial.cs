using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Harness.Scenarios.Signals;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;
using EmgHil.Pipeline.Training;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>A trial as the host received it through the emulated chip, with what the subject did. Samples that cannot be trusted are NaN.</summary>
internal sealed record RecordedTrial(SignalLayout Signal, double[] Frames, ActivityTimeline Timeline)
{
    public const int MostSamplesHeld = 1 << 27;

    public string Subject { get; init; } = "1";

    public string Session { get; init; } = "";

    public string Trial { get; init; } = "";

    /// <summary>Windows that start this soon after a change of activity are left out.</summary>
    public double TransitionSeconds { get; init; }

    /// <summary>Records a scenario's signal on the virtual board, without its faults.</summary>
    /// <param name="scenario">The signal, the chip and the seed.</param>
    /// <param name="label">What the subject does throughout, for a signal that does not say.</param>
    public static RecordedTrial Record(ScenarioSection scenario, string? label = null)
    {
        using var acquisition = new Acquisition(scenario with { Faults = [], Board = new() }, new RunOptions());
        acquisition.Connect();
        IReadOnlyList<string> channels = acquisition.Signal.ChannelNames;
        if (acquisition.SampleCount * channels.Count > MostSamplesHeld)
        {
            throw new InputException(
                scenario.Signal.Place,
                $"a trial to train on may hold {MostSamplesHeld} samples. Make it shorter."
            );
        }

        double[] frames = new double[acquisition.SampleCount * channels.Count];
        Array.Fill(frames, double.NaN);
        acquisition.Record(block =>
        {
            Span<double> received = frames.AsSpan((int)block.FirstSample * channels.Count);
            block.Microvolts.CopyTo(received);
            for (int frame = 0; block.HasDetached && frame < block.Count; frame++)
            {
                for (int channel = 0; channel < channels.Count; channel++)
                {
                    if (block.IsDetached(frame, channel))
                    {
                        received[frame * channels.Count + channel] = double.NaN;
                    }
                }
            }
        });
        return new(
            new(acquisition.RateHz, channels),
            frames,
            label is null ? ActivityTimeline.Of(acquisition.Signal.Steps) : ActivityTimeline.Throughout(label)
        );
    }

    /// <summary>
    /// Records another trial of a scenario's synthetic subject, under a seed of its own. Each trial starts one step later than the one before,
    /// so that no activity is always the most tired; its first step is longer by the time that the filters take to settle.
    /// </summary>
    public static RecordedTrial Synthesise(ScenarioSection scenario, IReadOnlyList<WrittenStep> steps, int trial)
    {
        SynthSection synth = scenario.Signal.Synth!;
        double rateHz = scenario.Chip.RateHz,
            settlingSeconds =
                scenario.Pipeline.Start(rateHz, [.. synth.Muscles.Select(name => name.Text)], _ => { }).SettlingSamples
                / rateHz;
        WrittenStep[] script = [.. steps.Select((_, i) => steps[(i + trial) % steps.Count])];
        script[0] = script[0] with { Seconds = script[0].Seconds + settlingSeconds };
        ScenarioSection other = scenario with
        {
            Seed = new SeededRandom(scenario.Seed, trial).NextSeed(),
            Signal = scenario.Signal with
            {
                Synth = synth with { Subject = synth.Subject ?? scenario.Seed, Activity = script },
            },
        };
        return Record(other) with { Session = $"{trial}", Trial = $"{trial}" };
    }

    /// <summary>The windows of some trials that are settled, valid, not idle and inside one activity. Trials are asked for on all cores, and not kept.</summary>
    public static LabelledWindows Windows(
        int count,
        Func<int, RecordedTrial> trialAt,
        PipelineSettings settings,
        Place place,
        IProgress<double>? progress = null
    )
    {
        var meter = new WorkMeter(progress, count);
        (SignalLayout Signal, IReadOnlyList<FeatureColumn> Columns, Stretch[] Periods)[] trials = InParallel.Map(
            count,
            index =>
            {
                RecordedTrial trial = trialAt(index);
                (IReadOnlyList<FeatureColumn> columns, Stretch[] periods) = trial.Cut(settings);
                meter.Add(1);
                return (trial.Signal, columns, periods);
            }
        );
        if (
            trials
                .Select(trial => trial.Signal.DifferenceFrom(trials[0].Signal, "the first"))
                .FirstOrDefault(text => text is not null) is
            { } difference
        )
        {
            throw new InputException(place, $"one of the recordings does not go with the others: {difference}");
        }

        return LabelledWindows.Of(
            place,
            trials[0].Signal,
            trials[0].Columns,
            [.. trials.SelectMany(trial => trial.Periods)]
        );
    }

    private (IReadOnlyList<FeatureColumn>, Stretch[]) Cut(PipelineSettings settings)
    {
        Stretch[] periods = [.. Timeline.Labels.Select(label => new Stretch(Subject, Session, Trial, label, []))];
        FeaturePipeline pipeline = FeaturePipeline.RunWhole(
            settings,
            Signal.RateHz,
            Signal.Channels,
            settings.IsCausal ? Frames : [.. Frames],
            window =>
            {
                if (
                    window is { IsSettled: true, IsValid: true, IsIdle: false }
                    && Timeline.PeriodOf(window.StartSample, window.EndSample, Signal.RateHz) is { } period
                    && window.StartSample / Signal.RateHz >= Timeline.StartOf(period) + TransitionSeconds
                )
                {
                    periods[period].Rows.Add(window.Row.ToArray());
                }
            }
        );
        return (pipeline.Columns, periods);
    }
}
