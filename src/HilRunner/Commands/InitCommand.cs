using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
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
        Description = "The firmware to set up as the board: its folder, script or image. Default: the one in DIR.",
        HelpName = "PATH",
    };
    private readonly Option<string> _mcu = new("--mcu")
    {
        Description = "The processor of an image or an AVR sketch. Default: the one that the project's files name.",
        HelpName = "NAME",
    };
    private readonly Option<string> _source = new("--source")
    {
        Description = "The git URL from which the workflow installs emghil. Default: where this one was cloned from.",
        HelpName = "URL",
    };

    public InitCommand()
        : base(
            "init",
            "Run your firmware, and write a scenario for it and a CI workflow. Existing files are kept.",
            "emghil init my-project"
        )
    {
        Add(_folder);
        Add(_sketch);
        Add(_mcu);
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
        FoundFirmware[] programs = FindFirmware(arguments, folder);
        FoundFirmware? chosen = programs.FirstOrDefault();
        Write(scenario, () =>
        {
            if (chosen is null)
            {
                terminal.Out.WriteLine("There is no firmware here, so the scenario tests emghil's virtual board.");
                return StarterScenario.ForVirtualBoard();
            }

            using var stop = new StopSignal();
            var options = new RunOptions { Cancellation = stop.Token };
            ScenarioDraft draft = StarterScenario.ForFirmware(programs, Path.GetFullPath(folder), scenario, options);
            stop.Token.ThrowIfCancellationRequested();
            chosen = draft.Firmware;
            Tell(draft, programs, terminal);
            return draft.Text(Path.GetRelativePath(scenarios, chosen.Path).Replace(Path.DirectorySeparatorChar, '/'));
        });
        Write(Path.Combine(scenarios, ScenarioSchema.FileName), ScenarioSchema.Text);
        Write(Path.Combine(folder, ".github", "workflows", "emghil.yml"), () => Workflow.Text(source, chosen));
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

    private static string NameOf(FoundFirmware firmware) =>
        Path.GetRelativePath(".", Path.Combine(firmware.Path, firmware.Main ?? ""));

    private static void Tell(ScenarioDraft draft, FoundFirmware[] programs, Terminal terminal)
    {
        FoundFirmware firmware = draft.Firmware;
        string processor = firmware is { Mcu: { } mcu, IsImage: false } ? $", built for the {mcu}" : "";
        terminal.Out.WriteLine($"firmware: {NameOf(firmware)}, {firmware.Kind}{processor}");
        terminal.Out.WriteLine($"chip: {{ {draft.ChipText} }}");
        terminal.Out.WriteLine($"board: pins {draft.PinsText} and protocol {draft.ProtocolText}");
        foreach (string doubt in draft.Doubts)
        {
            terminal.Warn(doubt);
        }

        if (programs.FirstOrDefault(program => NameOf(program) != NameOf(firmware)) is { } other)
        {
            terminal.Warn(
                $"there are {programs.Length} programs here. For another, such as {NameOf(other)}, name it with --sketch."
            );
        }
    }

    /// <summary>None only if the project has no firmware: one that cannot be run is refused, or its workflow would be green and test nothing.</summary>
    private FoundFirmware[] FindFirmware(ParseResult arguments, string folder)
    {
        string? named = arguments.GetValue(_sketch) is { } path
            ? FilePath.Parse(path, new Place(_sketch.Name)).Path
            : null;
        if (named is not null && !Path.Exists(named))
        {
            throw new InputException(new Place(_sketch.Name), $"'{named}' does not exist.");
        }

        string? mcu = arguments.GetValue(_mcu) is { } typed
            ? Spelling.Match(typed, FirmwareSection.McuNames, "processor", new Place(_mcu.Name))
            : null;
        var project = new ProjectFiles(folder);
        string? target = named is null ? null : Path.TrimEndingDirectorySeparator(Path.GetFullPath(named));
        if (
            target is not null
            && !target.StartsWith(project.Folder + Path.DirectorySeparatorChar, StringComparison.Ordinal)
        )
        {
            project = new ProjectFiles(Directory.Exists(target) ? target : Path.GetDirectoryName(target)!);
        }

        var finder = new FirmwareFinder(project, mcu);
        FoundFirmware[] programs = target is null ? finder.FindAll() : finder.At(target);
        string? obstacle = programs.Length > 0 ? null : ForeignPlatform.Explain(project);
        if (programs.Length == 0 && (obstacle ?? named) is not null)
        {
            throw new InputException(
                $"{named ?? folder}: {obstacle ?? "this is no sketch, ESP-IDF project, Raspberry Pi program or image."} Nothing was written."
            );
        }

        return programs;
    }
}
