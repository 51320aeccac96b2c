namespace EmgHil.Harness.Input.Binding;

/// <summary>A piece of a YAML file, with the line it came from.</summary>
internal abstract record Node(Place Place)
{
    /// <summary>Whether that very node is this one, or somewhere inside it.</summary>
    public bool Holds(Node? other) =>
        ReferenceEquals(this, other)
        || this switch
        {
            ListNode list => list.Items.Any(item => item.Holds(other)),
            MapNode map => map.Entries.Any(entry => entry.Value.Holds(other)),
            _ => false,
        };
}

internal sealed record ScalarNode(Place Place, string Text) : Node(Place);

internal sealed record ListNode(Place Place, IReadOnlyList<Node> Items) : Node(Place);

internal sealed record MapNode(Place Place, IReadOnlyList<(ScalarNode Key, Node Value)> Entries) : Node(Place);
