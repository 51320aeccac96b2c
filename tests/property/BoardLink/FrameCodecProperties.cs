using EmgHil.BoardLink.Chip;

namespace EmgHil.PropertyTests.BoardLink;

/// <summary>Frames are built here as strings of bits, as the datasheet draws them.</summary>
public class FrameCodecProperties
{
    [FsCheck.NUnit.Property(Replay = "(11,13)", QuietOnSuccess = true)]
    public void Any_frame_of_any_chips_decodes_to_its_words(int seed)
    {
        (int[] chips, int[][] words) = RandomChips(new Random(seed));
        int[] status = new int[chips.Length],
            codes = new int[chips.Sum()];

        FrameCodec.Decode(BytesOf(string.Concat(words.Select(BitsOf))), chips, status, codes);

        Assert.That(status, Is.EqualTo(words.Select(chip => chip[0] & 0xFFFFFF)));
        Assert.That(codes, Is.EqualTo(words.SelectMany(chip => chip.Skip(1))));
    }

    [FsCheck.NUnit.Property(Replay = "(11,13)", QuietOnSuccess = true)]
    public void A_daisy_chains_extra_bits_are_removed_whatever_their_value(int seed)
    {
        var random = new Random(seed);
        (int[] chips, int[][] words) = RandomChips(random);
        byte[] expected = BytesOf(string.Concat(words.Select(BitsOf))),
            frame = new byte[expected.Length];

        FrameCodec.RemoveDaisyBits(
            BytesOf(string.Concat(words.Select(chip => BitsOf(chip) + random.Next(2)))),
            chips,
            frame
        );

        Assert.That(frame, Is.EqualTo(expected));
    }

    private static (int[] Chips, int[][] Words) RandomChips(Random random)
    {
        int[] chips = random.GetItems([4, 6, 8], random.Next(1, 5)),
            extremes = [0, 1, -1, 8388607, -8388608];
        return (chips, [.. chips.Select(channels => Enumerable.Range(0, channels + 1).Select(_ => Word()).ToArray())]);

        int Word() => random.Next(3) == 0 ? extremes[random.Next(extremes.Length)] : random.Next(-8388608, 8388608);
    }

    private static string BitsOf(int[] words) => string.Concat(words.Select(word => $"{word:B32}"[8..]));

    private static byte[] BytesOf(string bits) =>
        [.. bits.Chunk(8).Select(chunk => Convert.ToByte(new string(chunk).PadRight(8, '1'), 2))];
}
