using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>A client that is streaming from a board which answers commands, and whose SAMPLES the test sends.</summary>
internal sealed class ScriptedNativeBoard : IDisposable
{
    private readonly FrameBlock _block = new(capacity: 7);

    public ScriptedNativeBoard(bool isStreaming = true)
    {
        Link.OnWrite = Answer;
        Client = new NativeClient(Link, Link.Time);
        if (isStreaming)
        {
            Client.Connect();
            Client.Configure(new AcquisitionSettings());
            Client.Start();
        }
    }

    public ScriptedLink Link { get; } = new();

    public NativeClient Client { get; }

    public byte[] Registers { get; } = [0x92, .. new byte[25]];

    public byte Stream { get; set; }

    public List<(double AtMs, PacketType Type, byte Tag, byte[] Arguments)> Commands { get; } = [];

    /// <summary>For a type of command, what the board sends in place of its reply, given the tag.</summary>
    public Dictionary<PacketType, Func<byte, byte[]>> Instead { get; } = [];

    /// <summary>What STOP and STATUS will report.</summary>
    public uint Conversions { get; set; }

    /// <summary>Codes that look random, hold the sync byte often, and can be checked from the conversion's number alone.</summary>
    public static int Code(long conversion, int channel) =>
        channel == 3 ? unchecked((int)0xFFA5A5A5) : (int)(((conversion * 8) + channel) * 2654435761) >> 8;

    public byte[] Samples(long first, int frames)
    {
        List<byte> payload = [Stream, .. BitConverter.GetBytes((uint)first)];
        for (long conversion = first; conversion < first + frames; conversion++)
        {
            for (int channel = -1; channel < 8; channel++)
            {
                int word = channel < 0 ? 0xC00000 : Code(conversion, channel);
                payload.AddRange((ReadOnlySpan<byte>)[(byte)(word >> 16), (byte)(word >> 8), (byte)word]);
            }
        }

        return Packet.Build(PacketType.Samples, [.. payload]);
    }

    /// <summary>The conversions that can be read now. Fails if any code of theirs is wrong.</summary>
    public List<long> Read()
    {
        List<long> conversions = [];
        while (Client.Read(_block, TimeSpan.FromMilliseconds(1)))
        {
            for (int i = 0; i < _block.Codes.Length; i++)
            {
                if (_block.Codes[i] != Code(_block.FirstConversion + (i / 8), i % 8))
                {
                    Assert.Fail($"A corrupt frame was accepted near conversion {_block.FirstConversion}.");
                }
            }

            conversions.AddRange(Enumerable.Range(0, _block.Count).Select(frame => _block.FirstConversion + frame));
        }

        return conversions;
    }

    public List<long> StopAndRead()
    {
        Client.Stop();
        return Read();
    }

    public void Dispose() => Link.Dispose();

    private void Answer(byte[] command)
    {
        (PacketType type, byte tag, byte[] arguments) = ((PacketType)command[1], command[4], command[5..^4]);
        Commands.Add((Link.Time.GetElapsedTime(0).TotalMilliseconds, type, tag, arguments));
        if (Instead.TryGetValue(type, out Func<byte, byte[]>? instead))
        {
            Link.Deliver(instead(tag));
            return;
        }

        Stream = type == PacketType.Start ? arguments[0] : Stream;
        if (type == PacketType.Write)
        {
            arguments[2..].CopyTo(Registers, arguments[1]);
        }

        byte[] reply = type switch
        {
            PacketType.Hello => Convert.FromHexString(
                "01" + "0100" + "08000000" + "00401F00" + "00000000" + "00000000" + "0000" + "FF"
            ),
            PacketType.Read => Registers[arguments[1]..(arguments[1] + arguments[2])],
            PacketType.Stop or PacketType.Status =>
            [
                Stream,
                (byte)(type == PacketType.Stop ? 0 : 1),
                .. BitConverter.GetBytes(Conversions),
            ],
            _ => [],
        };
        Link.Deliver(Packet.Build(type | PacketType.Reply, [tag, .. reply]));
    }
}
