using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Flags;

/// <summary>The <c>--port</c>, <c>--baud</c> and <c>--protocol</c> of commands that speak to a physical board.</summary>
internal sealed class PortFlags
{
    private readonly Option<string> _port = new("--port")
    {
        Description =
            "The board's port, such as COM3, /dev/ttyACM0 or tcp://127.0.0.1:5000; or virtual, for the built-in board.",
        HelpName = "NAME",
    };
    private readonly Option<int?> _baud = BaudFlag();
    private readonly Option<string> _protocol = ProtocolFlag();

    public PortFlags(Command command, bool isRequired = false)
    {
        _port.Required = isRequired;
        command.Add(_port);
        command.Add(_baud);
        command.Add(_protocol);
    }

    public static Option<int?> BaudFlag() =>
        new("--baud")
        {
            Description =
                "The port's rate. The default is 1000000 for native, 2000000 for hackeeg, and otherwise 115200.",
            HelpName = "N",
        };

    public static Option<string> ProtocolFlag() =>
        new("--protocol")
        {
            Description = $"What the board speaks: {string.Join(", ", ProtocolSection.Names)}.",
            HelpName = "P",
        };

    public static int? Baud(ParseResult arguments, Option<int?> flag) =>
        arguments.GetValue(flag) is var baud and (null or (>= PortName.LowestBaud and <= PortName.HighestBaud))
            ? baud
            : throw new InputException(
                $"{flag.Name}: this must be from {PortName.LowestBaud} to {PortName.HighestBaud}, such as 921600."
            );

    public static ProtocolSection? Protocol(ParseResult arguments, Option<string> flag) =>
        arguments.GetValue(flag) is { } name ? ProtocolSection.Named(name, new Place(flag.Name)) : null;

    /// <summary>Those of the flags that were given, for a command that repeats a run.</summary>
    public IEnumerable<string> AsTyped(ParseResult arguments) =>
        from flag in (Option[])[_port, _baud, _protocol]
        from value in arguments.GetResult(flag)?.Tokens ?? []
        from word in (string[])[flag.Name, value.Value]
        select word;

    /// <summary>Null if <c>--protocol</c> was not given.</summary>
    public ProtocolSection? Protocol(ParseResult arguments) => Protocol(arguments, _protocol);

    /// <summary>Null unless <c>--baud</c> was given without <c>--port</c>.</summary>
    public int? BaudAlone(ParseResult arguments) => arguments.GetValue(_port) is null ? Baud(arguments, _baud) : null;

    /// <summary>Null if <c>--port</c> was not given.</summary>
    /// <param name="arguments">The command line.</param>
    /// <param name="protocol">For when <c>--protocol</c> is not given; by default native.</param>
    public BoardPort? Read(ParseResult arguments, ProtocolSection? protocol = null) =>
        (arguments.GetScalar<PortName>(_port), Baud(arguments, _baud)) switch
        {
            ({ } name, var baud) => new BoardPort(name, Protocol(arguments) ?? protocol ?? new ProtocolSection(), baud),
            (null, null) => null,
            _ => throw new InputException($"{_baud.Name} is the rate of a port. Name one with {_port.Name}."),
        };
}
