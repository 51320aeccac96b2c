namespace EmgHil.Recordings.Dumps;

/// <summary>Finds the status word, which begins with the bits 1100 (datasheet 9.4.1.3.1), in frames as a host read them.</summary>
internal static class FrameAlignment
{
    public const int WordBits = 24;

    /// <summary>Those of a chip of 8, 6 or 4 channels.</summary>
    public static IReadOnlyList<int> FrameLengths { get; } = [27, 21, 15];

    public static bool IsStatus(int word) => word >> 20 == 0xC;

    /// <summary>The 24 bits from a bit on; past the end, the frame's start follows.</summary>
    public static int WordAt(ReadOnlySpan<byte> frame, int bit)
    {
        uint window = 0;
        for (int i = 0; i < 4; i++)
        {
            window = (window << 8) | frame[((bit / 8) + i) % frame.Length];
        }

        return (int)((window >> (8 - (bit % 8))) & 0xFFFFFF);
    }

    /// <summary>The bit at which the status word begins in most of these frames of one length; null if there is none.</summary>
    public static int? StatusBit(IReadOnlyList<byte[]> frames)
    {
        if (frames.Count == 0)
        {
            return null;
        }

        int bits = 8 * frames[0].Length;
        bool Fits(int bit, double share) => frames.Count(frame => IsStatus(WordAt(frame, bit))) >= share * frames.Count;
        if (Fits(0, 0.6))
        {
            return 0;
        }

        // Read early, the word's first bits are lost: 1100 then begins 100 or 00.
        if (IsSteady(frames, 0) && frames.All(frame => frame[0] >> 5 == 0b100))
        {
            return -1;
        }

        // A steady channel can begin with the same bits. The nearest place, and whole bytes, are the likelier mistakes.
        return Enumerable
            .Range(1, bits - 1)
            .Where(bit => Fits(bit, 0.9) && IsSteady(frames, bit))
            .OrderBy(bit => bit > 2 && bit % 8 != 0)
            .ThenBy(bit => frames.Count(frame => WordAt(frame, bit) != 0xC00000))
            .ThenBy(bit => bit)
            .Select(bit => (int?)bit)
            .FirstOrDefault();
    }

    // The lead-off and GPIO bits seldom change, while a channel's noise changes its code in nearly every frame.
    private static bool IsSteady(IReadOnlyList<byte[]> frames, int bit) =>
        frames.CountBy(frame => WordAt(frame, bit) & 0xFFFFFC).Max(word => word.Value) >= 0.7 * frames.Count;
}
