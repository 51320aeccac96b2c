using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Recordings;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Writes what the host received. Lost frames have no row, so time jumps over them.</summary>
internal sealed class CaptureProbe(RunContext run) : Probe, IDisposable
{
    // The smallest code is 0.024 uV.
    private const int Decimals = 4;

    private readonly RecordingWriter? _writer = !run.Options.Capture
        ? null
        : RecordingWriter.Create(
            Path.Combine(run.Options.Folder, $"{run.OutputName}.capture.csv"),
            run.ChannelNames,
            run.RateHz,
            new WriteOptions
            {
                Decimals = Decimals + (int)Math.Max(0, Math.Log10(run.Acquisition.Signal.GainStage)),
                Inputs = [.. run.Scenario.Signal.InputFiles],
            }
        );

    public override bool IsWanted => _writer is not null;

    public override void OnSamples(SampleBlock block)
    {
        if (block.MissingBefore > 0)
        {
            _writer!.Skip(block.MissingBefore);
        }

        _writer!.Write(block.Microvolts);
    }

    public override void Finish(Readings readings) => _writer!.Complete();

    public void Dispose() => _writer?.Dispose();
}
