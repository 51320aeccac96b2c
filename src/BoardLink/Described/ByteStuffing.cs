namespace EmgHil.BoardLink.Described;

/// <summary>Undoes the two framings that keep one byte value out of a packet, so that it can end the packet.</summary>
internal static class ByteStuffing
{
    private const byte SlipEnd = 0xC0;
    private const byte SlipEscape = 0xDB;
    private const byte SlipEscapedEnd = 0xDC;
    private const byte SlipEscapedEscape = 0xDD;

    /// <summary>The byte that ends each record.</summary>
    public static byte DelimiterOf(WireEncoding encoding) =>
        encoding switch
        {
            WireEncoding.Cobs => 0,
            WireEncoding.Slip => SlipEnd,
            _ => (byte)'\n',
        };

    /// <summary>Each COBS block starts with its length, and stands for a zero after it unless it is the last or has 255 bytes.</summary>
    /// <returns>The number of bytes written, or -1 if the packet is malformed or too long.</returns>
    public static int DecodeCobs(ReadOnlySpan<byte> packet, Span<byte> record)
    {
        int count = 0;
        while (!packet.IsEmpty)
        {
            int length = packet[0];
            if (length == 0 || length > packet.Length || count + length > record.Length)
            {
                return -1;
            }

            packet[1..length].CopyTo(record[count..]);
            count += length - 1;
            packet = packet[length..];
            if (length < byte.MaxValue && !packet.IsEmpty)
            {
                record[count++] = 0;
            }
        }

        return count;
    }

    /// <summary>SLIP, as in RFC 1055.</summary>
    /// <returns>The number of bytes written, or -1 if the packet is malformed or too long.</returns>
    public static int DecodeSlip(ReadOnlySpan<byte> packet, Span<byte> record)
    {
        int count = 0;
        for (int at = 0; at < packet.Length; at++)
        {
            byte value = packet[at];
            if (value == SlipEscape)
            {
                if (++at == packet.Length || packet[at] is not (SlipEscapedEnd or SlipEscapedEscape))
                {
                    return -1;
                }

                value = packet[at] == SlipEscapedEnd ? SlipEnd : SlipEscape;
            }

            if (count == record.Length)
            {
                return -1;
            }

            record[count++] = value;
        }

        return count;
    }
}
