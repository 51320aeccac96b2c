using System.Runtime.CompilerServices;

namespace EmgHil.BoardLink.Chip;

/// <summary>Frames as the chips shift them out: for each chip, a status word and its channels, 24 bits each, big-endian.</summary>
public static class FrameCodec
{
    internal const int WordBytes = 3;

    /// <summary>Splits a frame into one status word for each chip and one signed code for each channel.</summary>
    /// <param name="frame">The bytes of all chips.</param>
    /// <param name="chipChannels">How many channels each chip has.</param>
    /// <param name="status">Takes the status words.</param>
    /// <param name="codes">Takes the codes.</param>
    public static void Decode(
        ReadOnlySpan<byte> frame,
        ReadOnlySpan<int> chipChannels,
        Span<int> status,
        Span<int> codes
    )
    {
        int at = 0,
            channel = 0;
        for (int chip = 0; chip < chipChannels.Length; chip++)
        {
            status[chip] = CodeAt(frame, at) & 0xFFFFFF;
            at += WordBytes;
            for (int end = channel + chipChannels[chip]; channel < end; channel++, at += WordBytes)
            {
                codes[channel] = CodeAt(frame, at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int CodeAt(ReadOnlySpan<byte> bytes, int at) =>
        ((sbyte)bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];

    internal static void WriteCode(Span<byte> bytes, int code) =>
        (bytes[0], bytes[1], bytes[2]) = ((byte)(code >> 16), (byte)(code >> 8), (byte)code);

    /// <summary>Drops the one bit that follows each chip of a daisy chain (9.4.2.2). <paramref name="shifted"/> is a byte longer than the frame.</summary>
    internal static void RemoveDaisyBits(ReadOnlySpan<byte> shifted, ReadOnlySpan<int> chipChannels, Span<byte> frame)
    {
        int at = 0;
        for (int chip = 0; chip < chipChannels.Length; chip++)
        {
            for (int end = at + (WordBytes * (chipChannels[chip] + 1)); at < end; at++)
            {
                frame[at] = (byte)((shifted[at] << chip) | (shifted[at + 1] >> (8 - chip)));
            }
        }
    }
}
