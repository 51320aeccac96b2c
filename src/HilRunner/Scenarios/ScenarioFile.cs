using System.Text.RegularExpressions;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Scenarios.Binding;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Scenarios;

/// <summary>A scenario as it stands in its file, from which variants of it can be bound.</summary>
internal sealed partial class ScenarioFile
{
    private readonly Node _root;

    public ScenarioFile(string path)
    {
        _root = YamlTree.Parse(PastedSpaces().Replace(TextFile.Read(path), spaces => spaces.Value.Replace('\u00A0', ' ')), path);

        // Looked at first, since a later format's new keys would otherwise be reported as mistakes.
        if ((_root as MapNode)?.Entries.FirstOrDefault(entry => entry.Key.Text == "version").Value is ScalarNode written
            && int.TryParse(written.Text, out int version) && version > Scenario.CurrentVersion)
        {
            throw new InputException(written.Place, $"this scenario is of version {version}, and this emghil reads up to {Scenario.CurrentVersion}. Update emghil.");
        }
    }

    public static Scenario Load(string path) => new ScenarioFile(path).Bind([]);

    public Scenario Bind(IEnumerable<NodeOverride> overrides) =>
        SectionBinder.Bind<Scenario>(overrides.Aggregate(_root, (root, change) => change.ApplyTo(root, typeof(Scenario))), "scenario");

    // Text pasted from a web page has no-break spaces where YAML needs plain ones.
    [GeneratedRegex(@"(^|[:,\-{\[])[ \u00A0]+|\u00A0(?=[#}\]])", RegexOptions.Multiline)]
    private static partial Regex PastedSpaces();
}
