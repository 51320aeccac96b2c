using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace EmgHil.Harness.Input.Binding;

/// <summary>Turns YAML text into nodes, within limits that also hold once aliases are expanded.</summary>
internal sealed class YamlTree
{
    public const int MostLevels = 32;
    public const int MostNodes = 100_000;
    private const int MostCharacters = 1 << 20,
        MostItems = 10_000;

    /// <summary>Keys are compared with each other, under any spelling, which takes quadratic time.</summary>
    private const int MostKeys = 512;

    private readonly Parser _parser;
    private readonly string _file;
    private readonly Dictionary<AnchorName, (Node Node, int Nodes, int Characters, int Levels)> _anchors = [];
    private int _nodeCount,
        _characterCount,
        _deepestLevel;

    private YamlTree(string text, string file)
    {
        _parser = new Parser(new StringReader(text));
        _file = file;
    }

    public static Node Parse(string text, string file)
    {
        var tree = new YamlTree(text, file);
        try
        {
            RefuseDeepBrackets(text, file);
            return tree.ReadDocument();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            long line = (error as YamlException)?.Start.Line ?? tree._parser.Current?.End.Line ?? 1;

            // For a tab, the parser gives the line on which the map around it starts.
            int tabLine =
                1
                + Array.FindIndex(text.Split('\n'), row =>
                    row.TrimStart(' ').StartsWith('\t') && !string.IsNullOrWhiteSpace(row)
                );
            throw tabLine > 0 && (tabLine == line || error.Message.Contains(" tab ", StringComparison.Ordinal))
                ? new InputException(new Place(file, tabLine), "this is not valid YAML. Indent with spaces, not tabs.")
                : new InputException(
                    new Place(file, line),
                    $"this is not valid YAML. {error.Message.TrimEnd('.')}. Check the indentation, brackets and quotes here and nearby."
                );
        }
    }

    // The YAML scanner's look-ahead takes quadratic time on a run of open brackets.
    private static void RefuseDeepBrackets(string text, string file)
    {
        const int MostOpenBrackets = 1000;
        for (int i = 0, open = 0, line = 1; i < text.Length; i++)
        {
            line += text[i] == '\n' ? 1 : 0;
            open = Math.Max(
                0,
                open
                    + text[i] switch
                    {
                        '[' or '{' => 1,
                        ']' or '}' => -1,
                        _ => 0,
                    }
            );
            if (open > MostOpenBrackets)
            {
                throw TooDeep(new Place(file, line));
            }
        }
    }

    private static InputException TooDeep(Place place) =>
        new(place, $"nested deeper than the limit of {MostLevels} levels. Flatten it.");

    private static InputException TooMany(Place place, string limit) =>
        new(place, $"more than the limit of {limit}. Split the file.");

    private Node ReadDocument()
    {
        _parser.Consume<StreamStart>();
        if (!_parser.TryConsume<DocumentStart>(out _))
        {
            return new MapNode(new Place(_file, 1), []);
        }

        Node root = Read(level: 1);
        _parser.Consume<DocumentEnd>();
        if (
            _parser.TryConsume<DocumentStart>(out var second)
            && !_parser.Accept<StreamEnd>(out _)
            && Read(level: 1) is not ScalarNode { Text: "" }
        )
        {
            throw new InputException(
                new Place(_file, second.Start.Line),
                "a second document starts here. Keep one to a file."
            );
        }

        return root;
    }

    private Node Read(int level)
    {
        ParsingEvent start = _parser.Consume<ParsingEvent>();
        var place = new Place(_file, start.Start.Line);
        if (start is AnchorAlias alias)
        {
            if (!_anchors.TryGetValue(alias.Value, out var target))
            {
                throw new InputException(
                    place,
                    $"the alias *{alias.Value} has no anchor. Define &{alias.Value} above it."
                );
            }

            Count(target.Nodes, target.Characters, level + target.Levels, place);
            return target.Node;
        }

        int nodesBefore = _nodeCount;
        int charactersBefore = _characterCount;
        int deepestBefore = _deepestLevel;
        _deepestLevel = level;
        Count(1, (start as Scalar)?.Value.Length ?? 0, level, place);
        Node node = start switch
        {
            Scalar scalar => new ScalarNode(
                place,
                scalar is { Style: ScalarStyle.Plain, Value: "~" or "null" } ? "" : scalar.Value
            ),
            SequenceStart => ReadList(place, level),
            _ => ReadMap(place, level),
        };
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            _anchors[anchored.Anchor] = (
                node,
                _nodeCount - nodesBefore,
                _characterCount - charactersBefore,
                _deepestLevel - level
            );
        }

        _deepestLevel = Math.Max(_deepestLevel, deepestBefore);
        return node;
    }

    private ListNode ReadList(Place place, int level)
    {
        List<Node> items = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(items.Count < MostItems ? Read(level + 1) : throw TooMany(place, $"{MostItems} items in a list"));
        }

        return new ListNode(place, items);
    }

    private MapNode ReadMap(Place place, int level)
    {
        List<(ScalarNode, Node)> entries = [];
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            Node key = entries.Count < MostKeys ? Read(level + 1) : throw TooMany(place, $"{MostKeys} keys in a map");
            entries.Add(
                (
                    key as ScalarNode ?? throw new InputException(key.Place, "a key must be a plain name."),
                    Read(level + 1)
                )
            );
        }

        return new MapNode(place, entries);
    }

    private void Count(int nodes, int characters, int level, Place place)
    {
        _nodeCount = _nodeCount + nodes;
        _characterCount = _characterCount + characters;
        _deepestLevel = Math.Max(_deepestLevel, level);
        if (level > MostLevels)
        {
            throw TooDeep(place);
        }

        if (_nodeCount > MostNodes || _characterCount > MostCharacters)
        {
            throw TooMany(
                place,
                $"{(_nodeCount > MostNodes ? $"{MostNodes} values" : $"{MostCharacters} characters")}, counting what aliases repeat"
            );
        }
    }
}
