using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>What each call of the driver puts on the pins, and when it is refused.</summary>
public class DriverCommandTests
{
    [TestCase(1, true, "11 | 11 | 08 | 10 | 11 | 0A")]
    [TestCase(1, false, "06 | 11 | 11 | 08 | 10 | 11 | 0A")]
    [TestCase(2, false, "06 | 06 | 11 | 11 | 11 | 11 | 08 | 10 | 10 | 11 | 11 | 0A | 0A")]
    public void Power_up_start_and_stop_send_the_datasheets_opcodes_once(int chips, bool hasControlPins, string opcodes)
    {
        using var rig = new DriverRig(DriverRig.Chips(chips), hasControlPins: hasControlPins);
        List<string> transfers = Watch(rig);

        rig.PowerUp().Start();
        rig.Driver.Stop();
        rig.Driver.Stop();

        Assert.That(string.Join(" | ", transfers), Is.EqualTo(opcodes));
    }

    [TestCase(1_000_000, "11 | 45 01 10 20 | 11 | 24 02 00 00 00")]
    [TestCase(16_000_000, "11 | 45 | 01 | 10 | 20 | 11 | 24 | 02 | 00 | 00 | 00")]
    public void Register_commands_follow_SDATAC_and_pause_between_bytes_only_at_a_fast_clock(
        int sclkHz,
        string expected
    )
    {
        using var rig = new DriverRig(sclkHz: sclkHz);
        rig.PowerUp();
        List<string> transfers = Watch(rig);
        byte[] values = new byte[3];

        rig.Driver.WriteRegisters(0, Register.Ch1Set, [0x10, 0x20]);
        rig.Driver.ReadRegisters(0, Register.Loff, values);

        Assert.That((string.Join(" | ", transfers), Hex.Of(values)), Is.EqualTo((expected, "00 10 20")));
        Assert.That(rig.Bus.Violations, Is.Empty);
    }

    [TestCase(4, 22)]
    [TestCase(18, 98)]
    public void Waits_allow_for_a_clock_that_is_a_tenth_slow_and_round_up(int clocks, int ticks) =>
        Assert.That(ChipBus.Clocks(clocks, 2_048_000).Ticks, Is.EqualTo(ticks));

    [Test]
    public void A_reset_ends_the_stream_and_restores_the_defaults([Values] bool hasControlPins)
    {
        using var rig = new DriverRig(hasControlPins: hasControlPins);
        rig.PowerUp().Configure(new());
        rig.Driver.Start();

        rig.Driver.Reset();

        Assert.That((rig.Driver.IsStreaming, rig.Bus.Chip.PeekRegister(1)), Is.EqualTo((false, (byte)0x06)));
        Assert.That(
            MillisecondsOf(rig, () => rig.Driver.Configure(new())),
            Is.InRange(150, 156),
            "the reference starts again"
        );
        Assert.That(
            MillisecondsOf(rig, () => rig.Driver.Configure(new() { Gain = 1 })),
            Is.LessThan(1),
            "it is steady"
        );
        Assert.That(rig.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Every_conversion_is_counted_and_the_newest_is_read_once()
    {
        using var rig = new DriverRig();
        Ads1298Driver driver = rig.PowerUp();
        driver.Configure(new());
        driver.Start();
        Assert.That(driver.TryReadFrame(new byte[27], out _), Is.False);

        // At 2000 SPS the first comes after 2.254 ms.
        rig.Delay(TimeSpan.FromMilliseconds(4));

        Assert.That(
            (driver.Conversions, driver.TryReadFrame(new byte[27], out long conversion), conversion),
            Is.EqualTo((4L, true, 3L))
        );
        Assert.That(driver.TryReadFrame(new byte[27], out _), Is.False);
        rig.Delay(TimeSpan.FromMilliseconds(0.5));
        Assert.That(MillisecondsOf(rig, driver.Stop), Is.InRange(18, 21));
        Assert.That((driver.Conversions, driver.TryReadFrame(new byte[27], out _)), Is.EqualTo((5L, false)));
    }

    [Test]
    public void Waiting_ends_at_the_timeout_or_the_frame()
    {
        using var rig = new DriverRig();
        rig.PowerUp().Configure(new());
        rig.Driver.Start();

        Assert.That(
            MillisecondsOf(rig, () => Assert.That(rig.Driver.WaitForFrame(TimeSpan.FromMilliseconds(1)), Is.False)),
            Is.EqualTo(1)
        );
        Assert.That(
            MillisecondsOf(rig, () => Assert.That(rig.Driver.WaitForFrame(TimeSpan.FromMilliseconds(9)))),
            Is.EqualTo(1.25).Within(0.02)
        );
    }

    [Test]
    public void Disposing_stops_the_chip_and_frees_the_pins_for_another_power_up()
    {
        using var rig = new DriverRig();
        int[] pins =
        [
            DriverRig.DrdyPin,
            DriverRig.StartPin,
            DriverRig.ResetPin,
            DriverRig.PwdnPin,
            DriverRig.FirstCsPin,
        ];
        rig.Driver.Dispose();
        rig.PowerUp().Start();
        Assert.That(pins.Select(rig.Gpio.IsPinOpen), Is.All.True);

        rig.Driver.Dispose();

        Assert.That(pins.Select(rig.Gpio.IsPinOpen), Is.All.False);
        Assert.That(rig.Bus.WaitForDrdy(rig.Bus.NowPs + 100_000_000_000), Is.False);
        rig.PowerUp().Start();
        Assert.That(
            (rig.Driver.WaitForFrame(TimeSpan.FromMilliseconds(20)), rig.Driver.Conversions),
            Is.EqualTo((true, 1L))
        );
    }

    [Test]
    public void Calls_out_of_order_say_what_comes_first()
    {
        using var rig = new DriverRig();
        Assert.That(rig.Driver.Start, Fails.With<InvalidOperationException>("Call PowerUp first"));
        Assert.That(() => rig.Driver.Configure(new()), Fails.With<InvalidOperationException>("Call PowerUp first"));

        rig.PowerUp().Start();

        Assert.That(rig.Driver.Start, Fails.With<InvalidOperationException>("Call Stop first"));
        Assert.That(
            () => rig.Driver.WriteRegisters(0, Register.Loff, [0]),
            Fails.With<InvalidOperationException>("Call Stop first")
        );
    }

    [TestCase(SpiMode.Mode0, DataFlow.MsbFirst, 8, 1_000_000)]
    [TestCase(SpiMode.Mode1, DataFlow.LsbFirst, 8, 1_000_000)]
    [TestCase(SpiMode.Mode1, DataFlow.MsbFirst, 16, 1_000_000)]
    [TestCase(SpiMode.Mode1, DataFlow.MsbFirst, 8, 0)]
    [TestCase(SpiMode.Mode1, DataFlow.MsbFirst, 8, 20_000_001)]
    public void A_bus_that_the_chip_cannot_use_is_refused(SpiMode mode, DataFlow flow, int bits, int sclkHz)
    {
        using var rig = new DriverRig();
        SpiConnectionSettings settings = rig.Spi.ConnectionSettings;
        (settings.Mode, settings.DataFlow, settings.DataBitLength, settings.ClockFrequency) = (
            mode,
            flow,
            bits,
            sclkHz
        );

        Assert.That(
            () => new Ads1298Driver(rig.Spi, rig.Gpio, new([10], 1)),
            Fails.With<ArgumentException>("needs SPI mode 1")
        );
    }

    [TestCase(new[] { 5 }, false, new[] { 10 })]
    [TestCase(new[] { 8, 8 }, false, new[] { 10 })]
    [TestCase(new[] { 8, 8 }, true, new[] { 10, 11 })]
    public void Wiring_that_does_not_fit_the_chips_is_refused(int[] channels, bool isDaisyChain, int[] selects)
    {
        using var rig = new DriverRig();

        Assert.That(
            () =>
                new Ads1298Driver(
                    rig.Spi,
                    rig.Gpio,
                    new(selects, 1),
                    new() { ChipChannels = channels, IsDaisyChain = isDaisyChain }
                ),
            Fails.With<ArgumentException>("a chip select each")
        );
    }

    [Test]
    public void The_bus_and_pins_are_needed_and_the_board_is_one_ADS1298_by_default()
    {
        using var rig = new DriverRig();
        (SpiDevice spi, GpioController gpio, Ads1298Pins pins) = (rig.Spi, rig.Gpio, new([10], 1));
        using var driver = new Ads1298Driver(spi, gpio, pins);

        Assert.That(driver.Board.ChipChannels, Is.EqualTo(new[] { 8 }));
        Assert.That(() => new Ads1298Driver(null!, gpio, pins), Throws.ArgumentNullException);
        Assert.That(() => new Ads1298Driver(spi, null!, pins), Throws.ArgumentNullException);
        Assert.That(() => new Ads1298Driver(spi, gpio, null!), Throws.ArgumentNullException);
    }

    [Test]
    public void The_systems_clock_waits_at_least_as_long_as_asked()
    {
        var clock = new SystemDriverClock();
        clock.Delay(TimeSpan.Zero);
        TimeSpan before = clock.Now;

        clock.Delay(TimeSpan.FromMicroseconds(500));

        Assert.That((clock.Now - before).TotalMicroseconds, Is.AtLeast(500));
    }

    private static List<string> Watch(DriverRig rig)
    {
        List<string> transfers = [];
        rig.Bus.Transferred += (BusTransfer transfer) => transfers.Add(Hex.Of(transfer.Sent));
        return transfers;
    }

    private static double MillisecondsOf(DriverRig rig, Action action)
    {
        TimeSpan before = rig.Now;
        action();
        return (rig.Now - before).TotalMilliseconds;
    }
}
