using EmgHil.Ads1298Emulator;
using static EmgHil.PropertyTests.Ads1298Emulator.BusExtensions;

namespace EmgHil.PropertyTests.Ads1298Emulator;

public class BusProperties
{
    private static readonly double[] Clocks = [300e3, 1e6, 4e6, 4.096e6, 8e6, 20e6, 21e6, 40e6];
    private static readonly byte[] Commands =
    [
        0x02,
        0x04,
        0x06,
        0x08,
        0x08,
        0x0A,
        0x10,
        0x10,
        0x11,
        0x12,
        0x12,
        0x20,
        0x41,
        0xFF,
    ];
    private static readonly ChipPin[] Inputs =
    [
        ChipPin.Cs,
        ChipPin.Sclk,
        ChipPin.Din,
        ChipPin.Start,
        ChipPin.Reset,
        ChipPin.Pwdn,
    ];

    [FsCheck.NUnit.Property(Replay = "(1298,5)", MaxTest = 400)]
    public void The_fast_path_equals_the_bit_level_one(HostStep board, bool strict, HostStep[] steps)
    {
        (List<string> Seen, long FastBytes) Play(bool edgeByEdge)
        {
            Ads1298Bus bus = Board(board, strict).Booted();
            List<string> seen = [];
            bus.State.Probe = edgeByEdge ? delegate { } : null;
            bus.Chips[^1].FrameRead += (number, fate) => seen.Add($"{number} {fate} at {bus.NowPs}");
            bus.Send(0x41, 0x00, (byte)(0x83 | (board.B & 0x40)), 0x08, 0x10);
            bus.WaitForDrdy(long.MaxValue);
            seen.Add(Convert.ToHexString(bus.Send(new byte[27])));
            foreach (HostStep step in steps)
            {
                seen.Add(
                    $"{Convert.ToHexString(ReadLike(step, bus))} {bus.NowPs} {bus.ReadPin(ChipPin.Drdy)} {bus.ReadPin(ChipPin.Dout)}"
                );
            }

            return ([.. seen, .. bus.Violations.Select(violation => violation.ToString()).Order()], bus.FastBytes);
        }

        var (fast, slow) = (Play(edgeByEdge: false), Play(edgeByEdge: true));
        Assert.That(fast.Seen, Is.EqualTo(slow.Seen));
        Assert.That((fast.FastBytes >= 26, slow.FastBytes), Is.EqualTo((true, 0)));
    }

    [FsCheck.NUnit.Property(Replay = "(1298,7)", MaxTest = 500)]
    public void Random_bytes_and_pin_wiggles_never_throw_and_a_reset_recovers(
        HostStep board,
        bool strict,
        bool booted,
        HostStep[] steps
    )
    {
        Ads1298Bus bus = booted ? Board(board, strict).Booted() : Board(board, strict);
        bus.CommandDecoded += command => Assert.That(command.Text, Is.Not.Empty);
        foreach (HostStep step in steps)
        {
            long beforePs = bus.NowPs;
            Wiggle(step, bus);
            Assert.That(bus.NowPs, Is.InRange(beforePs, bus.NextEventPs));
        }

        bus.SetClock(2.048e6);
        bus.SetLineFault(ChipPin.Sclk, default);
        for (int chip = 0; chip < bus.Chips.Count; chip++)
        {
            bus.SetPin(ChipPin.Cs, true, chip);
        }

        foreach (
            (ChipPin pin, bool high) in new[]
            {
                (ChipPin.Start, false),
                (ChipPin.Reset, true),
                (ChipPin.Pwdn, false),
                (ChipPin.Pwdn, true),
            }
        )
        {
            bus.SetPin(pin, high);
        }

        Assert.That(
            bus.Booted().Send(0x20, 0x01, 0, 0)[2..],
            Is.EqualTo(new[] { (byte)bus.Chip.Options.Part, bus.Chip.Options.Part < ChipPart.Ads1294 ? 0x96 : 0x06 })
        );
    }

    private static Ads1298Bus Board(HostStep board, bool strict) =>
        new(
            new ChipOptions
            {
                Part = Enum.GetValues<ChipPart>()[board.Kind % 9],
                Strict = strict,
                Seed = board.B,
                ExternalReferenceVolts = 2.5,
                DigitalSupplyVolts = board.B % 4 == 0 ? 1.8 : 3.3,
            },
            chipCount: 1 + (board.A % 3),
            board.A < 170 ? ChipWiring.DaisyChain : ChipWiring.Cascade
        );

    // Mostly reads, at any length, speed and moment, with commands and /CS between them.
    private static byte[] ReadLike(HostStep step, Ads1298Bus bus)
    {
        var format = new SpiFormat(
            Clocks[step.B % Clocks.Length],
            GapPs: step.B < 128 ? 0 : (step.B - 128) * Microsecond / 32
        );
        byte[] bytes = new byte[step.A % 2 == 0 ? 27 : step.A % 90];
        switch (step.Kind % 12)
        {
            case 0 or 1 or 2:
                bus.WaitForDrdy(bus.NowPs + (2 * Millisecond));
                return [];
            case 3:
                bus.Wait(step.A * Microsecond);
                return [];
            case 4:
                bus.SetPin(ChipPin.Cs, step.A % 2 == 0, step.B % bus.Chips.Count);
                return [];
            case 5:
                bytes = [Commands[step.A % Commands.Length], .. bytes[..Math.Min(bytes.Length, step.B % 30)]];
                break;
            case 6 when step.A < 64:
                bus.SetPin(ChipPin.Sclk, true);
                bus.Wait(step.B * 1000);
                return [];
        }

        if (bus.ReadPin(ChipPin.Cs) && step.Kind < 230)
        {
            bus.Exchange(bytes, bytes, format);
        }
        else
        {
            bus.Transfer(bytes, bytes, format);
        }

        return bytes;
    }

    private static void Wiggle(HostStep step, Ads1298Bus bus)
    {
        var format = new SpiFormat(
            Clocks[step.Kind % Clocks.Length],
            Mode: step.Kind < 200 ? 1 : step.A % 4,
            LsbFirst: step.Kind > 245
        );
        switch (step.Kind % 11)
        {
            case 0 or 1:
                ChipPin pin = Inputs[step.A % Inputs.Length];
                bus.SetPin(
                    pin,
                    pin is ChipPin.Reset or ChipPin.Pwdn ? step.B > 40 : step.B % 2 == 0,
                    step.B % bus.Chips.Count
                );
                break;
            case 2:
                bus.Wait((long)step.A << (step.B % 28));
                break;
            case 3:
                bus.Transfer([step.A, step.B], [], format);
                break;
            case 4 or 5:
                bus.Exchange(
                    [0x11, (byte)(0x40 | (step.A & 0x1F)), 0, step.B, Commands[step.A % Commands.Length]],
                    [],
                    format
                );
                break;
            case 6 when step.A < 30:
                bus.SetClock(step.B < 60 ? 0 : 1e4 * step.B);
                break;
            case 6 when step.A < 60:
                bus.SetLineFault(ChipPin.Sclk, new LineFault(ErrorRate: step.B / 1000.0));
                break;
            case 6 when step.A < 90:
                bus.Chip.InjectReset();
                break;
            case 6:
                bus.Chip.SetElectrode(
                    1 + (step.A % 4),
                    (ElectrodeSide)(step.B % 2),
                    step.B < 128 ? double.PositiveInfinity : step.B * 1e6
                );
                break;
            default:
                ReadLike(step with { Kind = step.B }, bus);
                break;
        }
    }
}
