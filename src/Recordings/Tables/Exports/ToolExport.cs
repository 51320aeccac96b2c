using System.Globalization;
using System.Text.RegularExpressions;

namespace EmgHil.Recordings.Tables.Exports;

/// <summary>Reads what acquisition programs write above their tables. Each method leaves the table alone unless it is that program's.</summary>
internal static partial class ToolExport
{
    private const int LongestTitle = 1000;

    public static void Describe(TableLayout table)
    {
        string[] titles = [.. table.Header.Titles.Select(title => title.Length > LongestTitle ? "" : title)];
        if (
            !OpenSignals.Describe(table)
            && !Delsys.Describe(table, titles)
            && !DescribeVicon(table, titles)
            && !Cortex.Describe(table, titles)
            && !LabView.Describe(table, titles)
        )
        {
            DescribeKeysAndValues(table, titles);
            DescribeOpenBci(table, titles);
            DescribeBiometrics(table, titles);
        }

        foreach (Column column in table.Columns.Take(table.Header.Rates.Length))
        {
            column.RateHz = Number(table.Header.Rates[column.Index].Replace("Hz", "")) ?? column.RateHz;
        }
    }

    /// <summary>A positive number, with either decimal mark.</summary>
    public static double? Number(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && value > 0
        && double.IsFinite(value)
            ? value
            : null;

    // "Sampling Rate (Hz):= 1000" (BioSPPy), "Sample Rate = 250 Hz" (OpenBCI), "Frequency,1500" (Noraxon), "Volts Data" (TI), and their like.
    private static void DescribeKeysAndValues(TableLayout table, string[] titles)
    {
        Column[] channels = [.. table.Columns.Where(column => column.Role == Role.Channel)];
        string unit = "";
        foreach (string title in titles)
        {
            if (Rate().Match(title) is { Success: true } rate)
            {
                // 1,000 Hz is a thousand.
                string digits =
                    rate.Groups["number"].Value is [_, ',', _, _, _] or [_, _, ',', _, _, _]
                    && !rate.Groups["kilo"].Success
                        ? rate.Groups["number"].Value.Replace(",", "")
                        : rate.Groups["number"].Value;
                table.RateHz ??= Number(digits) * (rate.Groups["kilo"].Success ? 1000 : 1);
            }
            else if (Labels().Match(title) is { Success: true } labels && table.Header.Names.Length == 0)
            {
                string[] names = labels
                    .Groups[1]
                    .Value.Split(['\t', ','], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
                foreach (Column column in names.Length == table.Columns.Length ? table.Columns : [])
                {
                    column.Head(Problem.Printable(names[column.Index]));
                }
            }
            else if (
                Unit().Match(title) is { Success: true } stated
                && ChannelNames.IsUnit(stated.Groups["unit"].Value)
            )
            {
                unit = stated.Groups["unit"].Value;
            }
        }

        foreach (
            Column column in channels.Where(column =>
                column is { Unit: null, IsBiopotential: true, Sample.Count: > 0 }
                && ChannelNames.SecondsPer(unit) is null
            )
        )
        {
            column.StateUnit(unit);
        }
    }

    private static void DescribeOpenBci(TableLayout table, string[] titles)
    {
        if (!titles[0].StartsWith("%OpenBCI", StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        // Before version 5 the columns had no names: an index, 4, 8 or 16 channels, up to three auxiliary values, then clocks.
        int values = table.Columns.Skip(1).TakeWhile(column => column.Notation != Notation.Clock).Count();
        double count = titles
            .Select(title => Number(ChannelCount().Match(title).Groups[1].Value))
            .FirstOrDefault(number => number is not null)
            ?? (
                values >= 16 ? 16
                : values >= 8 ? 8
                : Math.Min(values, 4)
            );
        bool saysExg = table.Columns.Any(column => column.Name.StartsWith("EXG", StringComparison.OrdinalIgnoreCase));
        table.Columns[0].Role = Role.Counter;
        table.IsRagged = table.Header.Names.Length == 0;
        foreach (Column column in table.Columns.Skip(1))
        {
            column.StateKind(
                saysExg ? column.Name.StartsWith("EXG", StringComparison.OrdinalIgnoreCase) : column.Index <= count
            );
            column.StateUnit(column.IsBiopotential ? "uV" : "");
        }
    }

    // A line for each column: "Channel 1: 'RF', 7300 values, engineering units: mV, no filters." Slower channels are resampled to the fastest.
    private static void DescribeBiometrics(TableLayout table, string[] titles)
    {
        string[] lines = [.. titles.Where(title => BiometricsChannel().IsMatch(title))];
        if (lines.Length == 0)
        {
            return;
        }

        foreach (Column column in table.Columns)
        {
            // Any further columns are the digital inputs.
            Match line = BiometricsChannel().Match(lines.ElementAtOrDefault(column.Index) ?? "");
            column.Head(Problem.Printable(line.Groups["name"].Value.Trim()), line.Groups["unit"].Value.Trim());
            if (!line.Success)
            {
                column.LeaveOut("a digital input");
            }

            table.RateHz = Number(Resampled().Match(lines.ElementAtOrDefault(column.Index) ?? "").Groups[1].Value)
                ?? table.RateHz;
        }
    }

    // "Devices", the rate, the device above its first column, the names, the units. Other sections may come before and after.
    private static bool DescribeVicon(TableLayout table, string[] titles)
    {
        int section = Array.FindLastIndex(titles, title =>
            title.Equals("Devices", StringComparison.OrdinalIgnoreCase) || title is "Trajectories" or "Model Outputs"
        );
        if (section < 0 || section + 2 >= titles.Length || Number(titles[section + 1]) is not { } rate)
        {
            return false;
        }

        table.RateHz = rate;
        table.HasSections = true;
        string[] devices = table.Header.CellsOfTitle(section + 2);
        string device = "";
        foreach (Column column in table.Columns)
        {
            device = devices.ElementAtOrDefault(column.Index) is { Length: > 0 } next ? next : device;
            if (ChannelNames.IsOtherSensor(device))
            {
                column.LeaveOut($"of the device {Problem.Quote(device)}");
            }
        }

        return true;
    }

    [GeneratedRegex(
        """^\W*(?:\w+ )?(?:sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)|samples per second|data ?rate|^\W*(?:fs|srate|rate|frequency))[ _]?(?:[(\[]?(?:(?<kilo>k)?hz|sps)[)\]]?)?[\s:=,;"]+(?<number>\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)\s*(?<kilo>k(?=hz|sps))?""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Rate();

    [GeneratedRegex(@"^\W*labels\s*:=?(.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Labels();

    [GeneratedRegex(
        """^\W*(?:units?[\s:=,;"]+(?<unit>[^\s,;"]+)(?:\s+\k<unit>)*|(?<unit>volts) data)\W*$""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();

    [GeneratedRegex(@"number of channels\s*=\s*(\d+)", RegexOptions.IgnoreCase)]
    private static partial Regex ChannelCount();

    [GeneratedRegex(@"^Channel \w+: '(?<name>.*)',.* units: (?<unit>[^,]*)", RegexOptions.IgnoreCase)]
    private static partial Regex BiometricsChannel();

    [GeneratedRegex(@"([\d.]+) samples per second", RegexOptions.IgnoreCase)]
    private static partial Regex Resampled();
}
