using EmgHil.IntegrationTests.HilRunner.Firmware;

namespace EmgHil.IntegrationTests.HilRunner.Manual;

/// <summary>Follows the tutorial on a copy of its sketch: runs each command, makes each edit, and compares the output.</summary>
public sealed class TutorialTests
{
    internal const string Page = "docs/tutorial.md";
    private const string Sketch = "emg_logger/emg_logger.ino";

    [Test]
    public void The_tutorial_goes_from_red_to_green_as_printed()
    {
        Sketches.RequireCompiler();
        ExternalProgram.Require("addr2line", "binutils");
        using var project = new ScratchFolder();
        project.Write(Sketch, File.ReadAllText(Repository.PathOf($"examples/tutorial/{Sketch}")));
        List<Outcome> outcomes = [];

        foreach ((string language, string text) in ManualPage.Blocks(Page))
        {
            switch (language)
            {
                case "sh":
                    outcomes.AddRange(ManualPage.Commands(text).Select(command => command.RunIn(project)));
                    break;
                case "output":
                    Assert.That(outcomes[^1].Output + outcomes[^1].Errors, Does.Contain(text));
                    break;
                case "yaml":
                    Assert.That(File.ReadAllText(project.PathOf("scenarios/walk.yaml")), Does.EndWith(text));
                    break;
                case "diff":
                    Edit(project, text);
                    break;
            }
        }

        // init, the sketch as it comes, the fixed sketch, and the fixed sketch on a bad link.
        Assert.That(outcomes.Select(outcome => outcome.ExitCode), Is.EqualTo([0, 1, 0, 1]));
    }

    // The first line is "--- FILE". Each other one starts with a space, or with - or + if it is removed or added.
    private static void Edit(ScratchFolder project, string diff)
    {
        string[] lines = diff.TrimEnd('\n').Split('\n');
        string Without(char mark) =>
            string.Join('\n', lines.Skip(1).Where(line => line[0] != mark).Select(line => line[1..]));

        string name = lines[0]["--- ".Length..];
        string text = File.ReadAllText(project.PathOf(name)).ReplaceLineEndings("\n");
        Assert.That(text, Does.Contain(Without('+')));
        project.Write(name, text.Replace(Without('+'), Without('-')));
    }
}
