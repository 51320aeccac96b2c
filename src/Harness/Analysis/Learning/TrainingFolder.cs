using EmgHil.Harness.Analysis.Files;
using EmgHil.Pipeline.Training;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>A scenario's training trials as files, for a user's program: a manifest, and a CSV for each activity of each trial. They last as long as this does.</summary>
internal sealed class TrainingFolder : IDisposable
{
    private const int Decimals = 4;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("emghil-training-");

    public TrainingFolder(TrainingTrials trials)
    {
        try
        {
            string[][] rows = InParallel.Map(trials.Count, index => Write(trials.Play(index), index).ToArray());
            IEnumerable<string> lines = rows.SelectMany(row => row).Prepend(string.Join(',', Manifest.Columns));
            File.WriteAllText(ManifestPath, string.Concat(lines.Select(line => line + "\n")));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string ManifestPath => Path.Combine(_folder.FullName, "manifest.csv");

    public void Dispose()
    {
        try
        {
            _folder.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The program has removed it, or still holds a file. That is no reason to lose the run's result.
        }
    }

    // A program reads these with a plain CSV reader, so a label gets no apostrophe against spreadsheets.
    private static string Cell(string text) =>
        text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    /// <summary>The stretches of whole frames between two samples. A file has no gap, so one with missing samples is split.</summary>
    private static IEnumerable<(int Start, int End)> CleanStretches(RecordedTrial trial, int start, int end)
    {
        int channels = trial.Signal.Channels.Count;
        for (int sample = start; sample <= end; sample++)
        {
            if (sample == end || trial.Frames.AsSpan(sample * channels, channels).Contains(double.NaN))
            {
                yield return (start, sample);
                start = sample + 1;
            }
        }
    }

    private IEnumerable<string> Write(RecordedTrial trial, int index)
    {
        const double ShortestSeconds = 0.1;
        int channels = trial.Signal.Channels.Count;
        int samples = trial.Frames.Length / channels;
        double rateHz = trial.Signal.RateHz;
        int SampleAt(double seconds) => (int)Math.Min(samples, Math.Round(seconds * rateHz));
        int files = 0;
        foreach ((int period, string label) in trial.Timeline.Labels.Index())
        {
            int first = SampleAt(trial.Timeline.StartOf(period));
            int last = SampleAt(trial.Timeline.EndOf(period, samples / rateHz));
            foreach (
                (int start, int end) in CleanStretches(trial, first, last)
                    .Where(part => part.End - part.Start >= ShortestSeconds * rateHz)
            )
            {
                string name = $"{index + 1}_{++files}.csv";
                using var writer = RecordingWriter.Create(
                    Path.Combine(_folder.FullName, name),
                    trial.Signal.Channels,
                    rateHz,
                    new WriteOptions { Decimals = Decimals }
                );
                writer.Write(trial.Frames.AsSpan((start * channels)..(end * channels)));
                writer.Complete();
                yield return $"{name},{Cell(trial.Subject)},{Cell(label)},{Cell(trial.Trial)}";
            }
        }
    }
}
