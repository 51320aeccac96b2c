using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>The driver on strict emulated chips, as a program on a Raspberry Pi would use it.</summary>
public class DriverStreamTests
{
    private static IEnumerable<TestCaseData> AllRates() =>
        from lowPower in (bool[])[false, true]
        from code in Enumerable.Range(0, 7)
        select new TestCaseData((lowPower ? 16000 : 32000) >> code, lowPower);

    [TestCaseSource(nameof(AllRates))]
    public void No_rule_is_broken_at_any_rate(int rateHz, bool lowPower) =>
        StreamTwice(
            [ChipPart.Ads1298],
            ChipWiring.Cascade,
            new()
            {
                SampleRateHz = rateHz,
                LowPower = lowPower,
                LeadOff = LeadOffDetection.Dc,
                RightLegDrive = true,
            },
            16_000_000
        );

    [Test]
    public void Every_part_works_at_slow_and_fast_SPI_clocks_with_or_without_control_pins(
        [Values] ChipPart part,
        [Values(1_000_000, 20_000_000)] int sclkHz
    ) =>
        StreamTwice(
            [part],
            ChipWiring.Cascade,
            new()
            {
                LeadOff = part < ChipPart.Ads1294 ? LeadOffDetection.Dc : LeadOffDetection.DcResistor,
                RightLegDrive = true,
            },
            sclkHz,
            hasControlPins: sclkHz > 1_000_000
        );

    [Test]
    public void Several_chips_deliver_their_channels_in_order(
        [Values] ChipWiring wiring,
        [Values(2, 3, 4)] int count
    ) =>
        StreamTwice(
            [.. new[] { ChipPart.Ads1298, ChipPart.Ads1298R, ChipPart.Ads1298, ChipPart.Ads1298 }.Take(count)],
            wiring,
            new() { SampleRateHz = 8000 },
            20_000_000
        );

    [Test]
    public void ADS1299s_of_different_sizes_can_be_mixed([Values] ChipWiring wiring) =>
        StreamTwice(
            [ChipPart.Ads1299, ChipPart.Ads1299Four, ChipPart.Ads1299Six],
            wiring,
            new() { Gain = 24 },
            4_000_000
        );

    [Test]
    public void Chips_of_different_sizes_can_be_mixed([Values] ChipWiring wiring) =>
        StreamTwice([ChipPart.Ads1298, ChipPart.Ads1294, ChipPart.Ads1296], wiring, new(), 4_000_000);

    // At 2000 SPS, 9.5.1.2 leaves 498.05 us: for 216 bits; for a chain's 440; or for 432 and 3.3 us between two chip selects.
    [TestCase(1, ChipWiring.Cascade, 433_000, false)]
    [TestCase(1, ChipWiring.Cascade, 434_000, true)]
    [TestCase(2, ChipWiring.DaisyChain, 883_000, false)]
    [TestCase(2, ChipWiring.DaisyChain, 884_000, true)]
    [TestCase(2, ChipWiring.Cascade, 872_000, false)]
    [TestCase(2, ChipWiring.Cascade, 874_000, true)]
    public void The_slowest_SPI_clock_is_the_datasheets(int chips, ChipWiring wiring, int sclkHz, bool keepsUp)
    {
        using var rig = new DriverRig(DriverRig.Chips(chips, wiring), sclkHz);
        Ads1298Driver driver = rig.PowerUp();
        driver.Configure(new());

        Assert.That(driver.CanKeepUp(), Is.EqualTo(keepsUp));
    }

    [Test]
    public void A_frame_that_the_next_conversion_overtook_is_not_returned()
    {
        using var rig = new DriverRig(new Ads1298Bus(), sclkHz: 300_000);
        Ads1298Driver driver = rig.PowerUp();
        driver.Configure(new());
        driver.Start();

        Assert.That(driver.WaitForFrame(TimeSpan.FromSeconds(1)));
        Assert.That(driver.TryReadFrame(new byte[27], out _), Is.False);
    }

    [Test]
    public void A_chip_with_no_clock_is_reported()
    {
        using var rig = new DriverRig(new Ads1298Bus(new ChipOptions { ExternalClock = true, ClockHz = 0 }), 1_000_000);
        Ads1298Driver driver = rig.PowerUp();

        Assert.That(
            () => driver.Configure(new()),
            Throws.TypeOf<BoardException>().With.Message.Contains("does not answer")
        );
    }

    private static void StreamTwice(
        ChipPart[] parts,
        ChipWiring wiring,
        AcquisitionSettings settings,
        int sclkHz,
        bool hasControlPins = true
    )
    {
        var bus = new Ads1298Bus(
            [
                .. parts.Select(part => new ChipOptions
                {
                    Part = part,
                    Strict = true,
                    Ideal = true,
                }),
            ],
            wiring
        );
        List<double> inputMicrovolts = [];
        foreach (
            (Ads1298Chip chip, int channel) in bus.Chips.SelectMany(chip =>
                Enumerable.Range(1, chip.ChannelCount).Select(channel => (chip, channel))
            )
        )
        {
            inputMicrovolts.Add((inputMicrovolts.Count + 1) * (channel % 2 == 0 ? 3000 : -3000));
            chip.SetInput(channel, inputMicrovolts[^1] / 1e6);
        }

        using var rig = new DriverRig(bus, sclkHz, hasControlPins);
        Ads1298Driver driver = rig.PowerUp();
        byte[] frame = new byte[driver.Board.FrameBytes];
        int[] status = new int[parts.Length],
            codes = new int[inputMicrovolts.Count];
        foreach (int gain in (int[])[12, 2])
        {
            AcquisitionFormat format = driver.Configure(settings with { Gain = gain });
            driver.Start();
            for (int expected = 0; expected < 10; expected++)
            {
                Assert.That(
                    driver.WaitForFrame(TimeSpan.FromMilliseconds(20))
                        && driver.TryReadFrame(frame, out long conversion)
                        && conversion == expected
                );
                FrameCodec.Decode(frame, [.. driver.Board.ChipChannels], status, codes);
                Assert.That(status, Is.All.EqualTo(0xC00000));
                Assert.That(
                    codes.Select((code, i) => code * format.Channels[i].MicrovoltsPerCode),
                    Is.EqualTo(inputMicrovolts).Within(1).Percent
                );
            }

            driver.Stop();
            Assert.That(
                (format.SampleRateHz, bus.Chip.SampleRateHz),
                Is.EqualTo(((double)settings.SampleRateHz, (double)settings.SampleRateHz))
            );
        }

        Assert.That(bus.Violations, Is.Empty);
    }
}
