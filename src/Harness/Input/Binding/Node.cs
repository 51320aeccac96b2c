namespace EmgHil.Harness.Input.Binding;

/// <summary>A piece of a YAML file, with the line it came from.</summary>
internal abstract record Node(Place Place);

internal sealed record ScalarNode(Place Place, string Text) : Node(Place);

internal sealed record ListNode(Place Place, IReadOnlyList<Node> Items) : Node(Place);

internal sealed record MapNode(Place Place, IReadOnlyList<(ScalarNode Key, Node Value)> Entries) : Node(Place);
