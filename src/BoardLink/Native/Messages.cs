using System.Buffers.Binary;
using System.Text;
using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Native;

internal enum Activity : byte
{
    Stopped,
    Streaming,
    Booted,
    ChipHalted,
}

/// <summary>The payload of EVENT, and of the replies to STOP and STATUS.</summary>
internal readonly record struct StreamState(byte Stream, Activity Activity, uint Conversions)
{
    public const int Size = 6;

    public static StreamState Parse(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= Size
            ? new(bytes[0], (Activity)bytes[1], BinaryPrimitives.ReadUInt32LittleEndian(bytes[2..]))
            : throw new BoardException(
                $"the board's state has {bytes.Length} bytes, and should have {Size}. Test its firmware with emghil conform."
            );

    public byte[] ToBytes()
    {
        byte[] bytes = [Stream, (byte)Activity, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(2), Conversions);
        return bytes;
    }
}

/// <summary>The reply to HELLO, after its tag.</summary>
internal sealed record Identity(BoardInfo Board, int LongestPayload)
{
    private const int FixedBytes = 22,
        LongestName = 64;
    private const byte DaisyChainFlag = 0x01,
        Ads1299Flag = 0x80;

    public static Identity Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > 0 && bytes[0] != Packet.Version)
        {
            throw WrongVersion(bytes[0]);
        }

        if (
            bytes.Length < FixedBytes
            || bytes[1] > BoardInfo.MostChips
            || (bytes[2] & ~(DaisyChainFlag | Ads1299Flag)) != 0
        )
        {
            throw Malformed();
        }

        var board = new BoardInfo
        {
            ChipChannels = [.. bytes.Slice(3, bytes[1]).ToArray().Select(count => (int)count)],
            IsDaisyChain = (bytes[2] & DaisyChainFlag) != 0,
            IsAds1299 = (bytes[2] & Ads1299Flag) != 0,
            ClockHz = BinaryPrimitives.ReadInt32LittleEndian(bytes[7..]),
            ExternalReferenceVolts = BinaryPrimitives.ReadUInt32LittleEndian(bytes[11..]) / 1e6,
            BaudRate = BinaryPrimitives.ReadInt32LittleEndian(bytes[15..]),
            SupplyVolts = BinaryPrimitives.ReadUInt16LittleEndian(bytes[19..]) / 1e3,
            Name = string.Concat(
                Encoding.UTF8.GetString(bytes[FixedBytes..]).Where(character => !char.IsControl(character))
            ),
        };
        return board.IsPossible && bytes[21] >= Packet.SamplesHeaderBytes + board.FrameBytes
            ? new(board, bytes[21])
            : throw Malformed();
    }

    public static BoardException WrongVersion(byte version) =>
        new(
            $"the board speaks version {version} of the native protocol, and this host version {Packet.Version}. Update the older of the two."
        );

    public byte[] ToBytes()
    {
        Span<byte> bytes = stackalloc byte[FixedBytes + LongestName];
        bytes[0] = Packet.Version;
        bytes[1] = (byte)Board.ChipChannels.Count;
        bytes[2] = (byte)((Board.IsDaisyChain ? DaisyChainFlag : 0) | (Board.IsAds1299 ? Ads1299Flag : 0));
        for (int chip = 0; chip < Board.ChipChannels.Count; chip++)
        {
            bytes[3 + chip] = (byte)Board.ChipChannels[chip];
        }

        BinaryPrimitives.WriteInt32LittleEndian(bytes[7..], Board.ClockHz);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[11..], (int)Math.Round(Board.ExternalReferenceVolts * 1e6));
        BinaryPrimitives.WriteInt32LittleEndian(bytes[15..], Board.BaudRate);
        BinaryPrimitives.WriteUInt16LittleEndian(bytes[19..], (ushort)Math.Round(Board.SupplyVolts * 1e3));
        bytes[21] = (byte)LongestPayload;
        System.Text.Unicode.Utf8.FromUtf16(Board.Name, bytes[FixedBytes..], out _, out int nameBytes);
        return bytes[..(FixedBytes + nameBytes)].ToArray();
    }

    private static BoardException Malformed() =>
        new(
            "the board's reply to HELLO is too short, or gives chips, a clock or a packet size that cannot be. Compare it with docs/native-protocol.md."
        );
}
