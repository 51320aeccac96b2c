using System.Globalization;
using System.Text.RegularExpressions;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.Recordings;

namespace EmgHil.Harness.Runs.Goldens;

/// <summary>What, besides the scenario's keys, decided a golden's values. It is the file's first line.</summary>
internal sealed record GoldenOrigin(int SignalModel, long Seed)
{
    public override string ToString() =>
        $"# emghil golden version={GoldenFile.CurrentVersion} signal_model={SignalModel} seed={Seed}";
}

/// <summary>Reads a golden: the line of its <see cref="GoldenOrigin"/>, then a table as <see cref="FeatureCsv"/> writes it.</summary>
internal sealed partial class GoldenFile
{
    public const int CurrentVersion = 1;
    public const int MostBytes = 64 << 20;

    /// <summary>Nine digits: processors and maths libraries differ well below that, and so leave no trace in a diff.</summary>
    public const string NumberFormat = "G9";

    private const string Restore = "Restore the file, or write it again with emghil run --approve.";

    private readonly string _path;
    private readonly string _text;
    private int _next;
    private long _line;

    public GoldenFile(string path)
    {
        _path = path;
        _text = TextFile.Read(path, MostBytes);
        Match first = FirstLine().Match(NextLine().ToString());
        if (!first.Success)
        {
            throw new InputException(
                Place,
                "this is not a golden: it does not start with '# emghil golden'. Name another file."
            );
        }

        if (first.Groups["version"].Value != $"{CurrentVersion}")
        {
            throw new InputException(
                Place,
                $"this golden has format version {first.Groups["version"]}, and this emghil reads {CurrentVersion}. Update emghil."
            );
        }

        Origin =
            int.TryParse(first.Groups["model"].ValueSpan, out int model)
            && long.TryParse(first.Groups["seed"].ValueSpan, out long seed)
                ? new GoldenOrigin(model, seed)
                : throw new InputException(Place, $"this line has lost its signal_model or seed. {Restore}");
        Heading = NextLine().TrimEnd(',').ToString();
        if (!Heading.StartsWith(FeatureCsv.StartColumn + ",", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                Place,
                $"this line should name the columns, from {FeatureCsv.StartColumn} on, with commas between them. {Restore}"
            );
        }
    }

    public GoldenOrigin Origin { get; }

    public string Heading { get; }

    /// <summary>The line last read.</summary>
    public Place Place => new(_path, _line);

    /// <summary>Whether a file is a golden, however damaged, or is empty, so that nothing else is lost by approving over it.</summary>
    public static bool MayBeReplaced(string path) =>
        !File.Exists(path)
        || TextFile.Read(path, MostBytes) is var text && (text.Length == 0 || AnyFirstLine().IsMatch(text));

    /// <summary>A value as the file would hold it.</summary>
    public static double Rounded(double value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, NumberFormat, CultureInfo.InvariantCulture);
        return double.Parse(digits[..length], CultureInfo.InvariantCulture);
    }

    /// <summary>Reads the next row, its start time first and NaN for an empty cell. False at the end.</summary>
    public bool TryRead(Span<double> cells)
    {
        ReadOnlySpan<char> line = NextLine();
        if (line.IsEmpty)
        {
            return false;
        }

        int count = 0;
        foreach (Range range in line.Split(','))
        {
            ReadOnlySpan<char> cell = line[range].Trim().Trim('"');
            double value = double.NaN;
            if (
                !cell.IsEmpty
                && !(
                    double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                    && double.IsFinite(value)
                )
            )
            {
                throw new InputException(Place, $"'{cell[..Math.Min(cell.Length, 40)]}' is not a number. {Restore}");
            }

            if (count < cells.Length)
            {
                cells[count++] = value;
            }
            else if (!cell.IsEmpty)
            {
                throw new InputException(Place, $"this row has more cells than the {cells.Length} columns. {Restore}");
            }
        }

        return count == cells.Length
            ? true
            : throw new InputException(Place, $"this row has {count} cells for {cells.Length} columns. {Restore}");
    }

    [GeneratedRegex(
        @"^""?# emghil golden version=(?<version>\d{1,9})(?: signal_model=(?<model>\d+) seed=(?<seed>-?\d+))?",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex FirstLine();

    // A merge conflict puts its marker above the first line.
    [GeneratedRegex(@"^""?# emghil golden ", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex AnyFirstLine();

    // The next line that holds anything; empty at the end.
    private ReadOnlySpan<char> NextLine()
    {
        while (_next < _text.Length)
        {
            int end = _text.IndexOf('\n', _next) is >= 0 and int found ? found : _text.Length;
            ReadOnlySpan<char> line = _text.AsSpan(_next..end).Trim();
            _next = end + 1;
            _line = _line + 1;
            if (line.ContainsAnyExcept(','))
            {
                return line;
            }
        }

        return [];
    }
}
