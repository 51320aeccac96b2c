namespace EmgHil.Recordings;

/// <summary>Puts users' text into CSV so that it stays one cell, and stays text in a spreadsheet.</summary>
internal static class CsvCell
{
    /// <summary>The cell for a name or label. Text that a spreadsheet would run as a formula gets a leading apostrophe.</summary>
    public static string Text(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string safe = NeedsGuard(text) ? "'" + text : text;
        return safe.Any(c => c is '"' or ',' or ';' or '\t' or '\r' or '\n')
            ? $"\"{safe.Replace("\"", "\"\"")}\""
            : safe;
    }

    /// <summary>Takes off the apostrophe that <see cref="Text"/> adds.</summary>
    internal static string Unguard(string text) => text.StartsWith('\'') && NeedsGuard(text) ? text[1..] : text;

    private static bool NeedsGuard(string text) =>
        text.AsSpan().TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
