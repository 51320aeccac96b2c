using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario's <c>board:</c> key.</summary>
internal sealed record BoardSection : FirmwareSection
{
    public static IEnumerable<string> Kinds => ["virtual"];

    [Key(
        "`board: virtual` is short for this: the built-in board, which needs nothing installed.",
        Shorthand = true,
        Choices = nameof(Kinds)
    )]
    public string? Kind { get; init; }

    [Key("What the board speaks: a protocol's name, or a description. Default: native.")]
    public ProtocolSection Protocol { get; init; } = new();

    [Key("The port of a physical board, such as COM3, /dev/ttyACM0 or tcp://127.0.0.1:5000.")]
    public PortName? Port
    {
        get;
        init => field = value is { IsVirtual: true } ? null : value;
    }

    [Key(
        "The port's rate. Default: 1000000 for native, 2000000 for hackeeg, and otherwise 115200. With `mcu`, the rate that the UART must be within 3 % of; by default the one that a sketch asks for.",
        Min = PortName.LowestBaud,
        Max = PortName.HighestBaud
    )]
    public int? Baud { get; init; }

    /// <summary>Null unless the board is a physical one.</summary>
    public BoardPort? Physical => Port is { } name ? new BoardPort(name, Protocol, Baud) : null;

    /// <summary>This board, or the one that <c>--port</c> and <c>--protocol</c> put in its place.</summary>
    public BoardSection With(BoardPort? port, ProtocolSection? protocol) =>
        port is null
            ? this with
            {
                Protocol = protocol ?? Protocol,
            }
            : new BoardSection
            {
                Port = port.Name,
                Baud = port.Name.IsVirtual ? null : port.ChosenBaud ?? Baud,
                Protocol = protocol ?? Protocol,
            };

    public override void Validate()
    {
        base.Validate();
        if (Port is not null && (Kind is not null || Firmware is not null))
        {
            throw Error(
                nameof(Port),
                "a board on a port is neither virtual nor runs firmware here. Remove 'port', or the other key."
            );
        }

        if (Baud is not null && Port is null && Mcu is null)
        {
            throw Error(
                nameof(Baud),
                "'baud' is the rate of a port. Add 'port' or 'mcu', or remove it. To slow a simulated link, use the fault 'baud'."
            );
        }

        if (Kind is not null && Firmware is not null)
        {
            throw Error(nameof(Kind), "a board is either virtual or runs your firmware. Remove one of the two keys.");
        }
    }
}
