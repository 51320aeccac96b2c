using System.Text;
using EmgHil.BoardLink.Described;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>The table of fields in docs/protocols.md.</summary>
public class FieldTests
{
    [TestCase("u8", "FE", 254)]
    [TestCase("i8", "FE", -2)]
    [TestCase("i16be", "FF01", -255)]
    [TestCase("u16le", "01FF", 65281)]
    [TestCase("i24le", "000080", -8388608)]
    [TestCase("u24be", "800001", 8388609)]
    [TestCase("i32le", "FEFFFFFF", -2)]
    [TestCase("u32be", "FFFFFFFE", 4294967294)]
    [TestCase("f32be", "BFC00000", -1.5)]
    public void A_binary_type_reads_its_bytes(string type, string bytes, double value) =>
        Assert.That(NumberType.Binary[type].Read(Hex.Bytes(bytes + "55")), Is.EqualTo(value));

    [TestCase("decimal", "-1.5e3", -1500)]
    [TestCase("decimal", "16777215", 16777215)]
    [TestCase("decimal", "NaN", null)]
    [TestCase("decimal", "1e999", null)]
    [TestCase("decimal", "ovf", null)]
    [TestCase("unsigned", "8388608", -8388608)]
    [TestCase("unsigned", "4294967294", -2)]
    [TestCase("unsigned", "-1", null)]
    [TestCase("unsigned", "0x10", null)]
    [TestCase("hex", "0x7fffff", 8388607)]
    [TestCase("hex", "0XFFFFFF", -1)]
    [TestCase("hex", "1000000", 16777216)]
    [TestCase("hex", "1x0", null)]
    public void A_text_type_reads_a_code(string type, string text, double? code) =>
        Assert.That(
            NumberType.Text[type].TryParse(Encoding.ASCII.GetBytes(text), out double value)
                ? NumberType.Text[type].Signed(value)
                : (double?)null,
            Is.EqualTo(code)
        );

    [TestCase("counter u24le", false, 24, "Unsigned", false)]
    [TestCase("Counter  U32BE frames", false, 32, "Unsigned", true)]
    [TestCase("counter 4", true, 4, "Decimal", false)]
    [TestCase("counter 32 hex frames", true, 32, "Hex", true)]
    public void A_counter_has_a_width_and_may_count_frames(
        string description,
        bool isText,
        int bits,
        string kind,
        bool countsFrames
    )
    {
        var counter = (Field.Counter)Field.Parse(description, isText);

        Assert.That(
            (counter.Bits, counter.Type.Kind.ToString(), counter.CountsFrames),
            Is.EqualTo((bits, kind, countsFrames))
        );
    }

    [Test]
    public void A_marker_may_have_digits_that_are_anything()
    {
        var marker = (Field.Marker)Field.Parse("footer 0xA5 c? ?7", isText: false);

        Assert.That((Hex.Of(marker.Value), Hex.Of(marker.Mask)), Is.EqualTo(("A5 C0 07", "FF F0 0F")));
    }

    [TestCase(0, false)]
    [TestCase(32, true)]
    [TestCase(33, false)]
    public void A_marker_has_1_to_32_bytes(int bytes, bool isAllowed) =>
        Assert.That(
            () => Field.Parse("sync " + new string('A', 2 * bytes), isText: false),
            isAllowed ? Throws.Nothing : Fails.With<FieldException>("1 to 32")
        );

    [TestCase(
        "",
        false,
        "it needs a field: one of sync, footer, counter, status, channels, channel, decision, skip, repeat, checksum."
    )]
    [TestCase(
        "sync A5",
        true,
        "unknown text field 'sync'. Valid: counter, status, channels, channel, decision, skip, repeat."
    )]
    [TestCase("sync AG", false, "bytes in hex")]
    [TestCase("counter i8", false, "unknown counter type 'i8'. Valid: u8, u16be, u24be, u32be, u16le, u24le, u32le.")]
    [TestCase("counter 3", true, "in the field 'counter 3', it needs the width in bits, from 4 to 32.")]
    [TestCase("counter 33", true, "from 4 to 32")]
    [TestCase("counter 8 octal", true, "'octal' is left over")]
    [TestCase("status u8", false, "unknown status type 'u8'. Valid: u24be, u24le, u32be, u32le.")]
    [TestCase("status u8", true, "unknown status type 'u8'. Valid: hex, decimal.")]
    [TestCase("channels 0", false, "number of channels, from 1 to 32")]
    [TestCase("channels eight", false, "number of channels")]
    [TestCase("skip 256", false, "number of bytes, from 1 to 255")]
    [TestCase("skip", true, "number of columns")]
    [TestCase("repeat 65", false, "number of frames, from 1 to 64")]
    [TestCase("checksum md5", false, "unknown checksum 'md5'")]
    [TestCase("checksum crc 12", false, "unknown CRC width '12'. Valid: 8, 16, 24, 32.")]
    [TestCase("checksum crc 8", false, "the polynomial, in hex")]
    [TestCase("checksum crc 8 07 init zz", false, "the initial value, in hex")]
    [TestCase("checksum crc 8 07 xor", false, "the final xor, in hex")]
    [TestCase("checksum sum16 from 1", false, "unknown byte order 'from'. Valid: le, be.")]
    [TestCase("checksum sum8 from -1", false, "the offset, from 0 to 255")]
    public void A_bad_field_says_what_it_needs(string description, bool isText, string message) =>
        Assert.That(() => Field.Parse(description, isText), Fails.With<FieldException>(message));

    [Test]
    public void An_unknown_word_is_kept_for_a_suggestion()
    {
        (string word, string[] valid, string what) = Assert
            .Throws<FieldException>(() => Field.Parse("status hexx", isText: true))!
            .Unknown!.Value;

        Assert.That((word, string.Join(' ', valid), what), Is.EqualTo(("hexx", "hex decimal", "status type")));
    }
}
