using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;
using EmgHil.IntegrationTests.HilRunner.Firmware;
using EmgHil.IntegrationTests.HilRunner.Learning;

namespace EmgHil.IntegrationTests.HilRunner.Manual;

/// <summary>Follows each page of the manual as a reader would, in a folder that holds the files that the pages speak of.</summary>
public sealed class ExampleTests
{
    private const string AnySignal =
        "signal: { synth: { muscles: [soleus, tibialis-anterior], activity: [walk 2s] } }\n";

    // These need a board or a person, or last for minutes. They are parsed here, and run by tests of their own.
    private static readonly Regex OnlyParsed = new(@"--port |^emghil (ports|serve|live|latency|study|record)\b");

    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(Repository.PathOf("docs"), "*.md")
            .Select(file => $"docs/{Path.GetFileName(file)}")
            .Append("README.md")
            .Order(StringComparer.Ordinal);

    private static IEnumerable<string> PagesWithExamples =>
        Pages.Where(page => page != TutorialTests.Page && Blocks(page).Any());

    [TestCaseSource(nameof(PagesWithExamples))]
    public void A_pages_scenarios_and_commands_work(string page)
    {
        using var folder = new ScratchFolder();
        Furnish(folder);
        foreach ((string language, string text) in Blocks(page))
        {
            if (language == "yaml")
            {
                TryScenario(text, folder);
                continue;
            }

            foreach (PrintedCommand command in ManualPage.Commands(text))
            {
                TryCommand(command, folder);
            }
        }
    }

    [Test]
    public void Every_link_leads_somewhere_and_every_page_is_in_the_readme()
    {
        static IEnumerable<string> Links(string page) =>
            Regex
                .Matches(File.ReadAllText(Repository.PathOf(page)), @"\]\((?!https?:|#)([^)#]+)")
                .Select(link => Repository.PathOf(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)));

        Assert.That(Pages.SelectMany(Links).Where(target => !Path.Exists(target)), Is.Empty);
        Assert.That(
            Pages.Where(page => page != "README.md").Select(Repository.PathOf).Except(Links("README.md")),
            Is.Empty
        );
    }

    [Test]
    public void Every_link_to_a_section_names_one_of_its_pages_headings()
    {
        // As GitHub makes them: lower case, no punctuation, and hyphens for spaces.
        static IEnumerable<string> Anchors(string file) =>
            Regex
                .Matches(File.ReadAllText(file).ReplaceLineEndings("\n"), "(?m)^#+ (.+)")
                .Select(heading =>
                    Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
                );

        IEnumerable<string> broken =
            from page in Pages
            let file = Repository.PathOf(page)
            from link in Regex.Matches(File.ReadAllText(file), @"\]\((?<page>[\w./-]+\.md)?#(?<anchor>[^)]+)\)")
            let name = link.Groups["page"].Success ? link.Groups["page"].Value : Path.GetFileName(file)
            let target = Path.Combine(Path.GetDirectoryName(file)!, name)
            where !File.Exists(target) || !Anchors(target).Contains(link.Groups["anchor"].Value)
            select $"{page}: {link.Value}";

        Assert.That(broken, Is.Empty);
    }

    private static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        ManualPage
            .Blocks(page)
            .Where(block =>
                block.Language switch
                {
                    "yaml" => !block.Text.StartsWith("jobs:", StringComparison.Ordinal),
                    "sh" => ManualPage.Commands(block.Text).Any(),
                    _ => false,
                }
            );

    private static void Furnish(ScratchFolder folder)
    {
        ToyRecordings.Write(folder);
        folder.Write("new-trial.csv", ToyRecordings.Recording(label: 0, seed: 99));
        folder.Write("walk.yaml", AnySignal);
        folder.Write(
            "data/gait/walking/treadmill.csv",
            File.ReadAllText(Repository.PathOf("data/gait/walking/treadmill.csv"))
        );
        foreach (string file in Directory.GetFiles(Sketches.Reference))
        {
            folder.Write($"my-sketch/{Path.GetFileName(file)}", File.ReadAllText(file));
        }
    }

    // A scenario that starts with its file's name is left for the page's commands. Of the others, those that stand alone must pass, and the rest must be valid.
    private static void TryScenario(string text, ScratchFolder folder)
    {
        Match name = Regex.Match(text, @"\A# ([\w-]+\.yaml)");
        bool isWhole = Regex.IsMatch(text, "(?m)^signal:");
        string file = folder.Write(
            name.Success ? name.Groups[1].Value : "example.yaml",
            isWhole ? text : AnySignal + text
        );
        ScenarioSection scenario = ScenarioFile.Load(file);
        if (
            isWhole
            && !name.Success
            && scenario is { Board: { Port: null, Firmware: null }, Golden: null }
            && scenario.Signal.InputFiles.All(File.Exists)
        )
        {
            Outcome run = Tool.Run("run", file, "--out", folder.PathOf("example"));
            Assert.That(run.ExitCode, Is.Zero, text + run.Output + run.Errors);
        }
    }

    private static void TryCommand(PrintedCommand printed, ScratchFolder folder)
    {
        string line = printed.Line;
        string[] words = printed.Arguments;
        if (OnlyParsed.IsMatch(line))
        {
            ParseResult parsed = Cli.Commands().Single(command => command.Name == words[0]).Parse(words[1..]);
            Assert.That(parsed.Errors.Select(error => error.Message), Is.Empty, line);
            Assert.That(
                words.TakeWhile(word => word != "--").Where(word => word.StartsWith("--", StringComparison.Ordinal)),
                Is.SubsetOf(parsed.Tokens.Where(token => token.Type == TokenType.Option).Select(token => token.Value)),
                line
            );
            return;
        }

        if (line.Contains("my-sketch") || line.Contains("firmware"))
        {
            Sketches.RequireCompiler();
        }

        printed.RunIn(folder);
    }
}
