using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;
using EmgHil.Harness.Procedures.SelfTest;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.IntegrationTests.HilRunner.Link;
using static EmgHil.IntegrationTests.HilRunner.Physical.SelfTestTests;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>The self-test on a bench where the test can look inside the chip, and meddle.</summary>
[Parallelizable(ParallelScope.All)]
public class SelfTestBenchTests
{
    private const long SecondPs = 1_000_000_000_000;

    private static readonly ChipSection RealChip = new() { Strict = true };

    [TestCase("nothing", null)]
    [TestCase("interruption", "interrupted")]
    [TestCase("chip reset", "broke off")]
    public void The_registers_are_left_as_they_were_found(string mishap, string? complaint)
    {
        using var bench = new VirtualBench(chip: RealChip);
        using var interruption = new CancellationTokenSource();
        bench.Client.Connect();
        bench.Client.Configure(
            new AcquisitionSettings
            {
                SampleRateHz = 4000,
                Gain = 3,
                LeadOff = LeadOffDetection.Dc,
                RightLegDrive = true,
                ActiveChannels = [0, 5],
            }
        );
        bench.Client.WriteRegisters(0, Register.Gpio, [0x5A, 0x0B]);
        bench.Client.WriteRegisters(0, Register.Wct1, [0x0A, 0xE3]);
        byte[] before = Registers(bench);
        bench.Simulation.Schedule(
            2 * SecondPs,
            mishap switch
            {
                "interruption" => interruption.Cancel,
                "chip reset" => bench.Bus.Chip.InjectReset,
                _ => () => { },
            }
        );

        ScenarioResult result = Examine(bench, new SelfTestOptions { Interruption = interruption.Token });

        Assert.That(Registers(bench), Is.EqualTo(before));
        Assert.That(Failures(result), complaint is null ? Is.Empty : Is.EqualTo(new[] { "board" }));
        Assert.That(result.Checks[0].Cause, complaint is null ? Is.Null : Does.Contain(complaint));
    }

    [Test]
    public void It_breaks_no_rule_of_the_chip_and_leaves_a_fresh_one_fresh()
    {
        using var bench = new VirtualBench(chip: RealChip);
        bench.Client.Connect();
        byte[] before = Registers(bench);

        Assert.That(Failures(Examine(bench)), Is.Empty);
        Assert.That(bench.Bus.Violations, Is.Empty);
        Assert.That(Registers(bench), Is.EqualTo(before));
    }

    [Test]
    public void A_board_that_is_unplugged_is_out_of_reach()
    {
        using var bench = new VirtualBench(chip: RealChip);
        bench.Simulation.Schedule(2 * SecondPs, () => bench.Simulation.Link.IsPlugged = false);

        Assert.That(
            Examine(bench).Error,
            Has.Property("ExitCode").EqualTo(3).And.Property("Message").Contains("could not be put back")
        );
    }

    [Test]
    public void Another_board_that_takes_the_port_is_not_given_the_first_ones_registers()
    {
        bool isSwapped = false;
        byte[] Rename(byte[] packet) =>
            isSwapped && Packet.TypeOf(packet) == (PacketType.Hello | PacketType.Reply)
                ? Packet.Build(Packet.TypeOf(packet), [.. Packet.PayloadOf(packet)[..^1], (byte)'2'])
                : packet;
        using var bench = new VirtualBench(chip: RealChip, tamper: board => new WatchedBoard(board)
        {
            ToHost = Rename,
        });
        bench.Simulation.Schedule(2 * SecondPs, () => isSwapped = true);
        bench.Simulation.Schedule(2 * SecondPs, bench.Board.Restart);

        ScenarioResult result = Examine(bench);

        Assert.That(result.Error?.Message, Does.StartWith("another board now answers"));
        Assert.That(result.Board, Does.StartWith("emghil virtual board;"));
        Assert.That(result.Measurements.Keys, Has.None.EqualTo("registers_changed"));
    }

    [Test]
    public void A_register_bit_that_does_not_hold_is_named()
    {
        static byte[] ClearBit(byte[] packet) =>
            Packet.TypeOf(packet) == PacketType.Write && Packet.PayloadOf(packet) is [var tag, 0, 0x11, var value]
                ? Packet.Build(PacketType.Write, tag, 0, 0x11, (byte)(value & 0x7F))
                : packet;
        using var bench = new VirtualBench(chip: RealChip, tamper: board => new WatchedBoard(board)
        {
            FromHost = ClearBit,
        });

        Assert.That(
            Examine(bench).Checks.Single(check => check.Status == CheckStatus.Failed).Cause,
            Does.StartWith("LOFF_FLIP reads 2Ah after AAh")
        );
    }

    [TestCase(null, "")]
    [TestCase(false, "open: 2P, 5P, 5N.")]
    [TestCase(true, "not open: 1P, 1N, 2N,")]
    public void Lead_off_finds_the_open_inputs(bool? inputsAreOpen, string cause)
    {
        using var bench = new VirtualBench(chip: RealChip);
        foreach (
            (int channel, ElectrodeSide side) in new[]
            {
                (2, ElectrodeSide.Positive),
                (5, ElectrodeSide.Positive),
                (5, ElectrodeSide.Negative),
            }
        )
        {
            bench.Bus.Chip.SetElectrode(channel, side, double.PositiveInfinity);
        }

        ScenarioResult result = Examine(bench, new SelfTestOptions { InputsAreOpen = inputsAreOpen });

        Assert.That(result.Measurements["electrodes_off"], Is.EqualTo(3));
        Assert.That(
            string.Concat(
                result.Checks.Where(check => check.Status == CheckStatus.Failed).Select(check => check.Cause)
            ),
            cause == "" ? Is.Empty : Does.StartWith(cause)
        );
    }

    [Test]
    public void Firmware_that_blanks_the_status_word_hides_an_open_input_and_fails()
    {
        static byte[] Blank(byte[] packet)
        {
            if (Packet.TypeOf(packet) != PacketType.Samples)
            {
                return packet;
            }

            byte[] payload = Packet.PayloadOf(packet).ToArray();
            for (int frame = Packet.SamplesHeaderBytes; frame < payload.Length; frame += 27)
            {
                (payload[frame], payload[frame + 1], payload[frame + 2]) = (0xC0, 0, 0);
            }

            return Packet.Build(PacketType.Samples, payload);
        }

        using var bench = new VirtualBench(chip: RealChip, tamper: board => new WatchedBoard(board) { ToHost = Blank });
        bench.Bus.Chip.SetElectrode(4, ElectrodeSide.Positive, double.PositiveInfinity);

        Assert.That(
            Examine(bench).Checks.Single(check => check.Status == CheckStatus.Failed).Cause,
            Is.EqualTo("channel 4 is pulled to full scale, but not reported open")
        );
    }

    [TestCase("native", 2000, new string[0])]
    [TestCase("native", 8000, new[] { "lost_frames.4000", "lost_frames.8000" })]
    [TestCase("cyton", 4000, new[] { "lost_frames.4000" })]
    public void A_board_that_misses_conversions_at_high_rates_fails_those_it_must_carry(
        string protocol,
        int rateHz,
        string[] failures
    )
    {
        // This Cyton counts the packets that it sends, so only the test signal can show what it missed.
        byte sent = 0;
        byte[] Renumber(byte[] packet) =>
            packet is [0xA0, _, .. var rest] && protocol == "cyton" ? [0xA0, sent++, .. rest] : packet;
        using var bench = new VirtualBench(protocol, RealChip, board => new WatchedBoard(board) { ToHost = Renumber });
        bench.Board.Starting += () => sent = 0;
        bench.Bus.Chip.Converted += _ =>
            bench.Board.MissDrdy(
                bench.Bus.Chip.SampleRateHz > 2000 && bench.Bus.Chip.ConversionCount % 100 == 0 ? 1 : 0
            );

        ScenarioResult result = Examine(bench, new SelfTestOptions { RateHz = rateHz });

        // One in a hundred, of half a second.
        Assert.That(Failures(result), Is.EqualTo(failures));
        Assert.That(result.Measurements["lost_frames.4000"], Is.EqualTo(20).Within(2));
    }

    [Test]
    public void A_board_that_sets_itself_up_has_its_rate_and_loss_checked_and_the_rest_skipped()
    {
        using var bench = new VirtualBench("cyton", RealChip with { Clock = new(1.9e6) });
        var packets = new WireFormat(
            WireEncoding.Binary,
            ["sync A0", "counter u8", "channels 8", "skip 6", "footer C0"]
        );
        BoardClient client = new DescribedClient(
            bench.Port,
            packets with
            {
                StartCommands = ["b"],
                StopCommands = ["s"],
            },
            bench.Simulation
        );
        client.Connect();

        ScenarioResult result = SelfTestRun.Execute(
            client,
            bench.Simulation,
            new SelfTestOptions
            {
                RateHz = 250,
                Believed = new() { SampleRateHz = 250 },
            }
        );

        Assert.That(
            result
                .Checks.Where(check => check.Status != CheckStatus.Skipped)
                .Select(check => (check.Name, check.Status)),
            Is.EqualTo(new[] { ("clock_error", CheckStatus.Failed), ("lost_frames.250", CheckStatus.Passed) })
        );
    }

    private static ScenarioResult Examine(VirtualBench bench, SelfTestOptions? options = null)
    {
        bench.Client.Connect();
        return SelfTestRun.Execute(bench.Client, bench.Simulation, options ?? new SelfTestOptions());
    }

    private static byte[] Registers(VirtualBench bench) =>
        [.. Enumerable.Range(0, 26).Select(bench.Bus.Chip.PeekRegister)];
}
