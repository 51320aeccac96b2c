using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Scenarios.Reference;

/// <summary>The JSON Schema of scenario files, made from the same declarations that read them.</summary>
internal sealed class ScenarioSchema
{
    public const string FileName = "scenario.schema.json";

    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly JsonObject _sections = [];

    public static string Text()
    {
        var schema = new ScenarioSchema();
        JsonObject root = schema.MapOf(typeof(ScenarioSection));
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "An emghil scenario");
        root["definitions"] = schema._sections;
        return root.ToJsonString(Readable) + "\n";
    }

    private static JsonArray ArrayOf(params IEnumerable<string> texts) =>
        [.. texts.Select(text => JsonValue.Create(text))];

    private static JsonObject AnyOf(params JsonNode[] choices) => new() { ["anyOf"] = new JsonArray(choices) };

    private static JsonObject Described(JsonObject schema, string help)
    {
        // Draft 7 ignores whatever stands beside a $ref.
        JsonObject described = schema.ContainsKey("$ref") ? AnyOf(schema) : schema;
        described.Insert(0, "description", help);
        return described;
    }

    private static JsonObject ScalarOf(Type type, SectionKey key)
    {
        if ((type.IsEnum ? SectionKey.NamesOf(type) : key.Choices) is { } choices)
        {
            return new() { ["enum"] = ArrayOf(choices) };
        }

        if (type == typeof(bool))
        {
            return AnyOf(
                new JsonObject { ["type"] = "boolean" },
                new JsonObject { ["enum"] = ArrayOf("on", "off", "yes", "no") }
            );
        }

        bool isWhole = type == typeof(int) || type == typeof(long);
        if (!isWhole && type != typeof(double))
        {
            var text = new JsonObject { ["type"] = ArrayOf("string", "number", "boolean") };
            return key.Examples is { } examples ? AnyOf(text, new JsonObject { ["enum"] = ArrayOf(examples) }) : text;
        }

        var number = new JsonObject { ["type"] = isWhole ? "integer" : "number" };
        foreach (
            (string name, double limit) in (ReadOnlySpan<(string, double)>)
                [("minimum", key.Declared.Min), ("maximum", key.Declared.Max)]
        )
        {
            if (double.IsFinite(limit))
            {
                number[name] = limit;
            }
        }

        return number;
    }

    private JsonObject MapOf(Type section)
    {
        SectionKey[] keys = SectionKey.Of(section);
        var map = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(
                keys.Select(key =>
                    KeyValuePair.Create(key.Name, (JsonNode?)Described(ValueOf(key.ValueType, key), key.Declared.Help))
                )
            ),
            ["additionalProperties"] = false,
        };
        if (keys.Any(key => key.IsRequired))
        {
            map["required"] = ArrayOf(keys.Where(key => key.IsRequired).Select(key => key.Name));
        }

        return map;
    }

    private JsonObject ValueOf(Type type, SectionKey key) =>
        type switch
        {
            _ when type == typeof(Node) => [],
            _ when type.IsSubclassOf(typeof(Section)) => ReferenceTo(type),
            { GenericTypeArguments: [Type item] } => AnyOf(
                new JsonObject { ["type"] = "array", ["items"] = ValueOf(item, key) },
                ValueOf(item, key)
            ),
            { GenericTypeArguments: [_, Type value] } when value == typeof(LimitsSection) => Expectations(),
            { GenericTypeArguments: [_, Type value] } => new()
            {
                ["type"] = "object",
                ["additionalProperties"] = ValueOf(value, key),
            },
            _ => ScalarOf(type, key),
        };

    private JsonObject ReferenceTo(Type section)
    {
        if (!_sections.ContainsKey(section.Name))
        {
            _sections[section.Name] = SectionKey.Of(section).FirstOrDefault(key => key.Declared.Shorthand)
                is { } shorthand
                ? AnyOf(MapOf(section), ValueOf(shorthand.ValueType, shorthand))
                : MapOf(section);
        }

        return new() { ["$ref"] = $"#/definitions/{section.Name}" };
    }

    private JsonObject Expectations() =>
        new()
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(
                Measured.All.Select(each =>
                    KeyValuePair.Create(each.Name, (JsonNode?)Described(ReferenceTo(typeof(LimitsSection)), each.Help))
                )
            ),
            ["patternProperties"] = new JsonObject
            {
                [$@"^({string.Join('|', Measured.All.Where(each => each.PerChannel).Select(each => each.Name))})\."] =
                    ReferenceTo(typeof(LimitsSection)),
            },
            ["additionalProperties"] = false,
        };
}
