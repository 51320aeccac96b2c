using System.Text;
using System.Xml.Linq;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Reports;

/// <summary>A result as JUnit XML: a suite for each scenario, a case for each check. It keeps to Jenkins's junit-10.xsd, whose root has no count of skips.</summary>
internal static class JUnitXml
{
    public static XDocument Of(SuiteResult result)
    {
        XElement[] suites = [.. result.Scenarios.Select(Suite)];
        return new XDocument(
            new XElement(
                "testsuites",
                new XAttribute("name", "emghil"),
                Counts([.. suites.Elements("testcase")]).Where(count => count.Name != "skipped"),
                suites
            )
        );
    }

    private static XElement Suite(ScenarioResult scenario)
    {
        List<XElement> cases =
        [
            .. scenario.Checks.Select(check => Case(scenario, check.Name, Outcome(scenario, check))),
        ];
        if (scenario.Error is { Kind: ErrorKind.NoStream } nothing)
        {
            cases.Add(Case(scenario, "run", new XElement("skipped", Attribute("message", nothing.Message))));
        }
        else if (scenario.Error is { } error)
        {
            cases.Add(
                Case(scenario, "run", new XElement("error", Attribute("message", error.Message), Legal(error.Message)))
            );
        }

        string[] remarks = [.. scenario.BrokenRules, .. scenario.Notes];
        return new XElement(
            "testsuite",
            Attribute("name", scenario.Title()),
            Counts(cases),
            new XElement(
                "properties",
                Property("seed", $"{scenario.Seed}"),
                Property("file", scenario.File),
                scenario.Board is null ? null : Property("board", scenario.Board),
                scenario.NotSeen.Count == 0 ? null : Property("not_seen", string.Join("; ", scenario.NotSeen))
            ),
            cases,
            remarks.Length > 0 ? new XElement("system-err", Legal(string.Join('\n', remarks))) : null
        );
    }

    private static XElement? Outcome(ScenarioResult scenario, Verdict check) =>
        check.Status switch
        {
            CheckStatus.Failed => new XElement(
                "failure",
                Attribute("message", $"{check.Name}: {check.Summary}"),
                Legal($"{check.Cause}\nReproduce: {scenario.Reproduce}".TrimStart())
            ),
            CheckStatus.Skipped => new XElement("skipped", Attribute("message", check.Cause ?? "")),
            _ => null,
        };

    private static XElement Case(ScenarioResult scenario, string name, XElement? outcome) =>
        new("testcase", Attribute("classname", scenario.Title()), Attribute("name", name), outcome);

    private static XAttribute[] Counts(List<XElement> cases) =>
        [
            new("tests", cases.Count),
            new("failures", cases.Elements("failure").Count()),
            new("errors", cases.Elements("error").Count()),
            new("skipped", cases.Elements("skipped").Count()),
        ];

    private static XElement Property(string name, string value) =>
        new("property", Attribute("name", name), Attribute("value", value));

    private static XAttribute Attribute(string name, string text) => new(name, Legal(text));

    // XML 1.0 has no way to write most control characters, escaped or not.
    private static string Legal(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    rune.Value is (< 0x20 and not ('\n' or '\t')) or 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune
                )
        );
}
