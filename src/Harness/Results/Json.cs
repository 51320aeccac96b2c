using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace EmgHil.Harness.Results;

/// <summary>Builds the JSON that <c>--json</c> prints.</summary>
internal static class Json
{
    /// <summary>JSON has no NaN or infinity, so those become null.</summary>
    public static JsonNode? Figure(double value) => double.IsFinite(value) ? value : null;

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) =>
        new([.. items.Select(convert)]);

    public static void Print(JsonNode root, TextWriter output)
    {
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true }))
        {
            root.WriteTo(writer);
        }

        output.WriteLine(Encoding.UTF8.GetString(bytes.ToArray()));
    }
}
