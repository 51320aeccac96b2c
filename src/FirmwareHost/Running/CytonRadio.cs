using System.Runtime.InteropServices;

namespace EmgHil.FirmwareHost.Running;

/// <summary>
/// The two radios between a Cyton's processor and its host. The processor starts a packet with 41h, and the host gets it
/// starting with A0h. Anything else passes unchanged. The radios' own commands, delay and losses are not simulated.
/// </summary>
internal sealed class CytonRadio : IWire
{
    private const int PacketBytes = 33;
    private const byte ProcessorsStart = 0x41;
    private const byte HostsStart = 0xA0;
    private const long QuietPs = 500_000_000;
    private readonly List<byte> _held = [];
    private long _lastBytePs;
    private IWire? _host;

    public void Forward(SerialOutbox outbox, long untilPs, IWire host)
    {
        _host = host;
        outbox.SendUntil(untilPs, this);
        ReleaseIfQuiet(untilPs);
    }

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        ReleaseIfQuiet(timePs);
        _lastBytePs = timePs;
        _held.AddRange(bytes);
        while (_held.Count > 0 && (_held[0] != ProcessorsStart || _held.Count >= PacketBytes))
        {
            bool isPacket = _held[0] == ProcessorsStart && _held[PacketBytes - 1] >> 4 == 0xC;
            _held[0] = isPacket ? HostsStart : _held[0];
            Release(isPacket ? PacketBytes : 1, timePs);
        }
    }

    private void ReleaseIfQuiet(long timePs)
    {
        if (_held.Count > 0 && timePs - _lastBytePs >= QuietPs)
        {
            Release(_held.Count, _lastBytePs + QuietPs);
        }
    }

    private void Release(int count, long timePs)
    {
        _host!.Send(CollectionsMarshal.AsSpan(_held)[..count], timePs);
        _held.RemoveRange(0, count);
    }
}
