using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Native;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards.Simulated;

namespace EmgHil.PropertyTests.Harness;

/// <summary>The virtual board, with its codes changed and its packets sealed again on their way out.</summary>
internal sealed class SabotagedBoard : ISimulatedBoard, IWire
{
    private const int CytonPacketBytes = 33;

    private readonly VirtualBoard _board;
    private readonly BoardInfo _info;
    private readonly bool _isCyton;
    private readonly Sabotage _sabotage;
    private IWire? _wire;
    private long? _originPs;

    public SabotagedBoard(Ads1298Bus bus, BoardInfo info, string protocol, Sabotage sabotage)
    {
        _board = new VirtualBoard(bus, info, protocol);
        _info = info;
        _isCyton = protocol == "cyton";
        _sabotage = sabotage;
        bus.Chip.Converted += conversion => _originPs ??= conversion.TimePs;
    }

    public long NowPs => _board.NowPs;

    public void Receive(ReadOnlySpan<byte> bytes) => _board.Receive(bytes);

    public void MissDrdy(int count) => _board.MissDrdy(count);

    public void RunUntil(long timePs, IWire wire)
    {
        _wire = wire;
        _board.RunUntil(timePs, this);
    }

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        byte[] packet = bytes.ToArray();
        double seconds = (timePs - _originPs) / 1e12 ?? 0;
        bool isSent = true;
        if (_isCyton && packet is [0xA0, ..] && packet.Length == CytonPacketBytes)
        {
            isSent = Apply(packet.AsSpan(2, 3 * 8), seconds);
        }
        else if (!_isCyton && Packet.TypeOf(packet) == PacketType.Samples)
        {
            int payloadBytes = Packet.PayloadOf(packet).Length;
            for (int at = Packet.SamplesHeaderBytes; at < payloadBytes; at += _info.FrameBytes)
            {
                isSent = Apply(packet.AsSpan(Packet.HeaderBytes + at + 3, 3 * _info.ChipChannels[0]), seconds);
            }

            Packet.Seal(packet, PacketType.Samples, payloadBytes);
        }

        _wire!.Send(isSent ? packet : [], timePs);
    }

    public void Dispose() => _board.Dispose();

    private bool Apply(Span<byte> words, double seconds)
    {
        int[] codes = PlainBoard.CodesOf(words);
        bool isSent = _sabotage.Apply(codes, seconds);
        PlainBoard.BytesOf(codes).CopyTo(words);
        return isSent;
    }
}
