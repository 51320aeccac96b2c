using System.Buffers.Binary;
using System.IO.Hashing;

namespace EmgHil.BoardLink.Native;

internal enum PacketType : byte
{
    Hello = 0x01,
    Reset = 0x02,
    Read = 0x03,
    Write = 0x04,
    Start = 0x05,
    Stop = 0x06,
    Status = 0x07,

    /// <summary>Added to a command's type.</summary>
    Reply = 0x80,
    Samples = 0xC0,
    Event = 0xC1,
    Error = 0xFF,
}

internal enum ErrorCode : byte
{
    UnknownCommand = 1,
    Damaged = 2,
    WrongVersion = 3,
    BadArgument = 4,
    Streaming = 5,
}

/// <summary>What lies at the start of the bytes received.</summary>
internal enum Found
{
    Incomplete,
    Noise,
    Damaged,
    Intact,
}

/// <summary>The framing of docs/native-protocol.md.</summary>
internal static class Packet
{
    public const byte Version = 1,
        AllChips = 0xFF;
    public const int HeaderBytes = 4,
        Overhead = HeaderBytes + 4,
        LongestCommand = 32,
        LongestPayload = 255;

    /// <summary>The stream number and counter that come before the frames in SAMPLES.</summary>
    public const int SamplesHeaderBytes = 5;

    /// <summary>A packet that stops for so long is damaged; chips that stop for so long have been reset.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromMilliseconds(50);

    private const byte Sync = 0xA5;

    public static byte[] Build(PacketType type, params ReadOnlySpan<byte> payload)
    {
        byte[] packet = new byte[payload.Length + Overhead];
        payload.CopyTo(packet.AsSpan(HeaderBytes));
        Seal(packet, type, payload.Length);
        return packet;
    }

    /// <summary>Puts the header and CRC around a payload that is already in place.</summary>
    public static Span<byte> Seal(Span<byte> buffer, PacketType type, int payloadBytes)
    {
        (buffer[0], buffer[1], buffer[2], buffer[3]) = (
            Sync,
            (byte)type,
            checked((byte)payloadBytes),
            (byte)~((int)type + payloadBytes)
        );
        int end = HeaderBytes + payloadBytes;
        BinaryPrimitives.WriteUInt32LittleEndian(buffer[end..], Crc32.HashToUInt32(buffer[..end]));
        return buffer[..(payloadBytes + Overhead)];
    }

    /// <summary>Looks at the start of <paramref name="bytes"/>. <paramref name="length"/> is how many of them to consume.</summary>
    public static Found Scan(ReadOnlySpan<byte> bytes, int longestPayload, out int length)
    {
        length = bytes.IndexOf(Sync) is >= 0 and int sync ? sync : bytes.Length;
        if (length > 0)
        {
            return Found.Noise;
        }

        if (bytes.Length < HeaderBytes)
        {
            return Found.Incomplete;
        }

        if (bytes[3] != (byte)~(bytes[1] + bytes[2]) || bytes[2] > longestPayload)
        {
            length = 1;
            return Found.Noise;
        }

        int end = HeaderBytes + bytes[2];
        if (bytes.Length < bytes[2] + Overhead)
        {
            return Found.Incomplete;
        }

        bool intact = BinaryPrimitives.ReadUInt32LittleEndian(bytes[end..]) == Crc32.HashToUInt32(bytes[..end]);
        length = intact ? bytes[2] + Overhead : 1;
        return intact ? Found.Intact : Found.Damaged;
    }

    /// <summary>
    /// As <see cref="Scan"/>, for the host. A link may stall inside a good packet, so silence condemns a packet only if an intact one lies behind it.
    /// </summary>
    public static Found ScanAsHost(ReadOnlySpan<byte> bytes, bool lineIsSilent, out int length)
    {
        Found found = Scan(bytes, LongestPayload, out length);
        for (int at = 1; found == Found.Incomplete && lineIsSilent && at < bytes.Length; at++)
        {
            if (Scan(bytes[at..], LongestPayload, out _) == Found.Intact)
            {
                found = Found.Damaged;
                length = 1;
            }
        }

        return found;
    }

    public static PacketType TypeOf(ReadOnlySpan<byte> packet) => (PacketType)packet[1];

    public static ReadOnlySpan<byte> PayloadOf(ReadOnlySpan<byte> packet) => packet.Slice(HeaderBytes, packet[2]);

    /// <summary>About 2 ms of frames: little overhead, and little delay or loss for each packet.</summary>
    public static int FramesPerPacket(double sampleRateHz, int frameBytes, int longestPayload) =>
        Math.Clamp((int)Math.Round(sampleRateHz / 500), 1, (longestPayload - SamplesHeaderBytes) / frameBytes);
}
