using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;

namespace EmgHil.UnitTests.BoardLink;

public class RegisterBankTests
{
    [Test]
    public void Neighbouring_registers_are_written_together()
    {
        var chips = new Chips(new() { ChipChannels = [4, 8] });

        chips.Bank.Configure(new());

        Assert.That(chips.Writes, Is.EqualTo(new[] { "0: 01+8", "0: 0D+5", "0: 17+1", "1: 01+17", "1: 17+1" }));
    }

    [TestCase("40", 0)]
    [TestCase("60", 0)]
    [TestCase("C0", 155)]
    [TestCase("C0 CC", 0)]
    [TestCase("C0 E0", 155)]
    [TestCase("C0 40", 0)]
    [TestCase("C0 40 C0", 155)]
    public void The_reference_needs_time_after_it_is_switched_on_or_changed(string config3s, double waitMs)
    {
        var chips = new Chips(new());

        foreach (byte config3 in Hex.Bytes(config3s))
        {
            chips.Now += TimeSpan.FromSeconds(1);
            chips.Bank.Write(0, Register.Config2, [0, config3]);
        }

        Assert.That(Math.Max(0, chips.Bank.ReferenceWait.TotalMilliseconds), Is.EqualTo(waitMs));
    }

    [Test]
    public void Restoring_puts_back_all_that_was_written_and_waits_for_the_reference_again()
    {
        var chips = new Chips(new());
        chips.Bank.Configure(new());
        chips.Bank.Write(0, Register.Wct1, [1, 2]);
        byte[] before = [.. chips.Values[0]];
        chips.Values[0].AsSpan(1).Clear();
        chips.Now = TimeSpan.FromSeconds(1);

        Assert.That(chips.Bank.Restore().SampleRateHz, Is.EqualTo(2000));
        Assert.That(chips.Values[0], Is.EqualTo(before));
        Assert.That(chips.Bank.ReferenceWait.TotalMilliseconds, Is.EqualTo(155));
    }

    [Test]
    public void A_register_that_does_not_keep_its_value_is_named_until_it_is_forgotten()
    {
        var chips = new Chips(new() { ChipChannels = [8, 8] });
        chips.Bank.Configure(new());
        chips.Values[1][7] = 0x10;

        Assert.That(
            () => chips.Bank.ReadFormat(),
            Fails.With<BoardException>("CH3SET of chip 1 reads 10h after 60h was written. Check DIN")
        );
        chips.Bank.Forget();
        Assert.That(chips.Bank.ReadFormat().Channels[10].Gain, Is.EqualTo(1));
    }

    [Test]
    public void A_read_only_bit_may_differ()
    {
        var chips = new Chips(new());
        chips.Bank.Configure(new());
        chips.Values[0][3] = 0xC1;

        Assert.That(() => chips.Bank.ReadFormat(), Throws.Nothing);
    }

    [Test]
    public void The_far_chips_of_a_daisy_chain_hold_what_was_written_even_where_the_near_one_has_no_register()
    {
        var chips = new Chips(new() { ChipChannels = [4, 8], IsDaisyChain = true });
        chips.Bank.Configure(new() { Gain = 2 });
        chips.Values[0].AsSpan(9, 4).Clear();

        AcquisitionFormat format = chips.Bank.ReadFormat();

        Assert.That(format.Channels.Select(channel => channel.Gain), Is.EqualTo(Enumerable.Repeat(2, 12)));
        Assert.That(format.Parts, Is.EqualTo(new[] { "ADS1294", "" }));
    }

    [TestCase(-1, 0, 1, "chip -1 cannot be addressed")]
    [TestCase(2, 0, 1, "count from 0 to 1.")]
    [TestCase(1, 0x19, 2, "2 registers from 19h do not lie within")]
    public void Registers_that_do_not_exist_are_refused(int chip, int first, int count, string message)
    {
        RegisterBank bank = new Chips(new() { ChipChannels = [8, 8] }).Bank;

        Assert.That(() => bank.Read(chip, (Register)first, new byte[count]), Fails.With<ArgumentException>(message));
        Assert.That(() => bank.Write(chip, (Register)first, new byte[count]), Fails.With<ArgumentException>(message));
    }

    [TestCase(0xFF, "chip 2 reads FFh, which is no ADS1294, ADS1296 or ADS1298. It does not answer")]
    [TestCase(0x3C, "ADS1299")]
    [TestCase(0x3D, "ADS1299")]
    [TestCase(0x48, "one bit late")]
    [TestCase(0x68, "one bit late")]
    [TestCase(0x69, "one bit late")]
    [TestCase(0x93, "Check the SPI mode and wiring")]
    public void A_wrong_ID_points_to_its_cause(byte id, string message) =>
        Assert.That(() => RegisterBank.RequirePart(2, id, 8, ChipModel.Ads1298), Fails.With<BoardException>(message));

    private sealed class Chips : IRegisterPort
    {
        public Chips(BoardInfo board)
        {
            Values =
            [
                .. board.ChipChannels.Select(channels =>
                    (byte[])[(byte)(channels == 4 ? 0x90 : 0x92), .. new byte[25]]
                ),
            ];
            Bank = new RegisterBank(this, board, () => Now);
        }

        public RegisterBank Bank { get; }

        public byte[][] Values { get; }

        public List<string> Writes { get; } = [];

        public TimeSpan Now { get; set; }

        public void Read(int chip, Register first, Span<byte> values) =>
            Values[chip].AsSpan((int)first, values.Length).CopyTo(values);

        public void Write(int chip, Register first, ReadOnlySpan<byte> values)
        {
            Writes.Add($"{chip}: {(int)first:X2}+{values.Length}");
            values.CopyTo(Values[chip].AsSpan((int)first));
        }
    }
}
