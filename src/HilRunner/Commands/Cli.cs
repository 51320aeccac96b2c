using System.CommandLine;
using System.CommandLine.Help;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

/// <summary>Parses the command line, runs a command, and turns what it throws into a message and an exit code.</summary>
internal static class Cli
{
    /// <summary>Every command, in the order of the help.</summary>
    public static IEnumerable<CliCommand> Commands() =>
        [
            new ClassifyCommand(),
            new CompareCommand(),
            new ConformCommand(),
            new ConvertCommand(),
            new DiagnoseCommand(),
            new EvaluateCommand(),
            new ExportCommand(),
            new FeaturesCommand(),
            new FirmwareCommand(),
            new InfoCommand(),
            new InitCommand(),
            new LatencyCommand(),
            new ListCommand(),
            new LiveCommand(),
            new MergeCommand(),
            new PortsCommand(),
            new RecordCommand(),
            new RunCommand(),
            new SchemaCommand(),
            new SelfTestCommand(),
            new ServeCommand(),
            new SpiCommand(),
            new StudyCommand(),
            new SynthCommand(),
            new TrainCommand(),
        ];

    public static int Run(string[] args, Terminal terminal)
    {
        using var culture = new InvariantCulture();
        var root = new RootCommand(
            "A hardware-in-the-loop simulator and verification suite for ADS1298 surface-EMG devices."
        );
        foreach (CliCommand command in Commands())
        {
            root.Add(command);
        }

        // A file name may start with @.
        ParseResult arguments = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            int exitCode = Dispatch(arguments, terminal);
            if (terminal.Out is not ForgivingWriter { Failure: { } failure })
            {
                return exitCode;
            }

            // A verdict stands without its text. Other commands' output is their whole point.
            string trouble = $"standard output could not be written ({failure.TrimEnd('.')})";
            if (!ResultFolderFlag.IsOn(arguments.CommandResult.Command))
            {
                throw new InputException($"{trouble}. Make room, or send it elsewhere.");
            }

            terminal.Warn($"{trouble}, so some of its text is lost.");
            return exitCode;
        }
        catch (Exception error)
        {
            var outcome = RunError.Of(error);
            terminal.Error.WriteLine($"error: {outcome.Message}");
            return outcome.ExitCode;
        }
    }

    private static int Dispatch(ParseResult arguments, Terminal terminal)
    {
        var command = arguments.CommandResult.Command as CliCommand;
        if (arguments.Action is not HelpAction)
        {
            ResultFolderFlag.RemoveEarlierResult(arguments);
            RefuseMistakes(arguments, command);
        }

        if (command is not null && arguments.Action is null)
        {
            return command.Execute(arguments, terminal);
        }

        int exitCode = arguments.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error });
        if (command is not null && arguments.Action is HelpAction)
        {
            terminal.Out.WriteLine($"Example:{Environment.NewLine}  {command.Example}");
        }

        return exitCode;
    }

    private static void RefuseMistakes(ParseResult arguments, CliCommand? command)
    {
        if (command is null && arguments.UnmatchedTokens is [string word, ..])
        {
            throw new InputException(
                Spelling.Unknown(
                    word,
                    [.. arguments.RootCommandResult.Command.Subcommands.Select(c => c.Name)],
                    "command"
                )
            );
        }

        // Left alone, the parser takes a mistyped flag for a file name.
        string[] flags = [.. arguments.CommandResult.Command.Options.Select(option => option.Name)];
        string? stray = arguments
            .Tokens.TakeWhile(token => token.Value != "--")
            .FirstOrDefault(token =>
                token.Type != System.CommandLine.Parsing.TokenType.Option
                && token.Value.StartsWith("--", StringComparison.Ordinal)
            )
            ?.Value;
        if (stray is not null)
        {
            throw new InputException(Spelling.Unknown(stray, flags, "flag"));
        }

        if (arguments.Errors.Count > 0)
        {
            string help = command is null ? "See emghil --help." : $"For example: {command.Example}";
            throw new InputException($"{string.Join(' ', arguments.Errors.Select(error => error.Message))} {help}");
        }
    }
}
