using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.HilRunner.Protocols;
using EmgHil.HilRunner.Rig;

namespace EmgHil.HilRunner.Ports;

/// <summary>Where a physical board is, and what it speaks.</summary>
/// <param name="Name">The port.</param>
/// <param name="Protocol">What the board speaks.</param>
/// <param name="ChosenBaud">Null for the protocol's usual rate.</param>
internal sealed record BoardPort(PortName Name, ProtocolSection Protocol, int? ChosenBaud = null)
{
    public const int LowestBaud = 300, HighestBaud = 100_000_000;

    /// <summary>Long enough for a board that resets when its port opens, and then sits in a boot loader.</summary>
    public static readonly TimeSpan BootPatience = TimeSpan.FromSeconds(6);

    public int Baud => ChosenBaud ?? Protocol.Title switch
    {
        ProtocolSection.Native => 1_000_000,
        _ when Protocol.IsDescribed || Protocol.Title == ProtocolSection.Cyton => 115_200,
        _ => 2_000_000,
    };

    /// <summary>Opens the port, which may then vanish and come back.</summary>
    public ReconnectingStream Open() => new(() => PortOpener.Open(Name, Baud), Thread.Sleep);

    /// <summary>Finds the board on a stream from <see cref="Open"/>. It may be booting, printing a banner or still streaming.</summary>
    public BoardClient Connect(Stream port, BoardInfo? assumed = null, TimeSpan? patience = null)
    {
        BoardClient client = Protocol.CreateClient(port, TimeProvider.System, assumed);
        try
        {
            client.Connect(patience ?? BootPatience);
            return client;
        }
        catch (BoardException error)
        {
            throw Explain(error, port);
        }
    }

    /// <summary>A board's name and chips, as it gives them.</summary>
    public static string Identity(BoardClient client)
    {
        string name = string.Concat(client.Board.Name.Select(letter => char.IsControl(letter) ? ' ' : letter)).Trim();
        return $"{(name.Length > 0 ? name : "unnamed")}; {client.Board.ChannelCount} channels; {client.Abilities.Name} protocol";
    }

    public string Describe(BoardClient client) => $"{Identity(client)}; on {Name}";

    /// <summary>Names the port in an error, and gives its loss as the cause if it has gone.</summary>
    public BoardException Explain(BoardException error, Stream port) => port is ReconnectingStream { Failure: not null }
        ? new BoardException($"{Name} went away and did not come back. Check the board's cable and power.", error)
        : new BoardException($"{Name}{(Name.Tcp is null ? $" at {Baud} baud" : "")}: {error.Message}", error);
}
