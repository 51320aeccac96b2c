using System.Text;
using System.Text.RegularExpressions;
using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class ManualTests
{
    [Test]
    public void The_register_reference_is_the_register_table() =>
        GeneratedPage.Check(
            "docs/registers.md",
            $"## ADS1298\n\n{Registers(ChipPart.Ads1298)}## ADS1299\n\n{Registers(ChipPart.Ads1299)}"
        );

    private static string Registers(ChipPart part)
    {
        var page = new StringBuilder();
        foreach (
            Register register in part.Family()
                .Registers.All.Where(register => register.Address is <= RegisterMap.Ch1Set or > RegisterMap.Ch8Set)
        )
        {
            string title =
                register.Address == RegisterMap.Ch1Set
                    ? "05h-0Ch CH1SET-CH8SET"
                    : $"{register.Address:X2}h {register.Name}";
            page.Append(
                $"### {title}\n\nReset value {register.Reset:X2}h.\n\n| bits | field | meaning |\n|---|---|---|\n"
            );
            foreach (Field field in register.Fields)
            {
                page.Append($"| {field.Position.Split(' ')[1]} | {field.Name} | {Meaning(field)} |\n");
            }

            page.Append('\n');
        }

        return page.ToString();
    }

    [TestCase(ChipPart.Ads1298, 26)]
    [TestCase(ChipPart.Ads1299, 24)]
    public void The_fields_of_each_register_cover_its_bits_once(ChipPart part, int count) =>
        Assert.That(
            part.Family()
                .Registers.All.Select(register => (register.Address, register.Fields.Sum(field => field.Mask))),
            Is.EqualTo(Enumerable.Range(0, count).Select(a => (a, 0xFF)))
        );

    [Test]
    public void The_page_of_rules_is_the_rule_book() =>
        GeneratedPage.Check(
            "docs/rules.md",
            "| symptom | rule | grade | mistake | fix | datasheet |\n|---|---|---|---|---|---|\n"
                + string.Concat(
                    Rule.All.Select(rule =>
                        $"| {rule.Symptom} | `{rule.Name}` | {rule.Grade.ToString().ToLowerInvariant()} | {rule.Mistake} | {rule.Fix} | {rule.Harm ?? rule.Section} |\n"
                    )
                )
        );

    [Test]
    public void The_library_example_is_a_test()
    {
        string example = Regex
            .Match(
                File.ReadAllText(Repository.PathOf("src/Ads1298Emulator/README.md")),
                @"```csharp\s*(\[Test\].*?)```",
                RegexOptions.Singleline
            )
            .Groups[1]
            .Value;
        string test = File.ReadAllText(Repository.PathOf("tests/unit/Ads1298Emulator/LibraryExampleTests.cs"));
        Assert.That(example, Does.Contain("[Test]"));
        Assert.That(Regex.Replace(test, @"\s", ""), Does.Contain(Regex.Replace(example, @"\s", "")));
    }

    private static string Meaning(Field field) =>
        field switch
        {
            { Kind: FieldKind.Reserved } => field.MustBe is { } value ? $"Write {value}." : "Either value is accepted.",
            { Kind: FieldKind.ReadOnly } => $"Read-only. {field.Help}",
            { Codes.Length: > 2 } =>
                $"{field.Help} {string.Join("; ", field.Codes.Select((text, code) => $"{code}: {text switch { null => "forbidden", "" => "off", _ => text }}"))}.",
            _ => field.Help,
        };
}
