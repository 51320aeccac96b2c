using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class VirtualHostTests
{
    private const int Drdy = 17, Cs = 8, Start = 22;

    [Test]
    public void A_callback_reads_each_frame_while_the_driver_sleeps()
    {
        Host chip = Streaming();
        (VirtualHost host, SpiDevice spi, GpioController gpio) = Wire(chip);
        List<byte> firstBytes = [];
        void Read(object sender, PinValueChangedEventArgs edge)
        {
            byte[] frame = new byte[27];
            gpio.Write(Cs, PinValue.Low);
            spi.Read(frame);
            host.Sleep(TimeSpan.FromMicroseconds(2));
            gpio.Write(Cs, PinValue.High);
            firstBytes.Add(frame[0]);
        }

        gpio.RegisterCallbackForPinValueChangedEvent(Drdy, PinEventTypes.Falling, Read);
        host.Sleep(TimeSpan.FromMilliseconds(12));
        gpio.UnregisterCallbackForPinValueChangedEvent(Drdy, Read);
        host.Sleep(TimeSpan.FromMilliseconds(12));
        Assert.That(firstBytes, Has.Count.EqualTo(20).And.All.EqualTo(0xC0), "2.25 ms of settling, then one every 0.5 ms");
        Assert.That(chip.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Polling_ends_and_the_clock_tells_virtual_time()
    {
        (VirtualHost host, _, GpioController gpio) = Wire(Booted());
        long started = host.Time.GetTimestamp();
        gpio.Write(Start, PinValue.High);
        while (gpio.Read(Drdy) == PinValue.High)
        {
        }

        Assert.That(host.Time.GetElapsedTime(started).TotalMilliseconds, Is.EqualTo(36872 / 2048.0).Within(0.005));
        Assert.That(gpio.WaitForEvent(Drdy, PinEventTypes.Rising, CancellationToken.None).EventTypes, Is.EqualTo(PinEventTypes.Rising));
        Assert.That(() => Task.Delay(TimeSpan.FromSeconds(1), host.Time), Throws.TypeOf<NotSupportedException>());
    }

    [Test]
    public void A_wait_times_out_in_virtual_time()
    {
        Host chip = Booted();
        (_, _, GpioController gpio) = Wire(chip);
        long startedPs = chip.Bus.NowPs;
        Assert.That(gpio.WaitForEvent(Drdy, PinEventTypes.Falling, TimeSpan.FromHours(1)).TimedOut, Is.True);
        Assert.That(chip.Bus.NowPs - startedPs, Is.EqualTo(1_000_000_000_000));
    }

    [Test]
    public void The_default_SPI_mode_is_named_as_the_mistake()
    {
        Host chip = Booted();
        using SpiDevice spi = new VirtualHost(chip.Bus).CreateSpiDevice(new SpiConnectionSettings(0, 0));
        spi.WriteByte(0x11);
        Assert.That(chip.Broken, Is.EqualTo(new[] { "spi-mode" }));
    }

    [Test]
    public void Traffic_can_be_watched()
    {
        Host chip = Booted();
        string seen = "";
        chip.Bus.Transferred += transfer => seen = $"{Hex(transfer.Sent.ToArray())} > {Hex(transfer.Received.ToArray())}";
        chip.Register(0);
        Assert.That(seen, Is.EqualTo("20 00 00 > 00 00 92"));
    }

    [Test]
    public void Impossible_settings_are_refused()
    {
        Action[] mistakes =
        [
            () => _ = new Ads1298Bus(new ChipOptions { AnalogSupplyVolts = 12 }),
            () => _ = new Ads1298Bus(new ChipOptions { ClockHz = double.NaN }),
            () => _ = new Ads1298Bus(new ChipOptions { AllowedRules = ["cs_hlod"] }),
            () => _ = new Ads1298Bus(new ChipOptions { Part = ChipPart.Ads1294, Defects = new() { DeadChannels = [5] } }),
            () => _ = new Ads1298Bus(chipCount: 0),
            () => new Ads1298Bus().Chip.SetInput(0, 1),
            () => new Ads1298Bus().SetPin(ChipPin.Drdy, true),
            () => new Ads1298Bus().Transfer([0], [], new SpiFormat(0)),
            () => new Ads1298Bus().Sleep(TimeSpan.FromDays(101)),
            () => new Ads1298Bus().Connect(new FunctionSource(8000, _ => 0) { ChannelCount = 9 }),
        ];
        foreach (Action mistake in mistakes)
        {
            Assert.That(mistake, Throws.InstanceOf<ArgumentException>());
        }
    }

    [Test]
    public void Streaming_allocates_nothing()
    {
        Host chip = Streaming(options: new()).With(h => h.Bus.Connect(new FunctionSource(8000, t => 1e-3 * Math.Sin(t)))).Read(10);
        Span<byte> frame = stackalloc byte[27];
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 1000; i++)
        {
            frame.Clear();
            chip.Bus.WaitForDrdy(long.MaxValue);
            chip.Bus.Exchange(frame, frame, chip.Format);
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(1000));
    }

    private static (VirtualHost, SpiDevice, GpioController) Wire(Host chip)
    {
        var host = new VirtualHost(chip.Bus);
        GpioController gpio = host.CreateGpioController(new HostPins { Drdy = Drdy, Start = Start, Cs = [Cs] });
        gpio.OpenPin(Drdy, PinMode.Input);
        gpio.OpenPin(Start, PinMode.Output, PinValue.Low);
        gpio.OpenPin(Cs, PinMode.Output, PinValue.High);
        return (host, host.CreateSpiDevice(new SpiConnectionSettings(0, -1) { Mode = SpiMode.Mode1, ClockFrequency = 4_000_000 }), gpio);
    }
}
