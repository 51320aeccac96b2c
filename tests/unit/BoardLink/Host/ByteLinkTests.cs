using System.Net.Sockets;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

public class ByteLinkTests
{
    private static readonly TimeSpan Long = TimeSpan.FromSeconds(1);

    private static IEnumerable<Exception> Failures() =>
        [
            new IOException("gone."),
            new ObjectDisposedException(null, "gone."),
            new UnauthorizedAccessException("gone."),
            new OperationCanceledException("gone."),
        ];

    [Test]
    public void Decoding_goes_no_further_than_asked_and_keeps_a_part_for_later()
    {
        using var stream = new ScriptedLink();
        List<string> pairs = [];
        var link = new ByteLink(stream, stream.Time, (bytes, _) =>
        {
            pairs.AddRange(bytes.Length < 2 ? [] : [Hex.Of(bytes[..2])]);
            return bytes.Length < 2 ? 0 : 2;
        });
        stream.Deliver([1, 2, 3, 4, 5, 6, 7]);
        stream.Deliver([8, 9]);

        Assert.That(
            (link.WaitUntil(() => pairs.Count > 0, Long), pairs.Count, link.BytesReceived),
            Is.EqualTo((true, 1, 7L))
        );
        link.DecodeAll();
        Assert.That(pairs, Has.Count.EqualTo(3));
        link.Pause(Long);
        link.DiscardUndecoded();
        stream.Deliver([10, 11]);
        link.Pause(TimeSpan.Zero);
        Assert.That(pairs, Is.EqualTo(new[] { "01 02", "03 04", "05 06", "07 08", "0A 0B" }));
        Assert.That((link.BytesReceived, link.LastByteAt), Is.EqualTo((11L, Long)));
    }

    [TestCase(0, 1, 1)]
    [TestCase(7.2, 8, 8)]
    [TestCase(100, 100, 50)]
    [TestCase(130, 130, 30)]
    public void A_wait_is_made_of_reads_of_1_to_50_whole_milliseconds(double timeoutMs, int takesMs, int lastReadMs)
    {
        using var stream = new ScriptedLink();
        stream.Pass(Long);
        var link = new ByteLink(stream, stream.Time, Swallow);

        Assert.That(link.WaitUntil(() => false, TimeSpan.FromMilliseconds(timeoutMs)), Is.False);
        Assert.That((link.Now.TotalMilliseconds, stream.ReadTimeout), Is.EqualTo(((double)takesMs, lastReadMs)));
    }

    [TestCase(49, false)]
    [TestCase(50, true)]
    public void The_line_is_silent_after_50_ms(int waitMs, bool isSilent)
    {
        using var stream = new ScriptedLink();
        bool told = false;
        var link = new ByteLink(stream, stream.Time, (_, lineIsSilent) =>
        {
            told = lineIsSilent;
            return 0;
        });
        link.Pause(Long);
        stream.Deliver([1]);

        link.Pause(TimeSpan.FromMilliseconds(waitMs));

        Assert.That(told, Is.EqualTo(isSilent));
    }

    [TestCase(0, true, 100)]
    [TestCase(15, true, 300)]
    [TestCase(1000, false, 1000)]
    public void Quiet_is_a_whole_pause_without_a_byte(int bytesEvery10Ms, bool isQuiet, int takesMs)
    {
        using var stream = new ScriptedLink();
        stream.ChunkSize = () =>
        {
            stream.Pass(TimeSpan.FromMilliseconds(10));
            return 1;
        };
        var link = new ByteLink(stream, stream.Time, Swallow);
        stream.Deliver(new byte[bytesEvery10Ms]);

        Assert.That(
            (link.WaitForQuiet(TimeSpan.FromMilliseconds(100), Long), link.Now.TotalMilliseconds),
            Is.EqualTo((isQuiet, (double)takesMs))
        );
    }

    [Test]
    public void Reads_can_be_kept_short_and_the_end_of_a_stream_is_a_lost_link()
    {
        using var stream = new MemoryStream(new byte[10]);
        using var clock = new ScriptedLink();
        var link = new ByteLink(stream, clock.Time, Swallow) { LongestRead = 3 };

        link.Pause(TimeSpan.Zero);

        Assert.That(link.BytesReceived, Is.EqualTo(3));
        Assert.That(
            () => link.Pause(Long),
            Fails.With<LinkLostException>("the connection to the board was lost. Check its cable")
        );
    }

    [Test]
    public void A_stream_that_fails_is_a_lost_link(
        [ValueSource(nameof(Failures))] Exception failure,
        [Values] bool isWrite
    ) =>
        Assert.That(
            () => Use(failure, isWrite),
            Fails.With<LinkLostException>("was lost (gone). Check").And.InnerException.SameAs(failure)
        );

    [Test]
    public void Only_a_read_may_time_out()
    {
        Assert.That(
            () => Use(new IOException("", new SocketException((int)SocketError.TimedOut)), isWrite: false),
            Throws.Nothing
        );
        Assert.That(
            () => Use(new IOException("", new SocketException((int)SocketError.ConnectionReset)), isWrite: false),
            Throws.TypeOf<LinkLostException>()
        );
        Assert.That(() => Use(new TimeoutException(), isWrite: true), Throws.TypeOf<LinkLostException>());
    }

    [Test]
    public void Other_errors_pass_unchanged([Values] bool isWrite)
    {
        Assert.That(() => Use(new BoardException("crashed"), isWrite), Throws.TypeOf<BoardException>());
        Assert.That(() => Use(new FormatException(), isWrite), Throws.TypeOf<FormatException>());
    }

    private static int Swallow(ReadOnlySpan<byte> bytes, bool lineIsSilent) => bytes.Length;

    private static void Use(Exception failure, bool isWrite)
    {
        using var stream = new ScriptedLink { OnWrite = _ => throw failure, ChunkSize = () => throw failure };
        var link = new ByteLink(stream, stream.Time, Swallow);
        stream.Deliver([1]);
        if (isWrite)
        {
            link.Send([1]);
        }
        else
        {
            link.Pause(TimeSpan.Zero);
        }
    }
}
