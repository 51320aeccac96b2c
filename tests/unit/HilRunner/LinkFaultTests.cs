using EmgHil.Harness.Boards.Faults;
using EmgHil.Harness.Boards.Link;

namespace EmgHil.UnitTests.HilRunner;

public class LinkFaultTests
{
    private const long Millisecond = 1_000_000_000;

    [TestCase("Drop", 2, "3456")]
    [TestCase("Repeat", 2, "12123456")]
    [TestCase("Reorder", 3, "321456")]
    public void Damage_to_bytes_spans_writes(string kind, int count, string expected) =>
        Assert.That(
            Damaged(wire => wire.DamageBytes(Enum.Parse<Damage>(kind), count), "1", "23", "456"),
            Is.EqualTo(expected)
        );

    [TestCase("Drop", 2, "456")]
    [TestCase("Repeat", 2, "112323456")]
    [TestCase("Reorder", 2, "234561")]
    public void Damage_to_packets_keeps_them_whole(string kind, int count, string expected) =>
        Assert.That(
            Damaged(wire => wire.DamagePackets(Enum.Parse<Damage>(kind), count), "1", "23", "456"),
            Is.EqualTo(expected)
        );

    [Test]
    public void A_flip_changes_one_bit_of_each_byte() =>
        Assert.That(
            Damaged(wire => wire.DamageBytes(Damage.Flip, 2), "1", "23")
                .Zip("123", (got, sent) => int.PopCount(got ^ sent)),
            Is.EqualTo(new[] { 1, 1, 0 })
        );

    [Test]
    public void Inserted_bytes_displace_nothing() =>
        Assert.That(
            Damaged(wire => wire.DamageBytes(Damage.Insert, 4), "1", "23"),
            Has.Length.EqualTo(7).And.EndWith("123")
        );

    [Test]
    public void A_baud_limit_delays_each_write_by_its_length()
    {
        var link = new LinkBuffer { BytesPerSecond = 1000 };
        link.Send(new byte[10], 0);
        link.Send(new byte[5], 0);

        Assert.That(
            new[] { 9, 10, 14, 15 }.Select(ms => link.Take(new byte[99], ms * Millisecond)),
            Is.EqualTo(new[] { 0, 10, 0, 5 })
        );
    }

    [Test]
    public void A_stalled_link_keeps_what_fits_and_counts_the_rest()
    {
        var link = new LinkBuffer { IsStalled = true };
        link.Send(new byte[20_000], 0);
        Assert.That(link.Take(new byte[99], Millisecond), Is.Zero);

        link.IsStalled = false;
        Assert.That((link.Take(new byte[20_000], Millisecond), link.OverflowedBytes), Is.EqualTo((16_384, 3616)));
    }

    private static string Damaged(Action<WireDamage> arm, params string[] writes)
    {
        var link = new LinkBuffer();
        var wire = new WireDamage(link, new Random(1));
        arm(wire);
        Array.ForEach(writes, text => wire.Send(System.Text.Encoding.Latin1.GetBytes(text), 0));
        byte[] received = new byte[99];
        return System.Text.Encoding.Latin1.GetString(received, 0, link.Take(received, 0));
    }
}
