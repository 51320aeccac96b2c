using System.Net;
using System.Net.Sockets;
using EmgHil.BoardLink;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>A port on loopback TCP. Like a serial port, it has one host at a time; others are turned away.</summary>
internal sealed class TcpConnector : IConnector
{
    /// <summary>Left to itself, the system would hold minutes of stale samples for a host that has stopped reading.</summary>
    private const int SendBufferBytes = 32 << 10;

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private Socket? _host;

    /// <param name="port">0 takes any that is free.</param>
    public TcpConnector(int port)
    {
        try
        {
            _listener.Bind(new IPEndPoint(IPAddress.Loopback, port));
            _listener.Listen();
        }
        catch (SocketException error)
        {
            _listener.Dispose();
            throw new BoardException(
                $"cannot listen on TCP port {port} ({error.Message}). Choose another, or 0 for any that is free.",
                error
            );
        }

        Name = PortName.Parse($"tcp://{_listener.LocalEndPoint}", new Place("--tcp"));
    }

    public PortName Name { get; }

    public int Departures { get; private set; }

    public bool Attend(bool isPlugged)
    {
        if (!isPlugged || (_host is not null && _host.Poll(0, SelectMode.SelectRead) && _host.Available == 0))
        {
            HangUp();
        }

        // A host that is leaving may still have its last command to be read, so the next one waits its turn.
        if (_host is not { Available: > 0 } && _listener.Poll(0, SelectMode.SelectRead))
        {
            Admit(isPlugged);
        }

        return _host is not null;
    }

    public int ReadSome(Span<byte> buffer) => _host?.Receive(buffer, SocketFlags.None, out SocketError _) ?? 0;

    public int WriteSome(ReadOnlySpan<byte> bytes) => _host?.Send(bytes, SocketFlags.None, out SocketError _) ?? 0;

    public void Dispose()
    {
        HangUp();
        _listener.Dispose();
    }

    private void Admit(bool isPlugged)
    {
        Socket? caller = null;
        try
        {
            caller = _listener.Accept();
            if (isPlugged && _host is null)
            {
                caller.Blocking = false;
                caller.NoDelay = true;
                caller.SendBufferSize = SendBufferBytes;
                _host = caller;
                caller = null;
            }
        }
        catch (SocketException)
        {
            // The caller has already given up.
        }

        caller?.Dispose();
    }

    private void HangUp()
    {
        Departures += _host is null ? 0 : 1;
        _host?.Dispose();
        _host = null;
    }
}
