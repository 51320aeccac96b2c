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

    /// <summary>Whether the message tells of a trial that is flawed or not listed.</summary>
    public bool IsWarning { get; private set; }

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
        IsWarning = false;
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
            End($"{reason} {Path.GetFileName(entry.Path)} is kept, but not listed.", isWarning: true);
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

        if (
            file.Detached.Where(channel => channel.Share > 0.5).Select(channel => channel.Name).ToList()
            is [_, ..] spoilt
        )
        {
            Abandon(
                $"An electrode was off, or the signal clipped, for most of the trial on {string.Join(", ", spoilt)}."
            );
            return;
        }

        manifest.Append(entry);
        Labels = Count(manifest);
        List<string> flaws =
        [
            .. file.Detached.Select(channel =>
                $"{channel.Name} off or clipped for {Math.Ceiling(100 * channel.Share)} % of it"
            ),
        ];
        if (file.LostFrames > 0)
        {
            flaws.Add($"{file.LostFrames} frames lost");
        }

        string saved = $"Saved trial {entry.Trial} of “{entry.Label}” as {Path.GetFileName(entry.Path)}";
        End(
            flaws.Count == 0
                ? $"{saved}."
                : $"{saved}, with {string.Join(" and ", flaws)}. Training leaves those windows out.",
            isWarning: flaws.Count > 0
        );
    }

    private void End(string message, bool isWarning)
    {
        IsWarning = isWarning;
        _running?.File.Dispose();
        _running = null;
        Message = message;
        tell(message);
    }
}
