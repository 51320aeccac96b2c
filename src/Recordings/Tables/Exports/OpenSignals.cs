using System.Text.Json;

namespace EmgHil.Recordings.Tables.Exports;

/// <summary>The text files of PLUX's OpenSignals (biosignalsplux, BITalino): a line of JSON lists each device's columns and sensors.</summary>
internal static class OpenSignals
{
    public static bool Describe(TableLayout table)
    {
        string? json = table.Header.Titles.Find(title =>
            title.StartsWith("# {", StringComparison.Ordinal)
            && title.Contains("sampling rate", StringComparison.Ordinal)
        );
        if (json is null)
        {
            return false;
        }

        try
        {
            // Some versions write Python's quotes.
            using var header = JsonDocument.Parse(
                json.StartsWith("# {'", StringComparison.Ordinal) ? json[2..].Replace('\'', '"') : json[2..]
            );
            int first = 0;
            foreach (
                JsonElement device in header
                    .RootElement.EnumerateObject()
                    .Select(entry => entry.Value)
                    .OrderBy(device =>
                        device.TryGetProperty("position", out JsonElement position) ? position.GetDouble() : 0
                    )
            )
            {
                first += DescribeDevice(table, device, first);
            }

            return true;
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw Problem.In(
                table.Path,
                $"the OpenSignals header is damaged: it must be JSON with each device's 'sampling rate' and 'column'. Export the file again."
            );
        }
    }

    private static int DescribeDevice(TableLayout table, JsonElement device, int first)
    {
        string[] names = Strings(device.GetProperty("column"));
        string[] sensors = device.TryGetProperty("sensor", out JsonElement list) ? Strings(list) : [];
        bool isConverted =
            device.TryGetProperty("convertedValues", out JsonElement converted)
            && converted.ToString() is "1" or "True";
        if (first + names.Length > table.Columns.Length)
        {
            throw Problem.In(
                table.Path,
                $"the OpenSignals header lists more columns than the {table.Columns.Length} that the rows have. Export the file again."
            );
        }

        table.RateHz = ToolExport.Number(device.GetProperty("sampling rate").ToString());
        foreach ((int index, string name) in names.Index())
        {
            // The sensors are the last columns, after the counter and the digital ports.
            Column column = table.Columns[first + index];
            string sensor = sensors.ElementAtOrDefault(index - (names.Length - sensors.Length))?.ToUpperInvariant()
                ?? "";
            column.Head(name);
            bool isElectrode = sensor is ['E', 'M' or 'C' or 'E' or 'O' or 'G', 'G', ..];
            column.StateKind(
                isElectrode
                    || sensor.StartsWith("RAW", StringComparison.Ordinal)
                    || sensor.StartsWith("CUSTOM", StringComparison.Ordinal)
                    || (sensors.Length == 0 && name is ['A', _] or ['C', 'H', ..])
            );
            column.StateUnit(isConverted && isElectrode ? (sensor[1] == 'E' ? "uV" : "mV") : "");
        }

        return names.Length;
    }

    private static string[] Strings(JsonElement list) =>
        [.. list.EnumerateArray().Select(item => Problem.Printable(item.ToString()))];
}
