using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;
using EmgHil.Pipeline.Training;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>The successive windows of one activity in one trial.</summary>
internal sealed record Stretch(string Subject, string Session, string Trial, string Label, List<double[]> Rows);

/// <summary>Feature rows to learn from, with the names of what their numbers stand for.</summary>
/// <param name="Place">Where they come from, for messages.</param>
/// <param name="Signal">The layout that all their recordings share.</param>
/// <param name="Columns">What each feature is.</param>
/// <param name="Labels">The classes, in alphabetical order.</param>
/// <param name="Subjects">The subjects, in the order in which they appear.</param>
/// <param name="Rows">The rows of all subjects.</param>
internal sealed record LabelledWindows(
    Place Place,
    SignalLayout Signal,
    IReadOnlyList<FeatureColumn> Columns,
    string[] Labels,
    string[] Subjects,
    LabelledRows Rows
)
{
    /// <summary>Reads a manifest's recordings, on all cores.</summary>
    public static LabelledWindows Read(
        IReadOnlyList<ManifestEntry> entries,
        RecordingPipeline pipeline,
        ReadOptions options,
        IProgress<double>? progress,
        IReadOnlyList<Word>? subjectsInside = null
    )
    {
        var meter = new WorkMeter(progress, entries.Count);
        LabelledRecording[] files = InParallel.Map(entries, entry =>
        {
            var file = LabelledRecording.Read(entry, pipeline, options with { IsFirstOfItsKind = entry == entries[0] });
            meter.Add(1);
            return file;
        });
        WindowTable[] tables = Array.ConvertAll(files, file => file.Table);
        SignalLayout[] layouts = Array.ConvertAll(tables, table => new SignalLayout(
            table.RateHz,
            table.ChannelNames,
            table.Unit.Symbol()
        ));
        foreach ((ManifestEntry entry, SignalLayout layout) in entries.Zip(layouts))
        {
            if (layout.DifferenceFrom(layouts[0], entries[0].Path) is { } difference)
            {
                throw new InputException(
                    entry.Place,
                    $"{entry.Path} does not go with the first recording: {difference}"
                );
            }
        }

        pipeline.Finish();
        Stretch[] stretches = [.. files.SelectMany(file => file.Stretches)];
        if (options.Marks is not null)
        {
            stretches =
            [
                .. TrainingInput.OfSubjects(
                    LabelledRecording.Complete(stretches),
                    stretch => stretch.Subject,
                    subjectsInside
                ),
            ];
        }

        if (stretches.Length == 0)
        {
            throw new InputException(
                entries[0].Place,
                "the column of labels is empty. Name another with --label-column."
            );
        }

        return Of(new Place(entries[0].Place.File), layouts[0], tables[0].Columns, stretches);
    }

    public static LabelledWindows Of(
        Place place,
        SignalLayout signal,
        IReadOnlyList<FeatureColumn> columns,
        IReadOnlyList<Stretch> stretches
    )
    {
        string[] labels = [.. stretches.Select(s => s.Label).Distinct().Order(StringComparer.Ordinal)],
            subjects = [.. stretches.Select(s => s.Subject).Distinct()];
        string[] sessions = [.. stretches.Select(s => s.Session).Distinct()],
            trials = [.. stretches.Select(s => s.Trial).Distinct()];
        if (
            stretches.GroupBy(s => (s.Subject, s.Label)).FirstOrDefault(group => group.All(s => s.Rows.Count == 0)) is
            { } empty
        )
        {
            throw new InputException(
                place,
                $"'{empty.Key.Label}' of subject {empty.Key.Subject} has no usable window: each is too short, invalid or idle. Use a shorter window, or lower the onset level."
            );
        }

        RowOrigin OriginOf(Stretch s, int index) =>
            new(
                index,
                Array.IndexOf(trials, s.Trial),
                Array.IndexOf(sessions, s.Session),
                Array.IndexOf(subjects, s.Subject)
            );
        return new(
            place,
            signal,
            columns,
            labels,
            subjects,
            Explained.At(place, () =>
                new LabelledRows(
                    stretches.SelectMany(s => s.Rows).Select(row => new ReadOnlyMemory<double>(row)),
                    stretches.SelectMany(s => Enumerable.Repeat(Array.IndexOf(labels, s.Label), s.Rows.Count)),
                    stretches.SelectMany((s, index) => Enumerable.Repeat(OriginOf(s, index), s.Rows.Count))
                )
            )
        );
    }

    public LabelledRows RowsOf(int subject) =>
        Subjects.Length == 1 ? Rows : Rows.Where(origin => origin.Subject == subject);

    /// <summary>Only some of the features.</summary>
    public LabelledWindows Keeping(Func<FeatureColumn, bool> wanted)
    {
        int[] kept = [.. Enumerable.Range(0, Columns.Count).Where(column => wanted(Columns[column]))];
        return kept.Length == Columns.Count
            ? this
            : this with
            {
                Columns = Array.ConvertAll(kept, column => Columns[column]),
                Rows = Rows.WithColumns(kept),
            };
    }

    /// <summary>Only the windows of some labels.</summary>
    public LabelledWindows KeepingLabels(string[] kept)
    {
        int[] renumbered = Array.ConvertAll(Labels, label => Array.IndexOf(kept, label));
        LabelledRows rows = Rows.Subset(Rows.IndicesOf(row => renumbered[Rows.Labels[row]] >= 0));
        return this with
        {
            Labels = kept,
            Rows = rows.WithLabels(Array.ConvertAll(rows.Labels, label => renumbered[label]), kept.Length),
        };
    }

    /// <summary>The same windows as one subject's, so that one classifier learns from everyone.</summary>
    public LabelledWindows Pooled() => this with { Subjects = ["all"] };

    /// <summary>Deals each subject's labels out to its recordings at random, which leaves nothing to learn.</summary>
    public LabelledWindows WithShuffledLabels(long seed)
    {
        int[] labels = new int[Rows.Count];
        foreach (
            IGrouping<int, int> subject in Enumerable.Range(0, Rows.Count).GroupBy(row => Rows.Origins[row].Subject)
        )
        {
            int[][] recordings =
            [
                .. subject.GroupBy(row => Rows.Origins[row].Recording).Select(rows => rows.ToArray()),
            ];
            int[] dealt = Array.ConvertAll(recordings, rows => Rows.Labels[rows[0]]);
            new SeededRandom(seed, subject.Key).Shuffle<int>(dealt);
            foreach ((int[] rows, int label) in recordings.Zip(dealt))
            {
                Array.ForEach(rows, row => labels[row] = label);
            }
        }

        return this with
        {
            Rows = Rows.WithLabels(labels, Rows.ClassCount),
        };
    }

    public PipelineModel Train(PipelineSection pipeline, long seed) =>
        new(
            Signal,
            pipeline.ToSettings(),
            Explained.At(Place, () => TrainedClassifier.Train(Rows, pipeline.ToClassifierSettings(seed))),
            Labels,
            pipeline.Vote
        );
}
