using EmgHil.Pipeline.Classifiers;

namespace EmgHil.Pipeline.Training;

/// <summary>Where a row came from, which decides what may be held out together. The numbers only tell groups apart.</summary>
/// <param name="Recording">Rows of one recording follow each other in time.</param>
/// <param name="Trial">The repetition; recordings of different classes may share it.</param>
/// <param name="Session">The sitting in which the trial was recorded.</param>
/// <param name="Subject">The person.</param>
public readonly record struct RowOrigin(int Recording, int Trial, int Session = 0, int Subject = 0);

/// <summary>Feature rows, each with its class and origin.</summary>
public sealed class LabelledRows
{
    /// <summary>The most features that a row may have.</summary>
    public const int MostColumns = 4096;

    /// <summary>The most classes that can be told apart.</summary>
    public const int MostClasses = 100;

    private readonly ReadOnlyMemory<double>[] _rows;

    /// <summary>Gathers rows without copying their values.</summary>
    /// <param name="rows">Finite features, the same number in each row.</param>
    /// <param name="labels">Each row's class, from 0.</param>
    /// <param name="origins">Each row's origin. Without them, every row counts as a trial of its own.</param>
    public LabelledRows(
        IEnumerable<ReadOnlyMemory<double>> rows,
        IEnumerable<int> labels,
        IEnumerable<RowOrigin>? origins = null
    )
    {
        _rows = [.. rows];
        Labels = [.. labels];
        Origins = [.. origins ?? Enumerable.Range(0, Count).Select(row => new RowOrigin(row, row))];
        Require.That(Count > 0, "there are no rows to learn from.");
        Require.That(Labels.Length == Count && Origins.Length == Count, "every row needs one label and one origin.");
        Require.That(
            Width is > 0 and <= MostColumns,
            $"a row has {Width} features; 1 to {MostColumns} are supported. Use other features or fewer channels."
        );
        Require.That(
            Array.TrueForAll(_rows, row => row.Length == Width),
            "all rows must have the same number of features."
        );
        Require.That(
            Array.TrueForAll(_rows, row => Require.AllFinite(row.Span)),
            "a feature is NaN or infinite. Check the recording's scale."
        );
        Require.That(
            Array.TrueForAll(Labels, label => label is >= 0 and < MostClasses),
            $"at most {MostClasses} classes are supported, numbered from 0."
        );
        ClassCount = Labels.Max() + 1;
    }

    private LabelledRows(ReadOnlyMemory<double>[] rows, int[] labels, RowOrigin[] origins, int classCount)
    {
        _rows = rows;
        Labels = labels;
        Origins = origins;
        ClassCount = classCount;
    }

    internal delegate void RowMap(ReadOnlySpan<double> row, Span<double> mapped);

    /// <summary>The number of rows.</summary>
    public int Count => _rows.Length;

    /// <summary>The number of features in a row.</summary>
    public int Width => _rows[0].Length;

    /// <summary>One more than the largest label.</summary>
    public int ClassCount { get; }

    internal int[] Labels { get; }

    internal RowOrigin[] Origins { get; }

    /// <summary>A row's features.</summary>
    public ReadOnlySpan<double> this[int row] => _rows[row].Span;

    /// <summary>The rows that come from some subjects, sessions or trials.</summary>
    public LabelledRows Where(Func<RowOrigin, bool> wanted) => Subset(IndicesOf(row => wanted(Origins[row])));

    internal int[] IndicesOf(Func<int, bool> wanted) => [.. Enumerable.Range(0, Count).Where(wanted)];

    internal int[][] IndicesByClass() =>
        [.. Enumerable.Range(0, ClassCount).Select(label => IndicesOf(row => Labels[row] == label))];

    internal LabelledRows Subset(int[] rows)
    {
        Require.That(rows.Length > 0, "there are no rows to learn from.");
        return new(Pick(_rows, rows), Pick(Labels, rows), Pick(Origins, rows), ClassCount);
    }

    internal LabelledRows WithLabels(int[] labels, int classCount) => new(_rows, labels, Origins, classCount);

    internal LabelledRows WithColumns(int[] columns) => Map(columns.Length, (row, kept) =>
        {
            for (int i = 0; i < columns.Length; i++)
            {
                kept[i] = row[columns[i]];
            }
        });

    internal LabelledRows Map(int width, RowMap map)
    {
        double[] values = GC.AllocateUninitializedArray<double>(CellCount(width));
        var rows = new ReadOnlyMemory<double>[Count];
        for (int row = 0; row < Count; row++)
        {
            map(this[row], values.AsSpan(row * width, width));
            rows[row] = values.AsMemory(row * width, width);
        }

        return new(rows, Labels, Origins, ClassCount);
    }

    /// <summary>All rows one after another, in single precision.</summary>
    internal float[] ToPoints()
    {
        float[] points = new float[CellCount(Width)];
        for (int row = 0; row < Count; row++)
        {
            Kernels.Narrow(this[row], points.AsSpan(row * Width, Width));
        }

        return points;
    }

    private int CellCount(int width)
    {
        Require.That(
            (long)Count * width <= Array.MaxLength,
            "there are too many windows to train on at once. Use a longer step or fewer features."
        );
        return Count * width;
    }

    private static T[] Pick<T>(T[] items, int[] indices)
    {
        var picked = new T[indices.Length];
        for (int i = 0; i < picked.Length; i++)
        {
            picked[i] = items[indices[i]];
        }

        return picked;
    }
}
