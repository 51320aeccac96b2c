using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>At 1000 SPS. A block is written as segment:conversion@sample, +count, and -missing before it.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public class FrameQueueTests
{
    private readonly FrameQueue _queue;
    private double _nowMs;

    public FrameQueueTests() =>
        _queue = new(RegisterPlan.Assume(new() { SampleRateHz = 1000 }, new() { ChipChannels = [4, 4] }), new(), () =>
            TimeSpan.FromMilliseconds(_nowMs)
        );

    private LinkStatistics Seen => _queue.Statistics;

    [Test]
    public void A_block_ends_at_a_gap_or_when_it_is_full_and_the_queue_can_be_used_again()
    {
        Add(2, 3, 4, 5, 9);
        Assert.That(Blocks(), Is.EqualTo("0:2@2+3-2 0:5@5+1-0 0:9@9+1-3"));

        Add(10, 12);

        Assert.That(Blocks(), Is.EqualTo("0:10@10+1-0 0:12@12+1-1"));
        Assert.That((Seen.ReceivedFrames, Seen.LostFrames, _queue.Expected), Is.EqualTo((7L, 6L, 13L)));
    }

    [TestCase(0, 0)]
    [TestCase(1, 1)]
    [TestCase(2, 1)]
    [TestCase(3, 0)]
    public void A_frame_from_a_gap_is_late_and_any_other_old_one_a_repeat(int conversion, int late)
    {
        Add(0, 3, 5, conversion);

        Assert.That(
            (Seen.LateFrames, Seen.RepeatedFrames, Seen.ReceivedFrames),
            Is.EqualTo(((long)late, 1L - late, 3L))
        );
    }

    [TestCase(64, 1)]
    [TestCase(65, 0)]
    public void The_last_64_gaps_are_remembered(int gaps, int late)
    {
        Add([.. Enumerable.Range(0, 2 * gaps).Select(i => (3 * (i / 2)) + 1 + (i % 2)), 0]);

        Assert.That(Seen.LateFrames, Is.EqualTo(late));
    }

    [Test]
    public void A_bad_status_word_of_any_chip_loses_the_frame()
    {
        Add(0);
        _queue.Add(1, [0, 0], new int[8]);
        _queue.Add(2, [0xC00000, 0xFFFFFF], new int[8]);
        Assert.That(_queue.BadStatusRun, Is.EqualTo(2));

        Add(3);

        Assert.That(Blocks(), Is.EqualTo("0:0@0+1-0 0:3@3+1-2"));
        Assert.That((Seen.BadStatusFrames, Seen.LostFrames, _queue.BadStatusRun), Is.EqualTo((2L, 2L, 0)));
    }

    [TestCase(11, 111.5, 101, Description = "on time")]
    [TestCase(60, 111.5, 101, Description = "held by the board")]
    [TestCase(10, 111.5, 102, Description = "early")]
    [TestCase(11, 11, 3, Description = "at least one is missing")]
    public void A_restart_is_placed_by_when_the_last_frame_was_due(double secondAtMs, double resumedAtMs, int sample)
    {
        _nowMs = 10;
        Add(0);
        _nowMs = secondAtMs;
        Add(1);
        _nowMs = Math.Max(secondAtMs, resumedAtMs - 20);
        _queue.BeginSegment();
        _nowMs = resumedAtMs;

        Add(5, 6);

        Assert.That(Blocks(), Is.EqualTo($"0:0@0+2-0 1:5@{sample}+2-{sample - 2}"));
        Assert.That(Seen.Restarts, Is.EqualTo(1));
    }

    [Test]
    public void A_restart_before_any_frame_is_timed_from_the_break_and_forgets_old_gaps()
    {
        _queue.SkipTo(4);
        _nowMs = 50;
        _queue.BeginSegment();
        _nowMs = 60.5;

        Add(0, 0);

        Assert.That(Blocks(), Is.EqualTo("1:0@9+1-9"));
        Assert.That((Seen.RepeatedFrames, Seen.LateFrames), Is.EqualTo((1L, 0L)));
    }

    private void Add(params int[] conversions) =>
        Array.ForEach(conversions, conversion =>
            _queue.Add(conversion, [0xC00000, 0xC00000 + conversion], [0, 0, 0, 0, 0, 0, 0, conversion])
        );

    private string Blocks()
    {
        List<string> blocks = [];
        for (var block = new FrameBlock(capacity: 3); _queue.TryTake(block); )
        {
            blocks.Add(
                $"{block.Segment}:{block.FirstConversion}@{block.FirstSample}+{block.Count}-{block.MissingBefore}"
            );
            for (int frame = 0; frame < block.Count; frame++)
            {
                Assert.That(
                    new[] { block.CodesOf(frame)[7], block.StatusOf(frame, 1).Bits - 0xC00000 },
                    Is.All.EqualTo(block.FirstConversion + frame)
                );
            }
        }

        return string.Join(' ', blocks);
    }
}
