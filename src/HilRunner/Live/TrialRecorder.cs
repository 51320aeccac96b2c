using EmgHil.BoardLink.Host;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Recorder;
using EmgHil.HilRunner.Commands;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Live;

internal sealed record LabelCount(string Label, int Count);

/// <summary>Records one labelled trial at a time. Only one that reaches its end is listed in the manifest; no file is ever removed.</summary>
/// <param name="manifest">Its folder takes the recordings.</param>
/// <param name="tell">Is told how each trial ended.</param>
internal sealed class TrialRecorder(TrialManifest manifest, Action<string> tell)
{
    public const int LongestSeconds = 600;

    private (ManifestEntry Entry, FrameRecorder File)? _running;

    public string ManifestPath => manifest.FilePath;

    /// <summary>From 0 to 1, or null between trials.</summary>
    public double? Progress => (double?)_running?.File.Position / _running?.File.MostFrames;

    public string Message { get; private set; } = "";

    public LabelCount[] Labels { get; private set; } = Count(manifest);

    public void Start(LiveStream stream, string? subject, string? label, double seconds)
    {
        if (_running is not null)
        {
            throw new InputException("A trial is being recorded. Wait for its end, or cancel it.");
        }

        ManifestEntry entry = manifest.Plan(subject, label, stream.Layout);
        var options = new WriteOptions { Overwrite = false, Start = DateTime.Now };
        _running = (
            entry,
            new FrameRecorder(
                entry.Path,
                stream.Format,
                stream.Layout.Channels,
                options,
                stream.EndSample,
                stream.GainStage
            )
            {
                MostFrames = (long)Math.Round(seconds * stream.Format.SampleRateHz),
            }
        );
        Message = $"Recording trial {entry.Trial} of “{entry.Label}”…";
    }

    public void Add(FrameBlock frames)
    {
        if (_running is not var (entry, file))
        {
            return;
        }

        try
        {
            file.Write(frames);
            if (file.Position == file.MostFrames)
            {
                Finish(entry, file);
            }
        }
        catch (Exception error) when (ExitCode.Of(error) is not null)
        {
            Abandon(error.Message);
        }
    }

    /// <param name="reason">A sentence.</param>
    public void Abandon(string reason)
    {
        if (_running is var (entry, _))
        {
            End($"{reason} {Path.GetFileName(entry.Path)} is kept, but not listed.");
        }
    }

    private static LabelCount[] Count(TrialManifest manifest) =>
        [.. manifest.Read().CountBy(entry => entry.Label).Select(label => new LabelCount(label.Key, label.Value))];

    private void Finish(ManifestEntry entry, FrameRecorder file)
    {
        file.Complete();
        if (file.LostFrames * 2 > file.MostFrames)
        {
            Abandon("Most of the trial's frames were lost.");
            return;
        }

        manifest.Append(entry);
        Labels = Count(manifest);
        End(
            $"Saved trial {entry.Trial} of “{entry.Label}” as {Path.GetFileName(entry.Path)}{(file.LostFrames > 0 ? $", with {file.LostFrames} frames lost" : "")}."
        );
    }

    private void End(string message)
    {
        _running?.File.Dispose();
        _running = null;
        Message = message;
        tell(message);
    }
}
