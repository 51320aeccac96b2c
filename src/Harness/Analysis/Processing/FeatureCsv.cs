using System.Text;
using EmgHil.Pipeline;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Processing;

/// <summary>Writes windows as CSV, <c>start_s,channel_FEATURE,...</c>, with an empty cell for each invalid value. Without a format, numbers round-trip.</summary>
internal sealed class FeatureCsv(
    TextWriter output,
    IReadOnlyList<FeatureColumn> columns,
    double rateHz,
    string? numberFormat = null
)
{
    public const string StartColumn = "start_s";

    // The console flushes at every write.
    private const int CharactersAtOnce = 1 << 15;

    private readonly StringBuilder _pending = new(Heading(columns) + "\n", 2 * CharactersAtOnce);

    public static string Heading(IEnumerable<FeatureColumn> columns) =>
        string.Join(',', columns.Select(column => CsvCell.Text(column.Name)).Prepend(StartColumn));

    public void Write(FeatureWindow window)
    {
        _pending.Append(window.StartSample / rateHz);
        Span<char> digits = stackalloc char[32];
        foreach (double value in window.Row)
        {
            _pending.Append(',');
            if (!double.IsNaN(value))
            {
                // Adding 0 turns -0 into 0.
                (value + 0).TryFormat(digits, out int length, numberFormat);
                _pending.Append(digits[..length]);
            }
        }

        if (_pending.Append('\n').Length >= CharactersAtOnce)
        {
            Flush();
        }
    }

    public void Flush()
    {
        output.Write(_pending);
        _pending.Clear();
    }
}
