using System.Text.RegularExpressions;

namespace EmgHil.Recordings.Tables.Exports;

/// <summary>The exports of EMGworks and Trigno Discover, in which each channel has its own rate and may have its own time column.</summary>
internal static partial class Delsys
{
    public static bool Describe(TableLayout table, string[] titles) =>
        DescribeEmgWorks(table, titles) || DescribeDiscover(table, titles);

    private static bool DescribeEmgWorks(TableLayout table, string[] titles)
    {
        Match[] labels = [.. titles.Select(title => Label().Match(title)).Where(label => label.Success)];
        Column[] channels = [.. table.Columns.Where(column => column.Role != Role.Time)];
        foreach ((int index, Column column) in channels.Index())
        {
            Match? label =
                labels.Length == channels.Length
                    ? labels[index]
                    : Array.Find(labels, line => line.Groups["name"].Value == column.Heading);
            if (label is not null)
            {
                column.Head(Problem.Printable(label.Groups["name"].Value), label.Groups["unit"].Value);
                column.RateHz = ToolExport.Number(label.Groups["rate"].Value);
            }
        }

        return labels.Length > 0;
    }

    // Every sensor calls its channel "EMG 1". The sensor's own name stands over its first column, a row above "sensor mode: 65".
    private static bool DescribeDiscover(TableLayout table, string[] titles)
    {
        int modes = table.Header.Titles.FindIndex(title =>
            title.StartsWith("sensor mode", StringComparison.OrdinalIgnoreCase)
        );
        if (modes < 1 || !titles[0].Contains("Trigno", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        // Markers are listed to the right of the samples.
        table.IsRagged = true;
        string[] sensors = table.Header.CellsOfTitle(modes - 1);
        string sensor = "";
        foreach (Column column in table.Columns)
        {
            sensor = sensors.ElementAtOrDefault(column.Index) is { Length: > 0 } next
                ? Serial().Replace(next, "")
                : sensor;
            column.Name = $"{sensor}: {column.Name}";
        }

        return true;
    }

    [GeneratedRegex(
        @"^Label: (?<name>.*?) Sampling frequency: (?<rate>\S+) .*? Unit: (?<unit>.*?) ?Domain Unit",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();

    [GeneratedRegex(@" \(\d+\)$")]
    private static partial Regex Serial();
}
