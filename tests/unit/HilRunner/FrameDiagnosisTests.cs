using EmgHil.Harness.Boards.Audit;

namespace EmgHil.UnitTests.HilRunner;

public class FrameDiagnosisTests
{
    private static readonly int[] Frame = [0xC00000, 0x012345, -0x001234, 0x00ABCD];
    private static readonly int[] Next = [0xC00000, 0x012399, -0x001200, 0x00AB01];

    [TestCase(new[] { 0x012345, 0xFFEDCC, 0x00ABCD }, "missing sign extension")]
    [TestCase(new[] { 0x452301, 0xCCEDFF - 0x1000000, 0xCDAB00 - 0x1000000 }, "wrong byte order")]
    [TestCase(
        new[] { -0x001234, 0x012345, 0x00ABCD },
        "swapped channels: the host's channel 1 holds the chip's 2, the host's channel 2 holds the chip's 1"
    )]
    [TestCase(new[] { -0x400000, 0x012345, -0x001234 }, "shifted channels: the status word")]
    [TestCase(new[] { 0x0091A2, 0xFFF6E6 - 0x1000000, 0x0055E6 }, "shifted bits")]
    [TestCase(new[] { 0x012345, -0x400000, 0x012399 }, "torn frames: the next conversion")]
    [TestCase(new[] { 0x012345, -0x001200, 0x00AB01 }, "torn frames: each mixes two")]
    [TestCase(new[] { 0x0123, -0x13, 0x00AB }, "wrong scale: the codes arrive divided by 256")]
    [TestCase(new[] { 223695, -13980, 131943 }, "wrong scale: the codes arrive multiplied by 3")]
    [TestCase(new[] { 0x012345, -0x001234, 0x10ABCD }, "a flipped bit")]
    [TestCase(new[] { 0x012345, -0x001300, 0 }, "frames cut short")]
    [TestCase(new[] { 0, 0, 0 }, "blank frames")]
    public void The_mistake_is_named(int[] decoded, string mistake) =>
        Assert.That(FrameDiagnosis.Explain(decoded, Frame, Next), Does.StartWith(mistake));

    [Test]
    public void Random_damage_is_given_no_cause() =>
        Assert.That(FrameDiagnosis.Explain([0x3F1A07, 0x0101F3, -0x220011], Frame, Next), Is.Null);
}
