using System.Text.Json;

namespace EmgHil.Harness.Input.Binding;

/// <summary>Sets one value of a scenario, named by a path such as <c>chip.gain</c> or <c>faults.1.at</c>, before it is bound.</summary>
internal sealed record NodeOverride(Word Path, Node Value)
{
    /// <summary>As it is written after <c>--with</c>.</summary>
    public override string ToString() => $"{Path}={Flow(Value)}";

    public Node ApplyTo(Node root, Type section) => Set(root, section, Steps(), _ => { });

    /// <summary>The node that this would replace, however the path is spelt; null if nothing is set there.</summary>
    public Node? TargetIn(Node root, Type section)
    {
        Node? target = null;
        Set(root, section, Steps(), node => target = node);
        return target;
    }

    /// <summary>A node as one line of YAML.</summary>
    public static string Flow(Node node) =>
        node switch
        {
            ListNode list => $"[{string.Join(", ", list.Items.Select(Flow))}]",
            MapNode map =>
                $"{{{string.Join(", ", map.Entries.Select(entry => $"{Flow(entry.Key)}: {Flow(entry.Value)}"))}}}",
            ScalarNode { Text: [not ('%' or ' '), ..] text }
                when text.All(c => char.IsLetterOrDigit(c) || "-+._/% ".Contains(c)) => text,
            _ => JsonSerializer.Serialize(((ScalarNode)node).Text),
        };

    private string[] Steps() =>
        Path.Text.Split('.') is { Length: <= YamlTree.MostLevels } steps
            ? steps
            : throw new InputException(
                Path.Place,
                $"this path is deeper than the limit of {YamlTree.MostLevels} levels."
            );

    private Node Set(Node? node, Type type, string[] steps, Action<Node?> onTarget)
    {
        if (steps.Length == 0)
        {
            onTarget(node);
            return Value;
        }

        Type? generic = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        if (generic == typeof(IReadOnlyList<>))
        {
            List<Node> items = node switch
            {
                ListNode list => [.. list.Items],
                null => [],
                _ => [node],
            };
            if (!int.TryParse(steps[0], out int position) || position < 1 || position > items.Count)
            {
                throw new InputException(
                    Path.Place,
                    $"'{steps[0]}' in {Path} must be a position in a list of {items.Count}, counted from 1."
                );
            }

            items[position - 1] = Set(items[position - 1], type.GenericTypeArguments[0], steps[1..], onTarget);
            return new ListNode(node!.Place, items);
        }

        if (generic == typeof(IReadOnlyDictionary<,>))
        {
            return SetEntry(node, (node as MapNode)?.Entries ?? [], type.GenericTypeArguments[1], steps, onTarget);
        }

        if (!type.IsSubclassOf(typeof(Section)))
        {
            throw new InputException(Path.Place, $"{Path} goes on past a single value. End it before '{steps[0]}'.");
        }

        SectionKey[] keys = SectionKey.Of(type);
        SectionKey key = SectionKey.Match(keys, steps[0], "key", Path.Place);
        return SetEntry(
            node,
            node is null ? [] : SectionBinder.EntriesOf(node, keys, Path.Text),
            key.ValueType,
            steps,
            onTarget
        );
    }

    private MapNode SetEntry(
        Node? map,
        IReadOnlyList<(ScalarNode Key, Node Value)> entries,
        Type valueType,
        string[] steps,
        Action<Node?> onTarget
    )
    {
        bool IsTarget((ScalarNode Key, Node Value) entry) => Spelling.Find(entry.Key.Text, [steps[0]]) is not null;
        Node value = Set(entries.FirstOrDefault(IsTarget).Value, valueType, steps[1..], onTarget);
        return new MapNode(
            map?.Place ?? Path.Place,
            [.. entries.Where(entry => !IsTarget(entry)), (new ScalarNode(Path.Place, steps[0]), value)]
        );
    }
}
