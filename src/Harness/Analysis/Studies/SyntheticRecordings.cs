using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Harness.Scenarios.Signals;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Training;
using EmgHil.SignalSynth.Movement;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>A study's subjects, synthesised and recorded through the emulated chip at the study's rate.</summary>
internal sealed class SyntheticRecordings : IStudyRecordings
{
    private readonly RecordedTrial[] _trials;
    private readonly Place _place;
    private readonly IFeedback _feedback;

    public SyntheticRecordings(Study study, StudySize size, PipelineSection pipeline, long seed, IFeedback feedback)
    {
        _place = new Place($"study {study.Preset.Name}");
        _feedback = feedback;
        double samples =
            size.Seconds
            * study.Activities.Length
            * study.Preset.RateHz
            * study.Muscles.Length
            * size.Subjects
            * size.Trials;
        if (samples > RecordedTrial.MostSamplesHeld)
        {
            throw new InputException(
                _place,
                $"this study would hold {samples:0} samples, and the limit is {RecordedTrial.MostSamplesHeld}. Lower --subjects, --trials or --for."
            );
        }

        WrittenStep[] steps =
        [
            .. study.Activities.Select(name => new WrittenStep(new Word(name, _place), size.Seconds, [], null)),
        ];
        var scenario = new ScenarioSection
        {
            Version = ScenarioSection.CurrentVersion,
            Signal = new()
            {
                Synth = new() { Muscles = [.. study.Muscles.Select(name => new Word(name, _place))], Activity = steps },
            },
            Chip = new() { Rate = new(study.Preset.RateHz) },

            // Recording is live, whatever is done with the samples afterwards.
            Pipeline = pipeline.ToSettings().IsCausal
                ? pipeline
                : pipeline with
                {
                    ZeroPhase = false,
                    Normalise = Normalisation.None,
                },
        };
        var meter = new WorkMeter(feedback.Track("recording"), size.Subjects * size.Trials);
        _trials = InParallel.Map(size.Subjects * size.Trials, index =>
        {
            (int subject, int trial) = Math.DivRem(index, size.Trials);
            RecordedTrial recorded = RecordedTrial.Synthesise(
                scenario with
                {
                    Seed = new SeededRandom(seed, subject).NextSeed(),
                },
                steps,
                trial
            );
            meter.Add(1);

            // In a transition the muscles still do the last activity, so accuracy would depend on where a window happens to start.
            return recorded with
            {
                Subject = $"s{subject + 1}",
                TransitionSeconds = Drive.TransitionSeconds,
            };
        });
    }

    public IEnumerable<IEnumerable<double[]>> Samples => _trials.Select(trial => new[] { trial.Frames });

    public LabelledWindows Windows(PipelineSettings settings) =>
        RecordedTrial.Windows(_trials.Length, index => _trials[index], settings, _place, _feedback.Track("features"));
}
