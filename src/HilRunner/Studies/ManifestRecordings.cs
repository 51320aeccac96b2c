using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Learning;
using EmgHil.HilRunner.Processing;
using EmgHil.Pipeline;

namespace EmgHil.HilRunner.Studies;

/// <summary>A study's recordings as files, which are read again for each choice of settings.</summary>
internal sealed class ManifestRecordings(TrainingInput input, Terminal terminal) : IStudyRecordings
{
    private readonly HashSet<string> _warned = [];

    public IEnumerable<IEnumerable<double[]>> Samples => input.Samples;

    public LabelledWindows Windows(PipelineSettings settings) => LabelledWindows.Read(
        input.Entries, new RecordingPipeline(settings, Warn, input.Pipeline) { SkipsUnsettled = input.SkipsUnsettled }, input.Options with { Warn = Warn },
        new Progress(terminal, "reading"));

    private void Warn(string message)
    {
        lock (_warned)
        {
            if (_warned.Add(message))
            {
                terminal.Warn(message);
            }
        }
    }
}
