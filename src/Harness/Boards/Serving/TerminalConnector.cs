using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>A pseudo-terminal that behaves like a USB serial port: what one host left unread does not reach the next, and it can be unplugged.</summary>
internal sealed class TerminalConnector : IConnector
{
    private readonly DirectoryInfo? _linkFolder;
    private PseudoTerminal? _terminal;
    private OpenCounter? _hosts;

    /// <param name="canBeUnplugged">A terminal that comes back has another number, so hosts are then given a link that follows it.</param>
    public TerminalConnector(bool canBeUnplugged)
    {
        _linkFolder = canBeUnplugged ? Directory.CreateTempSubdirectory("emghil-") : null;
        Name = new PortName(PlugIn());
    }

    public PortName Name { get; }

    public int Departures { get; private set; }

    public bool Attend(bool isPlugged)
    {
        if (!isPlugged)
        {
            Unplug();
            return false;
        }

        if (_terminal is null)
        {
            PlugIn();
        }

        if (_hosts?.Update() == true)
        {
            Departures++;
            _terminal!.ForgetHost();
        }

        return _hosts is not { Count: 0 };
    }

    public int ReadSome(Span<byte> buffer) => _terminal?.ReadSome(buffer) ?? 0;

    public int WriteSome(ReadOnlySpan<byte> bytes) => _terminal?.WriteSome(bytes) ?? 0;

    public void Dispose()
    {
        Unplug();
        _linkFolder?.Delete(recursive: true);
    }

    private string PlugIn()
    {
        _terminal = new PseudoTerminal();
        _hosts = OpenCounter.Watch(_terminal.PortName);
        return _linkFolder is null
            ? _terminal.PortName
            : File.CreateSymbolicLink(Path.Combine(_linkFolder.FullName, "port"), _terminal.PortName).FullName;
    }

    private void Unplug()
    {
        if (_terminal is not null)
        {
            Array.ForEach(_linkFolder?.GetFiles() ?? [], link => link.Delete());
            _hosts?.Dispose();
            _terminal.Dispose();
            _terminal = null;
            _hosts = null;
            Departures++;
        }
    }
}
