using System.Globalization;
using System.Text.Json;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Models;

/// <summary>A hash of what a JSON object says, not of how it is written: layout, key order, escapes and the spelling of numbers do not count.</summary>
internal static class JsonChecksum
{
    public static string Of(IEnumerable<JsonProperty> members) =>
        Hash(members).ToString("x16", CultureInfo.InvariantCulture);

    private static ulong Hash(JsonElement value) =>
        Combine(
            (ulong)value.ValueKind,
            value.ValueKind switch
            {
                JsonValueKind.Object => Hash(value.EnumerateObject()),
                JsonValueKind.Array => value.EnumerateArray().Aggregate(0UL, (hash, item) => Combine(hash, Hash(item))),
                JsonValueKind.String => Hash(value.GetString()!),

                // Adding 0 turns -0 into 0.
                JsonValueKind.Number => BitConverter.DoubleToUInt64Bits(value.GetDouble() + 0.0),
                _ => 0,
            }
        );

    private static ulong Hash(IEnumerable<JsonProperty> members) =>
        members.Aggregate(0UL, (sum, member) => sum + Combine(Hash(member.Name), Hash(member.Value)));

    private static ulong Hash(string text) => text.Aggregate(0UL, (hash, letter) => Combine(hash, letter));

    private static ulong Combine(ulong hash, ulong next) => SeededRandom.Mix(SeededRandom.Mix(hash + 1) ^ next);
}
