namespace EmgHil.BoardLink.Described;

/// <summary>A checksum of up to 32 bits.</summary>
internal abstract record Checksum(int Bits)
{
    public static readonly IReadOnlyDictionary<string, Checksum> ByName = new Dictionary<string, Checksum>
    {
        ["sum8"] = new Sum(8),
        ["sum16"] = new Sum(16),
        ["negated-sum8"] = new Sum(8, Sign: -1),
        ["xor8"] = new Xor(),
        ["crc8"] = new Crc(8, 0x07),
        ["crc8-maxim"] = new Crc(8, 0x31, IsReflected: true),
        ["crc16-xmodem"] = new Crc(16, 0x1021),
        ["crc16-ccitt-false"] = new Crc(16, 0x1021, Initial: 0xFFFF),
        ["crc16-kermit"] = new Crc(16, 0x1021, IsReflected: true),
        ["crc16-arc"] = new Crc(16, 0x8005, IsReflected: true),
        ["crc16-modbus"] = new Crc(16, 0x8005, Initial: 0xFFFF, IsReflected: true),
        ["crc32"] = new Crc(32, 0x04C11DB7, Initial: uint.MaxValue, IsReflected: true, FinalXor: uint.MaxValue),
    };

    protected uint Mask => uint.MaxValue >> (32 - Bits);

    public abstract uint Of(ReadOnlySpan<byte> bytes);

    private sealed record Sum(int Bits, int Sign = 1) : Checksum(Bits)
    {
        public override uint Of(ReadOnlySpan<byte> bytes)
        {
            int sum = 0;
            foreach (byte value in bytes)
            {
                sum += value;
            }

            return (uint)(Sign * sum) & Mask;
        }
    }

    private sealed record Xor() : Checksum(8)
    {
        public override uint Of(ReadOnlySpan<byte> bytes)
        {
            uint parity = 0;
            foreach (byte value in bytes)
            {
                parity ^= value;
            }

            return parity;
        }
    }
}

/// <summary>Any CRC, by the usual catalogue's parameters. System.IO.Hashing has none narrower than 32 bits.</summary>
internal sealed record Crc(int Bits, uint Polynomial, uint Initial = 0, bool IsReflected = false, uint FinalXor = 0)
    : Checksum(Bits)
{
    public override uint Of(ReadOnlySpan<byte> bytes)
    {
        uint crc = Initial;
        foreach (byte value in bytes)
        {
            for (int bit = 0; bit < 8; bit++)
            {
                uint feedback = ((crc >> (Bits - 1)) ^ (uint)(value >> (IsReflected ? bit : 7 - bit))) & 1;
                crc = (crc << 1) ^ (feedback * Polynomial);
            }
        }

        return ((IsReflected ? Reverse(crc) : crc) ^ FinalXor) & Mask;
    }

    private uint Reverse(uint value)
    {
        uint reversed = 0;
        for (int bit = 0; bit < Bits; bit++)
        {
            reversed = (reversed << 1) | ((value >> bit) & 1);
        }

        return reversed;
    }
}
