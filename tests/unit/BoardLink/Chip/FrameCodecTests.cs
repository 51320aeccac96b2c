using EmgHil.BoardLink.Chip;

namespace EmgHil.UnitTests.BoardLink;

public class FrameCodecTests
{
    [Test]
    public void Status_words_are_unsigned_and_codes_signed()
    {
        int[] status = new int[2],
            codes = new int[3];

        FrameCodec.Decode(Hex.Bytes("C01234 7FFFFF 800000  C0000F FEDCBA"), [2, 1], status, codes);

        Assert.That(status, Is.EqualTo(new[] { 0xC01234, 0xC0000F }));
        Assert.That(codes, Is.EqualTo(new[] { 8388607, -8388608, -0x012346 }));
    }

    [Test]
    public void Each_chip_of_a_daisy_chain_comes_one_more_bit_late()
    {
        byte[] frame = new byte[9];

        // C00001, 1, C00003, 0, C00005, 111111.
        FrameCodec.RemoveDaisyBits(Hex.Bytes("C00001 E00001 B00001 7F"), [0, 0, 0], frame);

        Assert.That(frame, Is.EqualTo(Hex.Bytes("C00001 C00003 C00005")));
    }

    [TestCase(0xC00000, true, 0, false)]
    [TestCase(0xC0000A, true, 10, false)]
    [TestCase(0xC00010, true, 0, true)]
    [TestCase(0xC80005, true, 5, true)]
    [TestCase(0xD00000, false, 0, false)]
    public void A_status_word_is_1100_lead_off_and_GPIO(int bits, bool isValid, int gpio, bool anyOff)
    {
        var word = new StatusWord(bits);

        Assert.That((word.IsValid, word.Gpio, word.FlagsAnyLeadOff), Is.EqualTo((isValid, gpio, anyOff)));
    }

    [Test]
    public void Lead_off_bits_straddle_the_bytes() =>
        Assert.That(
            Enumerable.Range(0, 8).Select(channel => (int)new StatusWord(0xC81900).LeadOff(channel)),
            Is.EqualTo(new[] { 1, 0, 0, 0, 2, 0, 0, 3 })
        );
}
