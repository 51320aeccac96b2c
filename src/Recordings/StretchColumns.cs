using System.Globalization;

namespace EmgHil.Recordings;

/// <summary>The columns or variables that the user named. One that is null is looked for.</summary>
internal sealed record MarkNames(string? Label = null, string? Trial = null, string? Subject = null);

/// <summary>Successive frames with one label, up to the next stretch. What the file does not say is empty.</summary>
/// <param name="FirstFrame">Counted over the whole file, with missing frames.</param>
/// <param name="Label">What was done.</param>
/// <param name="Trial">Which repetition of it.</param>
/// <param name="Subject">By whom.</param>
/// <param name="Session">On which occasion.</param>
internal sealed record FileStretch(long FirstFrame, string Label, string Trial, string Subject, string Session);

/// <summary>The columns that give each frame's label, trial, subject and session, and the stretches that they have marked so far.</summary>
internal sealed class StretchColumns
{
    public const int MostStretches = 100_000;

    // The better first. NinaPro's restimulus is its stimulus moved to where the movement really was.
    private static readonly string[] LabelWords =
    [
        "label",
        "labels",
        "restimulus",
        "stimulus",
        "class",
        "gesture",
        "activity",
        "act",
        "movement",
        "target",
        "category",
        "task",
    ];
    private static readonly string[] TrialWords = ["trial", "rerepetition", "repetition", "rep"];
    private static readonly string[] SubjectWords = ["subject", "participant"];
    private static readonly string[] SessionWords = ["session"];

    private readonly List<FileStretch> _found = [];
    private readonly HashSet<string> _spellings = new(StringComparer.OrdinalIgnoreCase);

    private StretchColumns(FileChannel?[] columns) => Columns = columns;

    /// <summary>The label, trial, subject and session; null for each that the file lacks.</summary>
    public IReadOnlyList<FileChannel?> Columns { get; }

    public FileChannel? Label => Columns[0];

    public FileChannel? Trial => Columns[1];

    public IReadOnlyList<FileStretch> Found => _found;

    /// <summary>Whether there were too many to keep, as when the column is no label after all.</summary>
    public bool HasOverflowed { get; private set; }

    public static bool IsMarkWord(string word) =>
        LabelWords.Contains(word)
        || TrialWords.Contains(word)
        || SubjectWords.Contains(word)
        || SessionWords.Contains(word);

    /// <summary>Finds the columns, and leaves those that the user named out of the channels. Null if there are none.</summary>
    public static StretchColumns? Find(IReadOnlyList<FileChannel> all, string path, ReadOptions options)
    {
        MarkNames names = options.Marks ?? new();
        FileChannel? label = Named(names.Label, "label-column")
            ?? Usual(LabelWords)
            ?? (all.Where(channel => channel.HoldsSteps).ToArray() is [FileChannel only] ? only : null);
        string[] trialWords = label?.Name == "stimulus" ? ["repetition", .. TrialWords] : TrialWords;
        FileChannel?[] columns =
        [
            label,
            Named(names.Trial, "trial-column") ?? Usual(trialWords),
            Named(names.Subject, "subject-column") ?? Usual(SubjectWords),
            Usual(SessionWords),
        ];
        for (int kind = 1; kind < columns.Length; kind++)
        {
            columns[kind] = columns[kind] == label ? null : columns[kind];
        }

        return columns.Any(column => column is not null) ? new StretchColumns(columns) : null;

        FileChannel? Usual(string[] words) =>
            words
                .SelectMany(word =>
                    all.Where(channel =>
                        !channel.IsBiopotential
                        && channel.Unit is null
                        && ChannelNames.Words(channel.Name[(channel.Name.LastIndexOf('.') + 1)..]).Contains(word)
                    )
                )
                .FirstOrDefault();

        FileChannel? Named(string? name, string flag)
        {
            if (name is null)
            {
                return null;
            }

            FileChannel found = all.FirstOrDefault(channel => channel.Name == name)
                ?? all.FirstOrDefault(channel => channel.Heading.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? (
                    int.TryParse(name, CultureInfo.InvariantCulture, out int number)
                        ? all.FirstOrDefault(channel => channel.Index == number - 1)
                        : null
                )
                ?? throw Problem.In(
                    path,
                    $"there is no column or variable {Problem.Quote(name)}. Give {options.Spell(flag)} one of {Problem.List(all.OrderBy(channel => channel.IsBiopotential).Select(channel => channel.Name))}."
                );
            found.LeaveOut($"named by {options.Spell(flag)}");
            return found;
        }
    }

    /// <summary>Takes the cells of <see cref="Columns"/> at a frame where one may have changed.</summary>
    public void Mark(long frame, string[] cells)
    {
        string[] tidy = Array.ConvertAll(cells, Tidy);
        var stretch = new FileStretch(frame, tidy[0], tidy[1], tidy[2], tidy[3]);
        if (_found.Count == 0 || _found[^1] with { FirstFrame = frame } != stretch)
        {
            Add(stretch);
        }
    }

    // 1 and 1.0 are one label, as are Rest and rest, and NaN is none.
    private string Tidy(string written)
    {
        string cell = SignalUnits.Narrow(written);
        if (
            double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        )
        {
            return double.IsNaN(number) ? "" : (number + 0.0).ToString(CultureInfo.InvariantCulture);
        }

        if (cell is "NA" or "N/A" or "#N/A")
        {
            return "";
        }

        if (_spellings.TryGetValue(cell, out string? first))
        {
            return first;
        }

        if (!HasOverflowed)
        {
            _spellings.Add(cell);
        }

        return cell;
    }

    private void Add(FileStretch stretch)
    {
        if (_found.Count == MostStretches)
        {
            HasOverflowed = true;
            _found.RemoveAt(_found.Count - 1);
        }

        _found.Add(stretch);
    }
}
