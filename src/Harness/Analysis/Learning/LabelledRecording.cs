using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>The windows of one file, by stretch. A file that has a column of labels is filtered as one signal for as long as its time runs on.</summary>
/// <param name="Table">The layout of its signal and features.</param>
/// <param name="Stretches">A trial that the file does not give is empty.</param>
internal sealed record LabelledRecording(WindowTable Table, IReadOnlyList<Stretch> Stretches)
{
    private const string NoTrial = "0";

    public static LabelledRecording Read(ManifestEntry entry, RecordingPipeline pipeline, ReadOptions options)
    {
        using RecordingReader reader = Manifest.OpenListed(entry.Path, options);
        if (options.Marks is null)
        {
            WindowTable whole = pipeline.ReadTable(entry.Path, reader);
            return new(whole, [new Stretch(entry.Subject, entry.Session, entry.Trial, entry.Label, whole.Rows)]);
        }

        if (reader.Source.Stretches?.Label is null && ActivityMarks.Read(reader) is [_, ..] activities)
        {
            return OfActivities(entry, pipeline, reader, activities);
        }

        StretchColumns marks = MarksOf(reader, entry, options);
        var rows = new Dictionary<int, List<double[]>>();
        long windowSamples = (long)Math.Round(pipeline.Settings.WindowSeconds * reader.RateHz);
        WindowTable table;
        int stretch = 0;
        do
        {
            long partStart = stretch == 0 ? 0 : marks.Found[stretch].FirstFrame;
            table = pipeline.ReadTable(entry.Path, reader);
            foreach ((long start, double[] row) in table.StartSamples.Zip(table.Rows))
            {
                while (EndOf(stretch) <= partStart + start)
                {
                    stretch++;
                }

                if (partStart + start + windowSamples <= EndOf(stretch))
                {
                    rows.TryAdd(stretch, []);
                    rows[stretch].Add(row);
                }
            }

            // Reading stops once it has seen the first row of the next part.
            stretch = marks.Found.Count - 1;
        } while (!marks.HasOverflowed && reader.Source.StartNextPart());

        if (marks.HasOverflowed)
        {
            throw new InputException(
                new Place(entry.Path),
                $"its labels change over {StretchColumns.MostStretches} times. Is {Problem.Quote(marks.Label!.Name)} the right --label-column?"
            );
        }

        return new(
            table,
            [
                .. marks
                    .Found.Select(
                        (found, index) =>
                            new Stretch(
                                entry.Subject.Length > 0 ? entry.Subject : found.Subject,
                                entry.Session.Length > 0 ? entry.Session : found.Session,
                                found.Trial,
                                found.Label,
                                rows.GetValueOrDefault(index) ?? []
                            )
                    )
                    .Where(found => found.Label.Length > 0)
                    .Select(found => found.Subject.Length > 0 ? found : found with { Subject = "1" }),
            ]
        );

        long EndOf(int index) => index + 1 < marks.Found.Count ? marks.Found[index + 1].FirstFrame : long.MaxValue;
    }

    /// <summary>Gives a trial to each stretch that has none, and spells each label as it was first.</summary>
    public static Stretch[] Complete(IEnumerable<Stretch> stretches)
    {
        var spellings = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        Stretch[] all = [.. stretches];
        var returns = new Dictionary<(string Subject, string Label), int>();
        for (int i = 0; i < all.Length; i++)
        {
            spellings.TryAdd(all[i].Label, all[i].Label);
            all[i] = all[i] with { Label = spellings[all[i].Label] };
            if (all[i].Trial.Length == 0 && all[i].Rows.Count > 0)
            {
                (string, string) key = (all[i].Subject, all[i].Label);
                returns[key] = returns.GetValueOrDefault(key) + 1;
                all[i] = all[i] with { Trial = $"{returns[key]}" };
            }
        }

        ShareOutRests(all);
        return all;
    }

    // A capture has its labels in its events.
    private static LabelledRecording OfActivities(
        ManifestEntry entry,
        RecordingPipeline pipeline,
        RecordingReader reader,
        (string Label, long StartSample, long EndSample)[] activities
    )
    {
        WindowTable table = pipeline.ReadTable(entry.Path, reader);
        long windowSamples = (long)Math.Round(pipeline.Settings.WindowSeconds * reader.RateHz);
        int WindowsBefore(long sample) => table.StartSamples.BinarySearch(sample) is var at && at >= 0 ? at : ~at;
        return new(
            table,
            [
                .. from activity in activities
                let first = WindowsBefore(activity.StartSample)
                let end = Math.Max(first, WindowsBefore(activity.EndSample - windowSamples + 1))
                let subject = entry.Subject.Length > 0 ? entry.Subject : "1"
                select new Stretch(subject, entry.Session, Trial: "", activity.Label, table.Rows[first..end]),
            ]
        );
    }

    // NinaPro gives every rest the repetition 0. Held out together, they would leave no rest to learn from, so each goes with the movement before it.
    private static void ShareOutRests(Stretch[] all)
    {
        string[] labels =
        [
            .. all.Where(stretch => stretch.Trial == NoTrial).Select(stretch => stretch.Label).Distinct(),
        ];
        if (labels is not [string rest] || all.Any(stretch => stretch.Label == rest && stretch.Trial != NoTrial))
        {
            return;
        }

        string trial = Array.Find(all, stretch => stretch.Label != rest)?.Trial ?? NoTrial;
        for (int i = 0; i < all.Length; i++)
        {
            trial = all[i].Label == rest ? trial : all[i].Trial;
            all[i] = all[i] with { Trial = trial };
        }
    }

    private static StretchColumns MarksOf(RecordingReader reader, ManifestEntry entry, ReadOptions options)
    {
        if (reader.Source.Stretches is not { Label: { } label } marks)
        {
            throw new InputException(
                new Place(entry.Path),
                "this is a recording, and no column of it is named as labels. Name one with --label-column, or give a manifest, whose first row is file,subject,label,trial."
            );
        }

        if (options.IsFirstOfItsKind && options.Marks is { Label: null } or { Trial: null })
        {
            string trials = marks.Trial is { } trial
                ? $"trials from {Problem.Quote(trial.Name)}"
                : "each return of a label for another trial";
            options.Tell(
                entry.Path,
                $"took labels from {Problem.Quote(label.Name)}, and {trials}. --label-column and --trial-column choose others."
            );
        }

        return marks;
    }
}
