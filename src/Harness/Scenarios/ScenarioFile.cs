using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Recordings;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario as it stands in its file, from which variants of it can be bound.</summary>
internal sealed partial class ScenarioFile
{
    private readonly Node _root;

    public ScenarioFile(string path)
        : this(TextFile.Read(path), path) { }

    /// <summary>Messages name <paramref name="path"/>, and relative paths in the text start from its folder.</summary>
    public ScenarioFile(string text, string path)
    {
        Path = path;
        _root = YamlTree.Parse(PastedSpaces().Replace(text, spaces => spaces.Value.Replace('\u00A0', ' ')), path);

        // Looked at first, since a later format's new keys would otherwise be reported as mistakes.
        if (
            (_root as MapNode)?.Entries.FirstOrDefault(entry => entry.Key.Text == "version").Value is ScalarNode written
            && int.TryParse(written.Text, out int version)
            && version > ScenarioSection.CurrentVersion
        )
        {
            throw new InputException(
                written.Place,
                $"this scenario is of version {version}, and this emghil reads up to {ScenarioSection.CurrentVersion}. Update emghil."
            );
        }
    }

    public string Path { get; }

    public static ScenarioSection Load(string path) => new ScenarioFile(path).Bind([]);

    public ScenarioSection Bind(IEnumerable<NodeOverride> overrides) =>
        SectionBinder.Bind<ScenarioSection>(With(overrides), "scenario");

    /// <summary>The file's YAML, with these values set.</summary>
    public Node With(IEnumerable<NodeOverride> overrides) =>
        overrides.Aggregate(_root, (root, change) => change.ApplyTo(root, typeof(ScenarioSection)));

    // Text pasted from a web page has no-break spaces where YAML needs plain ones.
    [GeneratedRegex(@"(^|[:,\-{\[])[ \u00A0]+|\u00A0(?=[#}\]])", RegexOptions.Multiline)]
    private static partial Regex PastedSpaces();
}
