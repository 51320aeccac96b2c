using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios.Reference;
using EmgHil.HilRunner.Starter;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class InitCommand : CliCommand
{
    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The top folder of your repository.",
        DefaultValueFactory = _ => ".",
    };
    private readonly Option<string> _sketch = new("--sketch")
    {
        Description = "The sketch to set up as the board. Default: the one in DIR, if there is one.",
        HelpName = "DIR",
    };
    private readonly Option<string> _source = new("--source")
    {
        Description = "The git URL from which the workflow installs emghil. Default: where this one was cloned from.",
        HelpName = "URL",
    };

    public InitCommand()
        : base("init", "Write a starter scenario and a CI workflow. Existing files are kept.", "emghil init my-project")
    {
        Add(_folder);
        Add(_sketch);
        Add(_source);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string folder = FilePath.Parse(arguments.GetRequiredValue(_folder), new Place(_folder.Name)).Path;
        if (File.Exists(folder))
        {
            throw new InputException($"{folder}: this is a file. Name a folder.");
        }

        string scenarios = Path.Combine(folder, "scenarios"),
            scenario = Path.Combine(scenarios, "walk.yaml");
        string? source = Workflow.Source(arguments.GetValue(_source), new Place(_source.Name));
        string? sketch = arguments.GetValue(_sketch) ?? SketchFinder.Find(folder, terminal.Warn);
        Write(scenario, () =>
            sketch is null
                ? StarterScenario.ForVirtualBoard()
                : StarterScenario.ForSketch(new FilePath(sketch, new Place(_sketch.Name)), scenario, terminal)
        );
        Write(Path.Combine(scenarios, ScenarioSchema.FileName), ScenarioSchema.Text);
        Write(Path.Combine(folder, ".github", "workflows", "emghil.yml"), () => Workflow.Text(source));
        if (source is null)
        {
            terminal.Warn(
                $"the workflow needs emghil's git URL. Set the repository variable {Workflow.UrlVariable} on GitHub, or write the URL into the workflow."
            );
        }

        terminal.Out.WriteLine($"Next, in {folder}: emghil run scenarios");
        return ExitCode.Passed;

        void Write(string path, Func<string> text)
        {
            bool exists = Path.Exists(path);
            if (!exists)
            {
                OutputFile.WriteAllText(path, text());
            }

            terminal.Out.WriteLine(exists ? $"kept  {path}, which was there already" : $"wrote {path}");
        }
    }
}
