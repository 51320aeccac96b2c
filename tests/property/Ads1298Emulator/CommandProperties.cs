using EmgHil.Ads1298Emulator;
using static EmgHil.PropertyTests.Ads1298Emulator.BusExtensions;

namespace EmgHil.PropertyTests.Ads1298Emulator;

public class CommandProperties
{
    [FsCheck.NUnit.Property(Replay = "(1298,1)", MaxTest = 300)]
    public void Registers_read_back_what_their_writable_bits_were_given(ChipPart part, byte first, byte[] values)
    {
        (Ads1298Bus bus, ChipModel model) = (
            new Ads1298Bus(new ChipOptions { Part = part }).Booted(),
            new ChipModel((byte)part)
        );
        byte[] block = [.. values.Append(first).Take(32)];
        bus.Send([(byte)(0x40 | (first & 0x1F)), (byte)(block.Length - 1), .. block]);
        for (int i = 0; i < block.Length; i++)
        {
            model.Write((first & 0x1F) + i, block[i]);
        }

        byte[] expected = [.. Enumerable.Range(0, 32).Select(model.Read)];
        Assert.That(bus.Send([0x20, 31, .. new byte[32]])[2..], Is.EqualTo(expected));
        Assert.That(Enumerable.Range(0x20, 32).Select(opcode => bus.Send((byte)opcode, 0, 0)[2]), Is.EqualTo(expected));
    }

    [FsCheck.NUnit.Property(Replay = "(1298,3)", MaxTest = 300)]
    public void Any_sequence_of_commands_matches_a_small_model(ChipPart part, bool strict, HostStep[] steps)
    {
        var model = new ChipModel((byte)part) { Continuous = false };

        // The small model obeys commands in standby, which a strict ADS1299 does not.
        Ads1298Bus bus = new Ads1298Bus(new ChipOptions { Part = part, Strict = strict && !model.IsAds1299 }).Booted();
        foreach (HostStep step in steps)
        {
            Apply(step, bus, model);
        }

        CheckConversions(bus, model);
        bus.Send(0x11);
        Assert.That(bus.Send([0x20, 25, .. new byte[26]])[2..], Is.EqualTo(Enumerable.Range(0, 26).Select(model.Read)));
    }

    private static void Apply(HostStep step, Ads1298Bus bus, ChipModel model)
    {
        int address = step.A % 4 == 0 ? 1 : step.A & 0x1F;
        switch (step.Kind % 16)
        {
            case 0:
                bus.Send(0x06);
                bus.Wait(9 * Microsecond);
                model.Reset();
                break;
            case 1 or 2:
                model.Started = step.A % 3 != 0;
                bus.Send(model.Started ? (byte)0x08 : (byte)0x0A);
                break;
            case 3:
                model.Standby = step.A % 3 == 0;
                bus.Send(model.Standby ? (byte)0x04 : (byte)0x02);
                break;
            case 4 or 5 or 6:
                model.Continuous = step.A % 3 == 0;
                bus.Send(model.Continuous ? (byte)0x10 : (byte)0x11);
                break;
            case 7:
                CheckConversions(bus, model);
                break;
            case 8 or 9 or 10 when !model.Continuous:
                Assert.That(bus.Send((byte)(0x20 | address), 0, 0), Is.EqualTo(new[] { 0, 0, model.Read(address) }));
                break;
            case var _ when model.Continuous:
                // A value that is no opcode, since the bytes of an ignored WREG are decoded.
                bus.Send((byte)(0x40 | address), 0, (byte)(step.B | 0x80));
                break;
            default:
                // Single shot has its own tests.
                byte value = address == 0x17 ? (byte)(step.B & ~0x08) : step.B;
                bus.Send((byte)(0x40 | address), 0, value);
                model.Write(address, value);
                break;
        }
    }

    private static void CheckConversions(Ads1298Bus bus, ChipModel model)
    {
        // Long enough for waking and settling, or for the conversions that follow a STOP.
        bus.Wait((10 * Millisecond) + (7 * model.PeriodPs));
        Assert.That(bus.WaitForDrdy(bus.NowPs + model.PeriodPs), Is.EqualTo(model.Converts));
        if (model.Converts)
        {
            long fellPs = bus.NowPs;
            byte[] status = model.Continuous ? bus.Send(0, 0, 0) : bus.Send(0x12, 0, 0, 0)[1..];
            Assert.That(status[0] << 16 | status[1] << 8 | status[2], Is.EqualTo(model.StatusWord));
            bus.WaitForDrdy(long.MaxValue);
            Assert.That(bus.NowPs - fellPs, Is.EqualTo(model.PeriodPs));
        }
    }
}
