using EmgHil.Recordings;
using EmgHil.Recordings.Binary;
using static EmgHil.UnitTests.Recordings.Loaded;

namespace EmgHil.UnitTests.Recordings;

public class BinaryFormatTests
{
    private static readonly double[] Written =
    [
        .. from i in Enumerable.Range(0, 120)
        from c in Enumerable.Range(0, 3)
        select (((37.0 * i * i) + (11 * c * i) + (50 * c)) % 201) - 100,
    ];

    [TestCase("v7.mat", "emg_1|emg_2|emg_3")]
    [TestCase("v6-struct.mat", "TA|SO|GM")]
    [TestCase("vectors.mat", "TA|SO|GM")]
    [TestCase("v73.mat", "TA|SO|GM")]
    [TestCase("arrays.npz", "TA|SO|GM")]
    [TestCase("rows.npy", "ch1|ch2|ch3")]
    [TestCase("channels-first.npy", "ch1|ch2|ch3")]
    [TestCase("fortran-big-endian.npy", "ch1|ch2|ch3")]
    [TestCase("pcm8.wav", "ch1|ch2|ch3")]
    [TestCase("pcm16.wav", "ch1|ch2|ch3")]
    [TestCase("float.wav", "ch1|ch2|ch3")]
    [TestCase("format16.hea", "TA|SO|GM")]
    [TestCase("format24.hea", "TA|SO|GM")]
    [TestCase("format80.hea", "TA|SO|GM")]
    [TestCase("format212.hea", "TA|SO|GM")]
    [TestCase("gait.c3d", "TA|SO|GM")]
    public void Each_format_gives_the_values_that_its_own_library_wrote(string name, string channels)
    {
        Loaded read = Case(name, new() { RateHz = name.EndsWith(".npy", StringComparison.Ordinal) ? 2000 : null });
        Assert.That((read.Names, read.RateHz), Is.EqualTo((channels, 2000.0)));
        Assert.That(read.Values, Is.EqualTo(Written));
    }

    [Test]
    public void Other_variables_are_named_and_can_be_chosen()
    {
        Assert.That(
            Case("v7.mat").Warnings,
            Does.Contain("'other'").And.Contain("'glove_1'").And.Contain("'restimulus'")
        );
        Assert.That(Case("v7.mat", new() { Variable = "other" }).Values, Is.EqualTo(Written[..210]));
        Assert.That(Case("v7.mat", new() { Channels = ["glove"] }).Values[..2], Is.EqualTo(new[] { -200, -100 }));
    }

    [Test]
    public void A_C3D_file_gives_its_events() =>
        Assert.That(Case("gait.c3d").Events, Is.EqualTo(new[] { new RecordingEvent(0.02, 0, "Left Foot Strike") }));

    // 1.0 is 4080h 0000h on a VAX, each word with its low byte first.
    [Test]
    public void A_DEC_float_is_decoded() =>
        Assert.That(new NumberFormat(NumberKind.DecFloat, 4).Decode([0x80, 0x40, 0, 0]), Is.EqualTo(1));

    [Test]
    public void A_file_that_is_cut_off_is_refused(
        [Values("pcm16.wav", "rows.npy", "v6-struct.mat", "v7.mat", "gait.c3d")] string name
    ) =>
        Assert.That(
            () => Bytes(BytesOf(name)[..^600], new() { RateHz = 2000 }),
            Throws.TypeOf<InvalidDataException>().With.Message.Contains("cut off")
        );

    [Test]
    public void A_NaN_is_a_gap()
    {
        byte[] bytes = BytesOf("rows.npy");
        BitConverter.GetBytes(float.NaN).CopyTo(bytes, 128 + (4 * 3 * 10));
        Assert.That(
            () => Bytes(bytes, new() { RateHz = 2000 }),
            Throws.Exception.Message.Contains("sample 11 of 'ch1'")
        );
        Assert.That(Bytes(bytes, new() { RateHz = 2000, AllowGaps = true }).Gaps, Is.EqualTo(new[] { (10, 1L) }));
    }

    [TestCase("TDSm", "npTDMS")]
    [TestCase("PAR1", "read_parquet")]
    public void A_format_that_is_not_read_is_named_with_a_way_to_convert_it(string start, string advice) =>
        Assert.That(
            () => Text(start + "\u000E\0\0\0\u0001\u0002\u0003\u0004\u0005\0\0\0\0\u0001"),
            Throws.Exception.Message.Contains(advice)
        );

    private static byte[] BytesOf(string name) =>
        File.ReadAllBytes(Repository.PathOf($"tests/support/Recordings/{name}"));
}
