using System.CommandLine;
using System.IO.Ports;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

internal sealed class PortsCommand : CliCommand
{
    private readonly Argument<string[]> _names = new("PORT")
    {
        Description = "The ports to try. Default: every serial port.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<bool> _list = new("--list")
    {
        Description = "Only list the ports: open none, and send nothing.",
    };
    private readonly Option<int?> _baud = PortFlags.BaudFlag();
    private readonly Option<string> _protocol = PortFlags.ProtocolFlag();
    private readonly Option<string> _wait = new("--wait")
    {
        Description = "How long a board may take to boot and answer. Default: 3s.",
        HelpName = "TIME",
    };

    public PortsCommand()
        : base(
            "ports",
            "List the serial ports, and greet each to see which board answers.",
            "emghil ports /dev/ttyACM0 --protocol native"
        )
    {
        Add(_names);
        foreach (Option flag in (Option[])[_list, _baud, _protocol, _wait])
        {
            Add(flag);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        double waitSeconds = arguments.GetScalar<Duration>(_wait)?.Seconds ?? 3;
        if (waitSeconds is <= 0 or > 60)
        {
            throw new InputException($"{_wait.Name}: this must be above 0 and at most 60s.");
        }

        ProtocolSection[] protocols = PortFlags.Protocol(arguments, _protocol) is { } chosen
            ? [chosen]
            : PortSurvey.UsualProtocols;
        var survey = new PortSurvey(protocols, PortFlags.Baud(arguments, _baud), TimeSpan.FromSeconds(waitSeconds));
        string[] named = arguments.GetValue(_names) ?? [];
        IEnumerable<string> names = named.Length > 0 ? named : SerialPort.GetPortNames().Order(StringComparer.Ordinal);
        PortName[] ports = [.. names.Distinct().Select(name => PortName.Parse(name, new Place(_names.Name)))];
        if (ports.Length == 0)
        {
            terminal.Error.WriteLine(
                "There is no serial port. Check the board's cable and power; a cable for charging has no data wires."
            );
        }

        if (arguments.GetValue(_list))
        {
            Array.ForEach(ports, port => terminal.Out.WriteLine(port));
            return ExitCode.Passed;
        }

        bool allAnswered = true;
        int width = ports.Select(port => port.Text.Length).DefaultIfEmpty().Max();
        foreach ((PortName port, (bool answered, string finding)) in ports.Zip(survey.Greet(ports)))
        {
            terminal.Out.WriteLine($"{port.Text.PadRight(width)}  {finding}");
            allAnswered &= answered;
        }

        return allAnswered || named.Length == 0 ? ExitCode.Passed : ExitCode.BoardUnreachable;
    }
}
