using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

public class FrameBlockTests
{
    private static readonly AcquisitionFormat TwoChips = new(
        1000,
        [new(0, 0, true, 1, 2), new(1, 1, true, 1, 0.5, Electrodes.Negative)],
        ["", ""]
    );

    [Test]
    public void A_block_needs_room_for_a_frame([Values(0, -1)] int capacity) =>
        Assert.That(() => new FrameBlock(capacity), Fails.With<ArgumentOutOfRangeException>("capacity"));

    [Test]
    public void Microvolts_are_one_channels_codes_times_its_scale()
    {
        double[] microvolts = [9, 9, 9, 9];

        Filled(new FrameBlock()).CopyMicrovolts(1, microvolts);

        Assert.That(microvolts, Is.EqualTo(new[] { 1, -2, 3, 9 }));
    }

    [Test]
    public void Lead_off_comes_from_the_channels_own_chip_and_only_where_it_is_sensed()
    {
        FrameBlock block = Filled(new FrameBlock());

        Assert.That(
            Enumerable
                .Range(0, 3)
                .Select(frame => (block.LeadOff(frame, 0), block.LeadOff(frame, 1), block.FlagsAnyLeadOff(frame))),
            Is.EqualTo(
                new[]
                {
                    (Electrodes.None, Electrodes.None, false),
                    (Electrodes.None, Electrodes.None, true),
                    (Electrodes.None, Electrodes.Negative, true),
                }
            )
        );
    }

    [Test]
    public void Frames_past_the_count_cannot_be_read()
    {
        FrameBlock block = Filled(new FrameBlock());

        Assert.That(() => block.StatusOf(3), Throws.TypeOf<ArgumentOutOfRangeException>());
        Assert.That(() => block.CodesOf(3).Length, Throws.TypeOf<ArgumentOutOfRangeException>());
    }

    [TestCase(1, 2)]
    [TestCase(2, 1)]
    public void A_block_grows_for_a_board_with_more_chips_or_channels(int chips, int channels)
    {
        var block = new FrameBlock(capacity: 3);
        block.Fill(
            new(1000, [.. TwoChips.Channels.Take(channels)], new string[chips]),
            new(0, 0, 0, 1),
            0,
            new int[chips],
            new int[channels]
        );

        Assert.That((Filled(block).CodesOf(2)[1], block.StatusOf(2, 1).Bits), Is.EqualTo((6, 0xC02020)));
    }

    private static FrameBlock Filled(FrameBlock block)
    {
        block.Fill(
            TwoChips,
            new(0, 0, 0, 3),
            0,
            [0xC0000F, 0xC00000, 0xCFFFF0, 0xC00000, 0xC02020, 0xC02020],
            [1, 2, 3, -4, 5, 6]
        );
        return block;
    }
}
