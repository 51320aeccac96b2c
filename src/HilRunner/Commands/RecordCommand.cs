using System.CommandLine;
using EmgHil.BoardLink;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Serving;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Recorder;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;
using EmgHil.Recordings;
using EmgHil.Recordings.Tables;

namespace EmgHil.HilRunner.Commands;

internal sealed class RecordCommand : CliCommand
{
    private static readonly string[] Endings = [".csv", ".txt", ".tsv", ".bdf", ".edf"];

    private readonly Argument<string?> _scenario = new("SCENARIO")
    {
        Description =
            "Gives the chip's settings, the board's port and protocol, and the channels' names. Flags override it.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _out = new("--out")
    {
        Description = "The file to write. Its name gives the format: .csv or .bdf.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace files that exist." };
    private readonly Option<string> _raw = new("--raw")
    {
        Description = "Also save every byte on the wire, with its time, for --replay.",
        HelpName = "FILE",
    };
    private readonly Option<string> _replay = new("--replay")
    {
        Description = "Decode what --raw saved, in place of a board.",
        HelpName = "FILE",
    };
    private readonly PortFlags _port;
    private readonly RecordFlags _flags;

    public RecordCommand()
        : base(
            "record",
            "Save what a board streams, as CSV or BDF+.",
            "emghil record --port /dev/ttyACM0 --for 10s --out walk.bdf"
        )
    {
        Add(_scenario);
        Add(_out);
        _port = new PortFlags(this);
        _flags = new RecordFlags(this);
        foreach (Option flag in (Option[])[_overwrite, _raw, _replay])
        {
            Add(flag);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(_out);
        string? scenarioPath = arguments.GetValue(_scenario),
            replay = arguments.GetValue(_replay);
        ScenarioSection? scenario = scenarioPath is null ? null : ScenarioFile.Load(scenarioPath);
        string?[] inputs = [scenarioPath, replay, .. scenario?.Signal.InputFiles ?? []];
        var options = new WriteOptions
        {
            Overwrite = arguments.GetValue(_overwrite),
            Inputs = [.. inputs.OfType<string>().Where(File.Exists)],
            Warn = terminal.Warn,
        };
        CheckOutputs(path, arguments.GetValue(_raw), options);
        RecordingSession session = replay is null
            ? Record(arguments, scenario, path, options, terminal)
            : Replay(arguments, replay, scenario, path, options, terminal);
        terminal.Out.WriteLine(session.Summary);
        if (session.WrongRate is null)
        {
            return ExitCode.Passed;
        }

        terminal.Error.WriteLine(
            $"error: {session.WrongRate}. The times in {path} are wrong, and its scale may be too."
        );
        return ExitCode.CheckFailed;
    }

    // Before the port is opened, so that nobody performs a movement for nothing.
    private void CheckOutputs(string path, string? raw, WriteOptions options)
    {
        string[] outputs = [path, EventsFile.PathFor(path), .. raw is null ? Array.Empty<string>() : [raw]];
        Array.ForEach(outputs, output => OutputFile.RefuseInputs(output, options.Inputs));
        if (!Endings.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"{path}: the name must end in one of {string.Join(", ", Endings)}, the formats that survive a crash. emghil convert makes the others."
            );
        }

        if (outputs.DistinctBy(Path.GetFullPath, StringComparer.OrdinalIgnoreCase).Count() < outputs.Length)
        {
            throw new InputException(
                $"{_raw.Name}: {raw} is where the recording goes. Give the wire log a name of its own."
            );
        }

        if (!options.Overwrite && outputs.FirstOrDefault(File.Exists) is { } taken)
        {
            throw new InputException(
                $"{taken}: this file exists already. Choose another name, or add {_overwrite.Name}."
            );
        }
    }

    private RecordingSession Record(
        ParseResult arguments,
        ScenarioSection? scenario,
        string path,
        WriteOptions options,
        Terminal terminal
    )
    {
        BoardPort? named = _port.Read(arguments);
        BoardSection chosen = (scenario?.Board ?? new()).With(named, _port.Protocol(arguments));
        using RealTimeBoard? simulated = named is { Name.IsVirtual: true }
            ? RealTimeBoard.Start(
                (scenario ?? DefaultScenario.Load()) with
                {
                    Board = chosen,
                },
                new RunOptions(),
                warn: terminal.Warn
            )
            : null;
        BoardPort port = simulated?.Port
            ?? chosen.Physical
            ?? throw new InputException(
                $"name the board's port with --port; emghil ports lists them. For example: {Example}"
            );
        RecordingRequest request = _flags.Read(arguments, scenario, port.Protocol);
        using var board = BoardSession.Open(port);
        using WireLogWriter? log = arguments.GetValue(_raw) is { } raw ? new WireLogWriter(raw, options) : null;
        using var stop = new StopSignal();
        using var wire = new LiveWire(board.Port, board.Time, log);
        var session = new RecordingSession(wire, port.Protocol, path, options, terminal);
        try
        {
            session.Record(request, log, stop.Token);
            return session;
        }
        catch (BoardException error)
        {
            throw new BoardException(
                $"{board.Explain(error).Message}{(session.Summary is null ? "" : $" What came before is kept in {session.Summary}.")}",
                error
            );
        }
    }

    private RecordingSession Replay(
        ParseResult arguments,
        string logPath,
        ScenarioSection? scenario,
        string path,
        WriteOptions options,
        Terminal terminal
    )
    {
        if (
            _port
                .AsTyped(arguments)
                .Concat(
                    _flags
                        .All.Append(_raw)
                        .Where(flag => arguments.GetResult(flag) is not null)
                        .Select(flag => flag.Name)
                )
                .FirstOrDefault() is
            { } stray
        )
        {
            throw new InputException(
                $"{stray} cannot be given with {_replay.Name}, since the wire log holds its own settings. Leave it out."
            );
        }

        using var wire = new ReplayedWire(logPath);
        ProtocolSection protocol =
            ProtocolSection.Names.Contains(wire.Header.Protocol) ? new() { Name = wire.Header.Protocol }
            : scenario?.Board.Protocol is { IsDescribed: true } described ? described
            : throw new InputException(
                $"{logPath}: this is in a format of your own. Name the scenario that describes it: emghil record SCENARIO {_replay.Name} ..."
            );
        var session = new RecordingSession(wire, protocol, path, options, terminal);
        session.Replay(wire.Header);
        if (wire.WasCutShort)
        {
            terminal.Warn(
                $"{logPath} ends before the board was stopped, as it does after a kill, a full disk or a lost board."
            );
        }

        return session.Summary is not null
            ? session
            : throw new InputException($"{logPath}: this wire log holds no stream. Use a whole copy.");
    }
}
