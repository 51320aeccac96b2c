using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>A study's recordings as files, which are read again for each choice of settings.</summary>
internal sealed class ManifestRecordings(TrainingInput input, IFeedback feedback) : IStudyRecordings
{
    private readonly HashSet<string> _warned = [];

    public IEnumerable<IEnumerable<double[]>> Samples => input.Samples;

    public LabelledWindows Windows(PipelineSettings settings) =>
        LabelledWindows.Read(
            input.Entries,
            new RecordingPipeline(settings, Warn, input.Pipeline) { SkipsUnsettled = input.SkipsUnsettled },
            input.Options with
            {
                Warn = Warn,
            },
            feedback.Track("reading"),
            input.SubjectsInside
        );

    private void Warn(string message)
    {
        lock (_warned)
        {
            if (_warned.Add(message))
            {
                feedback.Warn(message);
            }
        }
    }
}
