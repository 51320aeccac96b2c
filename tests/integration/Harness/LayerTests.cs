using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using ArchUnitNET.NUnit;
using EmgHil.FirmwareHost;
using EmgHil.Harness;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace EmgHil.IntegrationTests.Harness;

public sealed class LayerTests
{
    private static readonly string[] LowestFirst =
    [
        "Input",
        "Results",
        "Scenarios",
        "Boards",
        "Analysis",
        "Runs",
        "Procedures",
        "Reports",
    ];

    [Test]
    public void A_layer_uses_only_those_below_it()
    {
        Architecture engine = new ArchLoader().LoadAssemblies(typeof(Scenario).Assembly).Build();
        foreach ((int index, string layer) in LowestFirst.Index())
        {
            // The public API, in the bare namespace, is above them all.
            string above = string.Concat(LowestFirst[(index + 1)..].Select(name => $@"|\.{name}(\..*)?"));
            Types()
                .That()
                .ResideInNamespaceMatching($@"^EmgHil\.Harness\.{layer}(\..*)?$")
                .Should()
                .NotDependOnAny(Types().That().ResideInNamespaceMatching($@"^EmgHil\.Harness({above})$"))
                .Check(engine);
        }
    }

    [Test]
    public void Every_type_of_the_engine_is_in_a_layer()
    {
        IEnumerable<string?> layers = typeof(Scenario)
            .Assembly.GetTypes()
            .Select(type => type.Namespace?.Split('.') is ["EmgHil", "Harness", var layer, ..] ? layer : null);

        Assert.That(layers.OfType<string>().Distinct(), Is.EquivalentTo(LowestFirst));
    }

    [Test]
    public void The_firmware_host_knows_only_the_chip()
    {
        IEnumerable<string?> ours = typeof(FirmwareLauncher)
            .Assembly.GetReferencedAssemblies()
            .Select(name => name.Name)
            .Where(name => name!.StartsWith("emghil", StringComparison.OrdinalIgnoreCase));

        Assert.That(ours, Is.EqualTo(["EmgHil.Ads1298Emulator"]));
    }
}
