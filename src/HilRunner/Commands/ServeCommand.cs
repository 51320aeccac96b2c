using System.CommandLine;
using System.CommandLine.Parsing;
using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

internal sealed class ServeCommand : CliCommand
{
    private readonly Argument<string[]> _words = new("SCENARIO [-- COMMAND]")
    {
        Description =
            $"The signal, chip, board and faults; by default eight forearm muscles. COMMAND is run with the port's name in {HostCommand.PortVariable}, and its exit code returned.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> _protocol = PortFlags.ProtocolFlag();
    private readonly Option<int?> _tcp = new("--tcp")
    {
        Description = "Listen on this loopback TCP port in place of a pseudo-terminal; 0 takes any that is free.",
        HelpName = "PORT",
    };
    private readonly Option<long?> _seed = new("--seed")
    {
        Description = "Use this seed in place of the scenario's.",
        HelpName = "N",
    };
    private readonly RuleFlags _rules;
    private readonly PartFlag _part;

    public ServeCommand()
        : base(
            "serve",
            "Run a virtual board on a serial port, in real time, for any host program.",
            "emghil serve --protocol cyton -- python3 my_host.py"
        )
    {
        _protocol.Description =
            $"What the board speaks: {string.Join(" or ", VirtualBoard.Protocols)}. Default: the scenario's, else native.";
        Add(_words);
        _rules = new RuleFlags(this);
        _part = new PartFlag(this);
        foreach (Option flag in (Option[])[_protocol, _tcp, _seed])
        {
            Add(flag);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        (string? path, string[] command) = SplitWords(arguments);
        if (arguments.GetValue(_tcp) is < 0 or > ushort.MaxValue)
        {
            throw new InputException($"{_tcp.Name}: a port is from 1 to {ushort.MaxValue}, or 0 for any that is free.");
        }

        RunOptions options = _rules.Read(arguments);
        using var board = RealTimeBoard.Start(
            ReadScenario(path, arguments),
            options,
            arguments.GetValue(_tcp),
            terminal.Warn,
            violation => terminal.Error.WriteLine(violation.GradedLine)
        );
        using var stop = new StopSignal();
        terminal.Out.WriteLine(board.Port.Name);
        terminal.Out.Flush();

        int exitCode = ExitCode.Passed;
        if (command.Length > 0)
        {
            exitCode = HostCommand.Run(command, board, stop);
        }
        else
        {
            terminal.Error.WriteLine($"Serving the {board.Port.Protocol.Title} protocol. Ctrl+C stops.");
            Task.WaitAny(board.Running, Task.Delay(Timeout.Infinite, stop.Token));
        }

        board.Stop();
        Report(board, terminal);

        // A command whose board has died was stopped by us, so its own code says nothing.
        return board.Session.Failure is not null || (exitCode == ExitCode.Passed && board.Bus.Violations.Count > 0)
            ? ExitCode.CheckFailed
            : exitCode;
    }

    private static void Report(RealTimeBoard board, Terminal terminal)
    {
        // Each was shown when it was first broken, before its count was known.
        foreach (RuleViolation violation in board.Bus.ReportedViolations.Where(violation => violation.Count > 1))
        {
            terminal.Error.WriteLine($"{violation.Rule.Name} was broken {violation.Count} times.");
        }

        foreach (string warning in board.Session.Warnings)
        {
            terminal.Warn(warning);
        }

        if (board.DroppedBytes > 0)
        {
            terminal.Warn($"{board.DroppedBytes} bytes were dropped because the host did not read them.");
        }

        if (board.LostTime > TimeSpan.Zero)
        {
            terminal.Warn($"the board fell {Unit.Seconds.Format(board.LostTime.TotalSeconds)} behind the clock.");
        }

        if (board.Session.Failure is { } failure)
        {
            terminal.Error.WriteLine($"error: {failure}");
        }
    }

    private ScenarioSection ReadScenario(string? path, ParseResult arguments)
    {
        ScenarioSection scenario = DefaultScenario.Load(path);
        BoardSection board = PortFlags.Protocol(arguments, _protocol) is { } protocol
            ? scenario.Board with
            {
                Protocol = protocol,
                KeyPlaces = new Dictionary<string, Place> { [nameof(board.Protocol)] = protocol.Place },
            }
            : scenario.Board;
        return scenario with
        {
            Board = board,
            Chip = _part.Apply(arguments, scenario.Chip),
            Seed = arguments.GetValue(_seed) ?? scenario.Seed,
        };
    }

    private (string? Scenario, string[] Command) SplitWords(ParseResult arguments)
    {
        string[] words = arguments.GetValue(_words) ?? [];
        string[] fromDashes =
        [
            .. arguments.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value),
        ];
        string[] command = [.. fromDashes.Skip(1)];
        return (words.Length - command.Length, fromDashes) switch
        {
            (_, [_] or [_, "", ..]) => throw new InputException($"no command follows --. For example: {Example}"),
            (> 1, _) => throw new InputException(
                $"serve takes one scenario, and '{words[1]}' would be a second. To run a program, put -- before it: {Example}"
            ),
            (1, _) => (words[0], command),
            _ => (null, command),
        };
    }
}
