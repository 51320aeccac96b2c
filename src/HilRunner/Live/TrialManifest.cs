using System.Text;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.Pipeline.Models;
using EmgHil.Recordings;
using EmgHil.Recordings.Text;

namespace EmgHil.HilRunner.Live;

/// <summary>A manifest that only grows. It is read afresh for each trial, since its owner may edit it meanwhile.</summary>
internal sealed class TrialManifest(string path)
{
    private const int LongestName = 64,
        LongestPartOfFileName = 24;

    private readonly Place _place = new(path);

    public string FilePath => path;

    private bool HasHeader => new FileInfo(path) is { Exists: true, Length: > 0 };

    public IReadOnlyList<ManifestEntry> Read() =>
        HasHeader || Directory.Exists(path) ? Manifest.Read(path, mayBeEmpty: true) : [];

    /// <summary>The next trial of a subject and label, with a file name that is free.</summary>
    public ManifestEntry Plan(string? subject, string? label, SignalLayout signal)
    {
        subject = Checked(subject, "subject");
        label = Checked(label, "label");
        IReadOnlyList<ManifestEntry> listed = Read();
        _ = Layout();
        RequireWritable(subject, label);
        if (
            listed is [var first, ..]
            && signal.DifferenceFrom(LayoutOf(first.Path), Path.GetFileName(first.Path)) is { } difference
        )
        {
            throw new InputException(
                _place,
                $"a new trial could not be trained on with the others: {difference} Or start again with another --manifest."
            );
        }

        long trial =
            1L
            + listed
                .Where(entry =>
                    entry.Subject.Equals(subject, StringComparison.OrdinalIgnoreCase)
                    && entry.Label.Equals(label, StringComparison.OrdinalIgnoreCase)
                )
                .Select(entry => int.TryParse(entry.Trial, out int number) ? number : 0)
                .Append(0)
                .Max();
        string stem = Path.Combine(
            Path.GetDirectoryName(path) ?? "",
            $"{ForFileName(subject)}_{ForFileName(label)}_{trial}"
        );
        string file = Enumerable
            .Range(1, int.MaxValue)
            .Select(copy => copy == 1 ? $"{stem}.csv" : $"{stem}_{copy}.csv")
            .First(name => !Path.Exists(name));
        return new ManifestEntry(file, subject, label, $"{trial}", _place);
    }

    /// <summary>Adds a row in the file's own column order, separator and encoding, and takes it off again unless it then reads back.</summary>
    public void Append(ManifestEntry entry)
    {
        (char separator, string[] columns) = Layout();
        string[] cells = [Path.GetFileName(entry.Path), entry.Subject, entry.Label, entry.Trial];
        string row = string.Join(
            separator,
            columns.Select(column =>
                CsvCell.Text(cells.ElementAtOrDefault(Array.IndexOf(Manifest.Columns, column)) ?? "")
            )
        );
        (string old, Encoding encoding) = ReadText();
        string lineEnd =
            old.Contains("\r\n", StringComparison.Ordinal) ? "\r\n"
            : old.Contains('\r') ? "\r"
            : "\n";
        string lead =
            !HasHeader ? string.Join(separator, columns) + lineEnd
            : old.EndsWith(lineEnd[^1]) ? ""
            : lineEnd;
        long length = HasHeader ? new FileInfo(path).Length : 0;
        try
        {
            File.AppendAllBytes(path, encoding.GetBytes(lead + row + lineEnd));
            if (Read() is not [.., var last] || Path.GetFullPath(last.Path) != Path.GetFullPath(entry.Path))
            {
                throw new InputException(
                    _place,
                    "a row that is added to this file does not read back. Save it as CSV in UTF-8."
                );
            }
        }
        catch when (HasHeader && new FileInfo(path).Length > length)
        {
            using FileStream file = File.OpenWrite(path);
            file.SetLength(length);
            throw;
        }
    }

    private static string Checked(string? text, string what) =>
        text?.Trim() is { Length: <= LongestName } name && !Manifest.IsMissing(name) && name == Problem.Printable(name)
            ? name
            : throw new InputException(
                $"The {what} must be one line of 1 to {LongestName} characters, and must not look like a spreadsheet's error, such as #N/A."
            );

    // Safe on every system and in every shell. The manifest holds the text as it was typed.
    private static string ForFileName(string text)
    {
        string[] words = string.Concat(
                text.Select(letter => char.IsAsciiLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : ' ')
            )
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words.Length == 0 ? "x" : string.Concat(string.Join('-', words).Take(LongestPartOfFileName));
    }

    private static SignalLayout LayoutOf(string recording)
    {
        using var reader = Manifest.OpenListed(recording, new ReadOptions());
        return new SignalLayout(reader.RateHz, reader.ChannelNames, reader.Unit.Symbol());
    }

    private (char Separator, string[] Columns) Layout() =>
        !HasHeader ? (',', Manifest.Columns)
        : NamedTable.Layout(path, Manifest.Columns) is { Separator: ',' or ';' or '\t' } layout ? layout
        : throw new InputException(
            _place,
            "rows can only be added to a table with commas, semicolons or tabs between its cells. Save it as CSV."
        );

    private (string Text, Encoding Encoding) ReadText()
    {
        byte[] bytes = HasHeader ? File.ReadAllBytes(path) : [];
        Encoding unmarked = CodePages.Guess(bytes) is { } codePage ? CodePages.Of(codePage) : Encoding.UTF8;
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked);
        return (reader.ReadToEnd(), reader.CurrentEncoding);
    }

    private void RequireWritable(params string[] texts)
    {
        Encoding encoding = ReadText().Encoding;
        if (texts.FirstOrDefault(text => encoding.GetString(encoding.GetBytes(text)) != text) is { } foreign)
        {
            throw new InputException(
                _place,
                $"its encoding, {encoding.WebName}, cannot hold {Problem.Quote(foreign)}. Save the file as CSV in UTF-8, or use other letters."
            );
        }
    }
}
