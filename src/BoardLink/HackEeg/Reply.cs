using System.Globalization;
using System.Text.Json;

namespace EmgHil.BoardLink.HackEeg;

/// <summary>A HackEEG reply: <c>200 Ok</c>, or its JSON form.</summary>
internal sealed record Reply(int Code, string Text, JsonElement Data = default)
{
    /// <summary>Null for any other line, such as a banner or a sample.</summary>
    public static Reply? Parse(string line)
    {
        if (
            line is [_, _, _, ' ', ..]
            && int.TryParse(line.AsSpan(0, 3), NumberStyles.None, CultureInfo.InvariantCulture, out int code)
        )
        {
            return new Reply(code, line[4..]);
        }

        try
        {
            JsonElement json = line.StartsWith('{') ? ParseWhole(line) : default;
            return
                json.ValueKind == JsonValueKind.Object
                && Member("STATUS_CODE") is { ValueKind: JsonValueKind.Number } status
                && status.TryGetInt32(out code)
                ? new Reply(code, Member("STATUS_TEXT").ToString(), Member("DATA"))
                : null;

            JsonElement Member(string name) => json.TryGetProperty(name, out JsonElement member) ? member : default;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    // Parsing leaves escapes unchecked, and a bad one would throw wherever its string is first read. Writing reads them all.
    private static JsonElement ParseWhole(string line)
    {
        JsonElement json = JsonElement.Parse(line);
        using var nowhere = new Utf8JsonWriter(Stream.Null);
        json.WriteTo(nowhere);
        return json;
    }
}
