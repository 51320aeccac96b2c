using System.Collections;
using System.Globalization;
using System.Reflection;

namespace EmgHil.Harness.Input.Binding;

/// <summary>Fills sections from YAML nodes. Every refusal names the file, the line and the nearest valid spelling.</summary>
internal static class SectionBinder
{
    private static readonly string[] Truths = ["true", "yes", "on", "false", "no", "off"];

    public static T Bind<T>(Node node, string name)
        where T : Section => (T)BindSection(typeof(T), node, name);

    private static Section BindSection(Type type, Node node, string name)
    {
        SectionKey[] keys = SectionKey.Of(type);
        var section = (Section)Activator.CreateInstance(type)!;
        Dictionary<string, Place> places = [];
        var mistakes = new Mistakes();
        int entries = 0;
        foreach ((ScalarNode written, Node value) in EntriesOf(node, keys, name))
        {
            entries++;
            mistakes.Try(() =>
            {
                SectionKey key = SectionKey.Match(keys, written.Text, $"{name} key", written.Place);
                if (!places.TryAdd(key.Property.Name, written.Place))
                {
                    throw Repeated(written, places[key.Property.Name]);
                }

                key.Property.SetValue(section, BindValue(key.ValueType, value, key));
            });
        }

        // A key that was not understood may be the missing one, misspelt.
        if (
            places.Count == entries
            && keys.FirstOrDefault(k => k.IsRequired && !places.ContainsKey(k.Property.Name)) is { } missing
        )
        {
            mistakes.Add(
                new InputException(node.Place, $"{name} needs the key '{missing.Name}'. {missing.Declared.Help}")
            );
        }

        section.Place = node.Place;
        section.KeyPlaces = places;
        section.ValidateEachKey(mistakes);
        mistakes.ThrowIfAny();
        section.Validate();
        return section;
    }

    public static IReadOnlyList<(ScalarNode Key, Node Value)> EntriesOf(Node node, SectionKey[] keys, string name) =>
        node switch
        {
            MapNode map => map.Entries,
            ScalarNode { Text: "" } => [],
            _ when keys.FirstOrDefault(k => k.Declared.Shorthand) is { } key =>
            [
                (new ScalarNode(node.Place, key.Name), node),
            ],
            _ => throw new InputException(
                node.Place,
                $"{name} takes 'key: value' pairs. Its keys are {string.Join(", ", keys.Select(k => k.Name))}."
            ),
        };

    private static object BindValue(Type type, Node node, SectionKey key)
    {
        if (type == typeof(Node))
        {
            return node;
        }

        if (type.IsSubclassOf(typeof(Section)))
        {
            return BindSection(type, node, key.Name);
        }

        Type? generic = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        if (generic == typeof(IReadOnlyList<>))
        {
            return BindList(type.GenericTypeArguments[0], node, key);
        }

        if (generic == typeof(IReadOnlyDictionary<,>))
        {
            return BindDictionary(type.GenericTypeArguments, node, key);
        }

        if (node is not ScalarNode { Text.Length: > 0 } scalar)
        {
            throw new InputException(node.Place, $"'{key.Name}' takes a single value. {key.Declared.Help}");
        }

        object value = BindScalar(type, scalar, key);
        RefuseOutOfRange(value, scalar, key);
        return value;
    }

    private static Array BindList(Type itemType, Node node, SectionKey key)
    {
        IReadOnlyList<Node> nodes = node switch
        {
            ListNode list => list.Items,
            ScalarNode { Text: "" } => [],
            _ => [node],
        };
        var items = Array.CreateInstance(itemType, nodes.Count);
        var mistakes = new Mistakes();
        foreach ((int index, Node item) in nodes.Index())
        {
            mistakes.Try(() => items.SetValue(BindValue(itemType, item, key), index));
        }

        mistakes.ThrowIfAny();
        return items;
    }

    private static IDictionary BindDictionary(Type[] keyAndValueTypes, Node node, SectionKey key)
    {
        var dictionary = (IDictionary)
            Activator.CreateInstance(typeof(OrderedDictionary<,>).MakeGenericType(keyAndValueTypes))!;
        if (node is not (MapNode or ScalarNode { Text: "" }))
        {
            throw new InputException(node.Place, $"'{key.Name}' takes 'name: value' pairs. {key.Declared.Help}");
        }

        var mistakes = new Mistakes();
        Dictionary<string, Place> places = new(StringComparer.OrdinalIgnoreCase);
        foreach ((ScalarNode written, Node value) in (node as MapNode)?.Entries ?? [])
        {
            if (!places.TryAdd(written.Text, written.Place))
            {
                mistakes.Add(Repeated(written, places[written.Text]));
                continue;
            }

            object name = keyAndValueTypes[0] == typeof(Word) ? new Word(written.Text, written.Place) : written.Text;
            mistakes.Try(() => dictionary.Add(name, BindValue(keyAndValueTypes[1], value, key)));
        }

        mistakes.ThrowIfAny();
        return dictionary;
    }

    private static object BindScalar(Type type, ScalarNode node, SectionKey key)
    {
        string text = node.Text;
        Place place = node.Place;
        if (type == typeof(string))
        {
            return key.Choices is { } choices ? Spelling.Match(text, choices, key.Name, place) : text;
        }

        if (type == typeof(bool))
        {
            return Spelling.Match(text, Truths, $"{key.Name} value", place) is "true" or "yes" or "on";
        }

        if (type.IsEnum)
        {
            string[] names = SectionKey.NamesOf(type);
            return Enum.GetValues(type).GetValue(Array.IndexOf(names, Spelling.Match(text, names, key.Name, place)))!;
        }

        if (type == typeof(double))
        {
            return Unit.Count.Parse(text, place);
        }

        if (type == typeof(int) || type == typeof(long))
        {
            bool hex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
            bool parsed = long.TryParse(
                hex ? text[2..] : text,
                hex ? NumberStyles.HexNumber : NumberStyles.Integer,
                CultureInfo.InvariantCulture,
                out long whole
            );
            return parsed && (type == typeof(long) || whole == (int)whole)
                ? Convert.ChangeType(whole, type, CultureInfo.InvariantCulture)
                : throw new InputException(
                    place,
                    $"'{key.Name}' takes a whole number of ordinary size, not '{text}'. {key.Declared.Help}"
                );
        }

        return type.GetMethod(nameof(Word.Parse), [typeof(string), typeof(Place)])!
            .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [text, place], null)!;
    }

    private static void RefuseOutOfRange(object value, ScalarNode node, SectionKey key)
    {
        (double number, Unit unit) = value switch
        {
            IQuantity quantity => (quantity.Value, quantity.Unit),
            int or long or double => (Convert.ToDouble(value, CultureInfo.InvariantCulture), Unit.Count),
            _ => (double.NaN, Unit.Count),
        };
        if (number < key.Declared.Min || number > key.Declared.Max)
        {
            string limit =
                number < key.Declared.Min
                    ? $"at least {unit.Format(key.Declared.Min)}"
                    : $"at most {unit.Format(key.Declared.Max)}";
            throw new InputException(node.Place, $"'{key.Name}' must be {limit}, not {node.Text}.");
        }
    }

    private static InputException Repeated(ScalarNode key, Place first) =>
        new(key.Place, $"'{key.Text}' is already set on line {first.Line}. Keep one of them.");
}
