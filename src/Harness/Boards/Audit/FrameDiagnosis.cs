namespace EmgHil.Harness.Boards.Audit;

/// <summary>Names the mistakes that turn a frame the chip produced into the frame the host decoded. Each reads "kind: detail".</summary>
/// <param name="decoded">The host's codes.</param>
/// <param name="frame">The chip's status word, then its codes.</param>
/// <param name="next">The same of the following conversion.</param>
internal sealed class FrameDiagnosis(int[] decoded, int[] frame, int[] next)
{
    public const string LinkDamage =
        "damage on the link: the protocol let damaged bytes through as a frame. Add a checksum or CRC";

    public const string Unexplained =
        "wrong values: they are no conversion's, and the link was sound. Check the firmware's arithmetic, and the protocol's description";

    private const int WordBits = 24;
    private const int WordMask = 0xFFFFFF;

    private readonly int[] _codes = frame[1..(decoded.Length + 1)];

    /// <summary>The least difference of codes that the wire shows; 0 where it carries the chip's own.</summary>
    public double StepCodes { get; init; }

    /// <summary>How many codes a value of 1 on the wire stands for.</summary>
    public double CountCodes { get; init; } = 1;

    /// <summary>The host's codes in the frame before, if they are known.</summary>
    public int[]? Before { get; init; }

    private IEnumerable<int> Channels => Enumerable.Range(0, decoded.Length);

    private int[] WrongChannels => field ??= [.. Channels.Where(channel => !IsNear(decoded[channel], _codes[channel]))];

    /// <summary>The mistake and its fix, or null if none fits.</summary>
    public static string? Explain(int[] decoded, int[] frame, int[] next) =>
        new FrameDiagnosis(decoded, frame, next).Mistakes().FirstOrDefault();

    public static string OfStatus(int got, int given) =>
        got == SwapBytes(given) && got != given
            ? $"a reversed status word: the host got {got:X6}h where the chip gave {given:X6}h. Send its most significant byte first, or describe it as 'status u24le'"
            : $"wrong status word: the host got {got:X6}h where the chip gave {given:X6}h";

    public static string OfBlank(bool isHigh) =>
        isHigh
            ? "blank frames: every byte from the chip is FFh, so DOUT is stuck high or not connected. Check its wire, /CS and the chip's power"
            : "blank frames: every byte from the chip is 00h, so DOUT is stuck low or the chip was not heard. Check /CS, SCLK and DOUT, and that the chip is in RDATAC and has not reset";

    public static int SwapBytes(int code) => ((code & 0xFF) << 16) | (code & 0xFF00) | ((code >> 16) & 0xFF);

    /// <summary>All that fit, the likeliest first. One frame seldom rules out all but one; many frames do.</summary>
    public IEnumerable<string> Mistakes()
    {
        Func<string?>[] tests =
        [
            Blank,
            NotSignExtended,
            Reversed,
            Negated,
            Swapped,
            Shifted,
            Torn,
            NoNegatives,
            Clipped,
            Wrapped,
            Scaled,
            ByteMissingInEach,
            FlippedBit,
            CutShort,
            ByteMissing,
            Frozen,
            PartlyWrong,
        ];
        return tests.Select(test => test()).OfType<string>();
    }

    private static int Bit(int[] words, int position) =>
        (words[position / WordBits] >> (WordBits - 1 - (position % WordBits))) & 1;

    private static string Named(int[] channels) =>
        $"{(channels.Length == 1 ? "channel" : "channels")} {string.Join(", ", channels.Select(channel => channel + 1))}";

    private bool IsNear(double got, double expected) =>
        Math.Abs(got - expected) <= (StepCodes == 0 ? 0 : StepCodes + 1);

    private bool Each(Func<int, int> mistake) =>
        Channels.All(channel => IsNear(decoded[channel], mistake(_codes[channel])));

    private bool EachWrong(Func<int, int, bool> fits) =>
        WrongChannels.Length > 0 && WrongChannels.All(channel => fits(decoded[channel], _codes[channel]));

    // Channels that are powered down are right in every conversion, and so say nothing.
    private bool OthersAreRight => Channels.Except(WrongChannels).Any(channel => _codes[channel] != 0);

    private string? Blank()
    {
        bool isHigh = decoded.All(code => (code & WordMask) == WordMask);
        return isHigh || decoded.All(code => code == 0) ? OfBlank(isHigh) : null;
    }

    private string? NotSignExtended() =>
        Each(code => code & WordMask)
            ? "missing sign extension: negative codes arrive 2^24 too high. Copy bit 23 into the upper bits"
            : null;

    private string? Reversed() =>
        _codes.Select(SwapBytes).SequenceEqual(decoded.Select(code => code & WordMask))
            ? "wrong byte order: the three bytes of each code are reversed. The chip sends the most significant first"
            : null;

    private string? Negated() => Each(code => -code) ? "wrong scale: every code has the opposite sign" : null;

    private string? Swapped()
    {
        if (!decoded.Order().Zip(_codes.Order()).All(pair => IsNear(pair.First, pair.Second)))
        {
            return null;
        }

        IEnumerable<string> moves =
            from channel in WrongChannels
            where decoded[channel] != 0
            let source = WrongChannels.MinBy(other => Math.Abs((long)_codes[other] - decoded[channel]))
            select $"the host's channel {channel + 1} holds the chip's {source + 1}";
        return $"swapped channels: {string.Join(", ", moves)}";
    }

    private string? Shifted()
    {
        foreach (int shift in (int[])[-1, 1, -8, 8, -16, 16, -24, 24])
        {
            if (BitsMatch(position => BitOrUnknown(position + shift)))
            {
                return shift switch
                {
                    -24 =>
                        "shifted channels: the status word was taken for channel 1. Skip the frame's first three bytes",
                    24 =>
                        "shifted channels: channel 1 is missing, and each holds the next. Skip only the three status bytes",
                    1 or -1 =>
                        "shifted bits: every code is one bit out of place. Use SPI mode 1, and mind a daisy chain's extra bit",
                    8 =>
                        "shifted bytes: a byte is lost before channel 1, so every code is one byte out of place. The codes start at the frame's fourth byte",
                    _ =>
                        $"shifted bytes: every code is {Math.Abs(shift) / 8} byte(s) out of place. The codes start at the frame's fourth byte",
                };
            }
        }

        return null;
    }

    private string? Torn()
    {
        for (int cut = 1; cut < (decoded.Length + 1) * WordBits; cut++)
        {
            // The chip starts the new frame from its first bit; a buffer that is overwritten keeps its positions.
            if (BitsMatch(position => position < cut ? Bit(frame, position) : Bit(next, position - cut)))
            {
                return "torn frames: the next conversion arrived during the read. Read sooner after DRDY, or faster";
            }

            if (
                cut % 8 == 0
                && (
                    BitsMatch(position => Bit(position < cut ? frame : next, position))
                    || BitsMatch(position => Bit(position < cut ? next : frame, position))
                )
            )
            {
                return "torn frames: each mixes two conversions. The buffer was overwritten while it was being sent";
            }
        }

        return null;
    }

    private string? NoNegatives() =>
        Each(code => Math.Max(0, code))
            ? "negative codes sent as 0: the signal is bipolar, so its lower half is lost. Keep the sign, or add an offset and describe it"
            : null;

    private string? Clipped()
    {
        foreach (int bits in (int[])[16, 8, 10, 12, 14])
        {
            double limit = (1 << (bits - 1)) * CountCodes;
            if (
                EachWrong(
                    (got, code) =>
                        Math.Abs(code) > limit && Math.Abs(got - Math.CopySign(limit, code)) <= CountCodes + 1
                )
            )
            {
                return $"{bits}-bit clipping: larger values are held at the limit of {bits} bits. Send more bits, shift further, or lower the gain";
            }
        }

        return null;
    }

    private string? Wrapped()
    {
        bool WrapsAt(int bits)
        {
            double span = (1 << bits) * CountCodes;
            return decoded.All(got => Math.Abs((double)got) <= (span / 2) + 1)
                && EachWrong((got, code) => IsNear(Math.IEEERemainder((double)code - got, span), 0));
        }

        if (WrapsAt(16))
        {
            return "16-bit wrap-around: the upper bits of larger values are lost, so they jump to the other end. Hold each in 32 bits, or shift further";
        }

        return StepCodes == 0 && Enumerable.Range(8, WordBits - 8).Any(WrapsAt)
            ? "truncated codes: their upper bits are lost. Hold each in 32 bits"
            : null;
    }

    private string? Scaled()
    {
        for (int bits = 1; bits <= 16; bits++)
        {
            if (Each(code => code >> bits) && decoded.Any(code => !IsNear(code, 0) && code != -1))
            {
                return $"wrong scale: the codes arrive divided by {1 << bits}";
            }

            if (Each(code => code << bits))
            {
                return $"wrong scale: the codes arrive multiplied by {1 << bits}";
            }
        }

        // One channel fits any ratio, so it takes two to show that there is one.
        int largest = Channels.MaxBy(channel => Math.Abs(_codes[channel]));
        double ratio = (double)decoded[largest] / _codes[largest];
        double room = 2 + (2 * StepCodes) + (StepCodes == 0 ? 0 : Math.Abs(ratio));
        bool isProportional =
            _codes.Count(code => Math.Abs(code * ratio) > 20 * room && Math.Abs(code) > 200) >= 2
            && Math.Abs(ratio - 1) > FrameMatcher.ScaleTolerance
            && Channels.All(channel => Math.Abs((_codes[channel] * ratio) - decoded[channel]) <= room);
        return isProportional ? $"wrong scale: the codes arrive multiplied by {ratio:G4}" : null;
    }

    private string? ByteMissingInEach()
    {
        if (Each(code => code & ~0xFF) || Each(code => code & ~0xFF00))
        {
            return $"a lost byte: the {(Each(code => code & ~0xFF) ? "lowest" : "middle")} byte of each code is 0. Put all three bytes together";
        }

        return Each(code => code & 0xFFFF)
            ? "a lost byte: the highest byte of each code is 0. Widen it to 32 bits before shifting it by 16"
            : null;
    }

    private string? FlippedBit() =>
        _codes.Zip(decoded, (code, got) => int.PopCount((code ^ got) & WordMask)).Sum() == 1
            ? "a flipped bit: one bit of the frame changed between the chip and the host, where no checksum covers it. Check the SPI wiring"
            : null;

    private string? CutShort() =>
        Enumerable
            .Range(2 * WordBits, (decoded.Length - 1) * WordBits)
            .Any(cut => BitsMatch(position => position < cut ? Bit(frame, position) : 0))
            ? "frames cut short: the first codes are right and the rest are zeros. Too few bytes were read, or the chip reset during the read"
            : null;

    // At least a whole code must follow it, or any change to the last bytes would fit.
    private string? ByteMissing() =>
        Enumerable
            .Range(4, Math.Max(0, (3 * decoded.Length) - 5))
            .Where(lost => BitsMatch(position => BitOrUnknown(position < 8 * lost ? position : position + 8)))
            .Select(lost =>
                $"a lost byte: byte {lost + 1} of the frame is missing, and those after it come one early. Check the firmware's count of bytes"
            )
            .FirstOrDefault();

    private string? Frozen() =>
        Before is { } before
        && WrongChannels.Length > 0
        && OthersAreRight
        && WrongChannels.All(channel => IsNear(decoded[channel], before[channel]))
            ? $"a frozen channel: the value of {Named(WrongChannels)} stays the same while the chip's changes. Check the loop that copies the channels"
            : null;

    private string? PartlyWrong() =>
        WrongChannels.Length > 0 && 2 * WrongChannels.Length <= decoded.Length && OthersAreRight && StepCodes == 0
            ? $"wrong channels: only {Named(WrongChannels)} differ from the chip's. Check what the firmware does to them"
            : null;

    private int? BitOrUnknown(int position) => position < frame.Length * WordBits ? Bit(frame, position) : null;

    /// <summary>Whether each bit of the decoded codes is the one expected at its position in the frame; null expects nothing.</summary>
    private bool BitsMatch(Func<int, int?> expectedAt)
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
}
