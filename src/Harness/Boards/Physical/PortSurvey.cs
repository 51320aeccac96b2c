using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>Finds out what is behind ports, by greeting each in one protocol after another.</summary>
internal sealed class PortSurvey(IReadOnlyList<ProtocolSection> protocols, int? baud, TimeSpan timeout)
{
    public static ProtocolSection[] UsualProtocols =>
        [new(), new() { Name = ProtocolSection.Cyton }, new() { Name = "hackeeg" }];

    /// <summary>All at once, since a silent port takes seconds. The findings come in the ports' order.</summary>
    public IEnumerable<(bool Answered, string Finding)> Greet(IEnumerable<PortName> ports) =>
        ports
            .Select(port => Task.Factory.StartNew(() => Greet(port), TaskCreationOptions.LongRunning))
            .ToList()
            .Select(greeting => greeting.GetAwaiter().GetResult());

    private (bool Answered, string Finding) Greet(PortName name)
    {
        string? complaint = null;
        foreach (BoardPort port in protocols.Select(protocol => new BoardPort(name, protocol, baud)))
        {
            BoardClient? client = null;
            try
            {
                using var board = BoardSession.Open(port, new RunOptions { Reconnects = false });
                client = port.Protocol.CreateClient(board.Port, board.Time);
                client.Connect(timeout);
                return (
                    true,
                    $"answers{(name.Tcp is null ? $" at {port.Baud} baud" : "")}: {BoardSession.Identity(client)}"
                );
            }
            catch (BoardException error) when (client is null)
            {
                return (false, $"cannot be opened: {error.Message}");
            }
            catch (BoardException error)
            {
                complaint ??= client!.BytesReceived > 0 ? error.Message : null;
            }
        }

        string tried = string.Join(", ", protocols.Select(protocol => protocol.Title));
        return (false, complaint is null ? $"silent (tried {tried})" : $"not understood (tried {tried}): {complaint}");
    }
}
