using System.CommandLine;
using EmgHil.BoardLink;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;
using EmgHil.HilRunner.Live;

namespace EmgHil.HilRunner.Commands;

internal sealed class LiveCommand : CliCommand
{
    private const string DefaultManifest = "trials/manifest.csv";

    private readonly Argument<string?> _scenario = new("SCENARIO")
    {
        Description =
            "What the simulated board plays; by default eight forearm muscles. With a port, it gives the channels' names, the settings and the filters.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _model = new("--model")
    {
        Description = "A model that emghil train wrote. Default: on a simulated board, one trained at the start.",
        HelpName = "MODEL",
    };
    private readonly Option<string> _manifest = new("--manifest")
    {
        Description = $"Where trials are listed; their files go beside it. Default: {DefaultManifest}.",
        HelpName = "FILE",
    };
    private readonly Option<int?> _listen = new("--listen")
    {
        Description = "The page's TCP port on 127.0.0.1. Default: any that is free.",
        HelpName = "PORT",
    };
    private readonly PortFlags _port;

    public LiveCommand()
        : base(
            "live",
            "Show a board's signals in a browser, and record labelled trials.",
            "emghil live --port COM3 --model s1.model.json"
        )
    {
        Add(_scenario);
        _port = new PortFlags(this);
        Add(_model);
        Add(_manifest);
        Add(_listen);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        if (arguments.GetValue(_listen) is < 1 or > ushort.MaxValue)
        {
            throw new InputException($"{_listen.Name}: a port is from 1 to {ushort.MaxValue}.");
        }

        var manifest = new TrialManifest(
            FilePath.Parse(arguments.GetValue(_manifest) ?? DefaultManifest, new Place(_manifest.Name)).Path
        );
        var trials = new TrialRecorder(manifest, terminal.Error.WriteLine);
        using LiveSource source = OpenSource(arguments, terminal);
        using var session = new LiveSession(source.Setup, trials);
        using var watcher = new BoardWatcher(session);
        watcher.Connect();
        using var server = new PageServer(arguments.GetValue(_listen), new PageCalls(session).Answer);
        using var stop = new StopSignal();
        terminal.Out.WriteLine(server.Address);
        terminal.Out.Flush();
        terminal.Error.WriteLine($"{session.Board.Name}. Open that address in a browser. Ctrl+C stops.");

        watcher.RunUntil(() => stop.Token.IsCancellationRequested || source.Simulated?.Running.IsCompleted == true);
        watcher.Stop();
        source.Simulated?.Stop();
        return source.Simulated?.Session.Failure is { } failure
            ? throw new BoardException($"{failure}")
            : ExitCode.Passed;
    }

    private LiveSource OpenSource(ParseResult arguments, Terminal terminal)
    {
        string? path = arguments.GetValue(_scenario);
        BoardPort? port = _port.Read(arguments);
        FilePath? model = arguments.GetValue(_model) is { } file ? FilePath.Parse(file, new Place(_model.Name)) : null;
        if (path is null && port is { Name.IsVirtual: false })
        {
            return new LiveSource(port, model, terminal.Warn);
        }

        ScenarioSection scenario = DefaultScenario.Load(path);
        BoardSection board = scenario.Board.With(port, _port.Protocol(arguments));
        return new LiveSource(
            scenario with
            {
                Board = board,
            },
            scenario.Name ?? Path.GetFileNameWithoutExtension(path)!,
            model,
            terminal.Warn
        );
    }
}
