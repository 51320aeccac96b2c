using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;

namespace EmgHil.PropertyTests.Fuzzing;

/// <summary>Damage that leaves the outer format whole, so that it gets past the library which reads that.</summary>
internal static class NestedDamage
{
    private static readonly string[] JsonValues =
    [
        "null",
        "true",
        "\"\"",
        "\"x\"",
        "\"NaN\"",
        "\"\\u0000\"",
        "[]",
        "{}",
        "[null]",
        "[[]]",
        .. Mutator.EdgeNumbers,
    ];

    public static byte[] DamageJson(this Mutator mutator, string json)
    {
        if (mutator.OneIn(5))
        {
            return mutator.Damage(Encoding.UTF8.GetBytes(json));
        }

        JsonNode root = JsonNode.Parse(json)!;
        do
        {
            Change(mutator, root);
        } while (mutator.OneIn(3));
        return Encoding.UTF8.GetBytes(root.ToJsonString());
    }

    public static void DamageZip(this Mutator mutator, string path)
    {
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Update);
        using Stream part = mutator.Pick(zip.Entries).Open();
        byte[] bytes = new byte[part.Length];
        part.ReadExactly(bytes);
        part.SetLength(0);
        part.Write(mutator.Damage(bytes));
    }

    private static void Change(Mutator mutator, JsonNode parent)
    {
        int count = parent is JsonArray items ? items.Count : parent.AsObject().Count;
        if (count == 0)
        {
            return;
        }

        int index = mutator.Next(count);
        if (parent[index] is JsonArray or JsonObject && !mutator.OneIn(6))
        {
            Change(mutator, parent[index]!);
        }
        else if (!mutator.OneIn(6))
        {
            parent[index] = mutator.OneIn(5)
                ? parent[mutator.Next(count)]?.DeepClone()
                : JsonNode.Parse(mutator.Pick(mutator.OneIn(2) ? JsonValues[..10] : JsonValues));
        }
        else if (parent is JsonObject members)
        {
            members.RemoveAt(index);
        }
        else if (mutator.OneIn(2))
        {
            parent.AsArray().RemoveAt(index);
        }
        else
        {
            parent.AsArray().Add(parent[index]?.DeepClone());
        }
    }
}
