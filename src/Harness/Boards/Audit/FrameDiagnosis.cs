namespace EmgHil.Harness.Boards.Audit;

/// <summary>Names the mistake that turns a frame the chip produced into the frame the host decoded.</summary>
internal static class FrameDiagnosis
{
    public const string Unexplained =
        "damaged data: the codes are no conversion's, and the protocol let them through. Add a checksum or CRC";

    private const int WordBits = 24;
    private const int WordMask = 0xFFFFFF;

    /// <param name="decoded">The host's codes.</param>
    /// <param name="frame">The chip's status word, then its codes.</param>
    /// <param name="next">The same of the following conversion.</param>
    /// <returns>The mistake and its fix, or null if none fits.</returns>
    public static string? Explain(int[] decoded, int[] frame, int[] next)
    {
        int[] codes = frame[1..(decoded.Length + 1)];
        bool Each(Func<int, int> mistake) => codes.Select(mistake).SequenceEqual(decoded);

        if (decoded.All(code => code == 0) || decoded.All(code => (code & WordMask) == WordMask))
        {
            return "blank frames: every bit is the same, so the chip was not heard. Check /CS, SCLK and DOUT, and that the chip is in RDATAC and has not reset";
        }

        if (Each(code => code & WordMask))
        {
            return "missing sign extension: negative codes arrive 2^24 too high. Copy bit 23 into the upper bits";
        }

        if (codes.Select(SwapBytes).SequenceEqual(decoded.Select(code => code & WordMask)))
        {
            return "wrong byte order: the three bytes of each code are reversed. The chip sends the most significant first";
        }

        if (Each(code => -code))
        {
            return "wrong scale: every code has the opposite sign";
        }

        return Swapped(decoded, codes)
            ?? Shifted(decoded, frame)
            ?? Torn(decoded, frame, next)
            ?? Scaled(decoded, codes)
            ?? PartlyWrong(decoded, codes)
            ?? CutShort(decoded, frame);
    }

    private static string? CutShort(int[] decoded, int[] frame) =>
        Enumerable
            .Range(2 * WordBits, (decoded.Length - 1) * WordBits)
            .Any(cut => BitsMatch(decoded, position => position < cut ? Bit(frame, position) : 0))
            ? "frames cut short: the first codes are right and the rest are zeros. Too few bytes were read, or the chip reset during the read"
            : null;

    /// <summary>A weaker explanation: one bit differs, and nothing else.</summary>
    private static string? PartlyWrong(int[] decoded, int[] codes) =>
        codes.Zip(decoded, (code, got) => int.PopCount((code ^ got) & WordMask)).Sum() == 1
            ? "a flipped bit: one bit of the frame changed between the chip and the host, where no checksum covers it. Check the SPI wiring and the link"
            : null;

    private static int SwapBytes(int code) => ((code & 0xFF) << 16) | (code & 0xFF00) | ((code >> 16) & 0xFF);

    private static string? Swapped(int[] decoded, int[] codes)
    {
        if (!decoded.Order().SequenceEqual(codes.Order()))
        {
            return null;
        }

        IEnumerable<string> moves = Enumerable
            .Range(0, codes.Length)
            .Where(c => decoded[c] != codes[c] && decoded[c] != 0)
            .Select(c => $"the host's channel {c + 1} holds the chip's {Array.IndexOf(codes, decoded[c]) + 1}");
        return $"swapped channels: {string.Join(", ", moves)}";
    }

    private static string? Shifted(int[] decoded, int[] frame)
    {
        foreach (int shift in (int[])[-1, 1, -8, 8, -16, 16, -24, 24])
        {
            if (
                BitsMatch(decoded, position =>
                    position + shift < frame.Length * WordBits ? Bit(frame, position + shift) : null
                )
            )
            {
                return shift switch
                {
                    -24 =>
                        "shifted channels: the status word was taken for channel 1. Skip the frame's first three bytes",
                    24 =>
                        "shifted channels: channel 1 is missing, and each holds the next. Skip only the three status bytes",
                    1 or -1 =>
                        "shifted bits: every code is one bit out of place. Use SPI mode 1, and mind a daisy chain's extra bit",
                    _ =>
                        $"shifted bytes: every code is {Math.Abs(shift) / 8} byte(s) out of place. The codes start at the frame's fourth byte",
                };
            }
        }

        return null;
    }

    private static string? Torn(int[] decoded, int[] frame, int[] next)
    {
        for (int cut = 1; cut < (decoded.Length + 1) * WordBits; cut++)
        {
            // The chip starts the new frame from its first bit; a buffer that is overwritten keeps its positions.
            if (BitsMatch(decoded, position => position < cut ? Bit(frame, position) : Bit(next, position - cut)))
            {
                return "torn frames: the next conversion arrived during the read. Read sooner after DRDY, or faster";
            }

            if (
                cut % 8 == 0
                && (
                    BitsMatch(decoded, position => Bit(position < cut ? frame : next, position))
                    || BitsMatch(decoded, position => Bit(position < cut ? next : frame, position))
                )
            )
            {
                return "torn frames: each mixes two conversions. The buffer was overwritten while it was being sent";
            }
        }

        return null;
    }

    private static string? Scaled(int[] decoded, int[] codes)
    {
        for (int bits = 1; bits <= 16; bits++)
        {
            if (codes.Select(code => code >> bits).SequenceEqual(decoded) && decoded.Any(code => code is not (0 or -1)))
            {
                return $"wrong scale: the codes arrive divided by {1 << bits}";
            }

            if (codes.Select(code => code << bits).SequenceEqual(decoded))
            {
                return $"wrong scale: the codes arrive multiplied by {1 << bits}";
            }

            if (codes.Select(code => (code << (8 + bits)) >> (8 + bits)).SequenceEqual(decoded))
            {
                return "truncated codes: their upper bits are lost. Hold each in 32 bits";
            }
        }

        // One channel fits any ratio, so it takes two to show that there is one.
        int largest = Array.IndexOf(codes, codes.MaxBy(Math.Abs));
        double ratio = (double)decoded[largest] / codes[largest];
        bool proportional =
            codes.Count(code => Math.Abs(code * Math.Min(1, ratio)) > 200) >= 2
            && Math.Abs(ratio - 1) > 0.01
            && codes.Zip(decoded).All(pair => Math.Abs((pair.First * ratio) - pair.Second) <= 2);
        return proportional ? $"wrong scale: the codes arrive multiplied by {ratio:G2}" : null;
    }

    /// <summary>Whether each bit of the decoded codes is the one expected at its position in the frame; null expects nothing.</summary>
    private static bool BitsMatch(int[] decoded, Func<int, int?> expectedAt)
    {
        int ones = 0;
        for (int bit = 0; bit < decoded.Length * WordBits; bit++)
        {
            if (expectedAt(bit + WordBits) is { } expected)
            {
                if (expected != Bit(decoded, bit))
                {
                    return false;
                }

                ones += expected;
            }
        }

        // Powered-down channels are zeros however they are cut or shifted.
        return ones > 0;
    }

    private static int Bit(int[] words, int position) =>
        (words[position / WordBits] >> (WordBits - 1 - (position % WordBits))) & 1;
}
