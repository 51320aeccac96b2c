using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class VirtualHostTests
{
    private const int Drdy = 17,
        Cs = 8,
        Start = 22;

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
        Assert.That(
            firstBytes,
            Has.Count.EqualTo(20).And.All.EqualTo(0xC0),
            "2.25 ms of settling, then one every 0.5 ms"
        );
        Assert.That(chip.Bus.Violations, Is.Empty);
    }

    [Test]
    public void Polling_ends_and_the_clock_tells_virtual_time()
    {
        (VirtualHost host, _, GpioController gpio) = Wire(Booted().Send("41 00 83"));
        long started = host.Time.GetTimestamp();
        gpio.Write(Start, PinValue.High);
        while (gpio.Read(Drdy) == PinValue.High) { }

        Assert.That(host.Time.GetElapsedTime(started).TotalMilliseconds, Is.EqualTo(2312 / 2048.0).Within(0.005));
        Assert.That(
            gpio.WaitForEvent(Drdy, PinEventTypes.Rising, CancellationToken.None).EventTypes,
            Is.EqualTo(PinEventTypes.Rising)
        );
        Assert.That(
            () => Task.Delay(TimeSpan.FromSeconds(1), host.Time),
            Throws.TypeOf<NotSupportedException>().With.Message.Contains("VirtualHost.Sleep")
        );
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
        chip.Bus.Transferred += transfer =>
            seen = $"{Hex(transfer.Sent.ToArray())} > {Hex(transfer.Received.ToArray())}";
        chip.Register(0);
        Assert.That(seen, Is.EqualTo("20 00 00 > 00 00 92"));
    }

    [Test]
    public void Traffic_is_watched_with_its_time_even_if_the_host_discards_the_answer()
    {
        Host chip = Booted().Low(ChipPin.Cs);
        (long startPs, (long, string) seen) = (chip.Bus.NowPs, default);
        chip.Bus.Transferred += transfer => seen = (transfer.StartPs, Hex(transfer.Received.ToArray()));
        chip.Bus.Transfer([0x20, 0, 0], [], chip.Format);
        Assert.That(seen, Is.EqualTo((startPs, "00 00 92")));
    }

    [Test]
    public void Each_pin_leads_where_it_is_wired_and_a_call_takes_its_time()
    {
        var bus = new Ads1298Bus(Ideal, 2, ChipWiring.Cascade);
        var host = new VirtualHost(bus) { CallTime = TimeSpan.FromMicroseconds(3) };
        using GpioController gpio = host.CreateGpioController(
            new HostPins
            {
                Reset = 1,
                Pwdn = 2,
                Cs = [3, 4],
            }
        );
        Array.ForEach([1, 2, 3, 4, 5], pin => gpio.OpenPin(pin, PinMode.Output));
        gpio.Write(1, PinValue.Low);
        gpio.Write(4, PinValue.Low);
        gpio.Write(5, PinValue.High);
        Assert.That(
            (
                bus.ReadPin(ChipPin.Reset),
                bus.ReadPin(ChipPin.Pwdn),
                bus.ReadPin(ChipPin.Cs),
                bus.ReadPin(ChipPin.Cs, 1)
            ),
            Is.EqualTo((false, true, true, false))
        );
        Assert.That(
            (gpio.Read(2), gpio.Read(4), gpio.Read(5)),
            Is.EqualTo((PinValue.High, PinValue.Low, PinValue.High))
        );
        Assert.That(host.Time.GetUtcNow(), Is.EqualTo(DateTimeOffset.UnixEpoch.AddMicroseconds(7 * 3)));
    }

    [Test]
    public void A_pin_that_becomes_an_output_again_takes_the_level_last_written()
    {
        var bus = new Ads1298Bus(Ideal);
        using GpioController gpio = new VirtualHost(bus).CreateGpioController(new HostPins { Start = 1 });
        bool AfterAnInput(PinValue? writtenMeanwhile)
        {
            gpio.SetPinMode(1, PinMode.Input);
            if (writtenMeanwhile is { } level)
            {
                gpio.Write(1, level);
            }

            gpio.SetPinMode(1, PinMode.Output);
            return bus.ReadPin(ChipPin.Start);
        }

        gpio.OpenPin(1, PinMode.Output, PinValue.Low);
        gpio.Write(1, PinValue.High);
        Assert.That((AfterAnInput(null), AfterAnInput(PinValue.Low)), Is.EqualTo((true, false)));
        gpio.ClosePin(1);
        Assert.That(() => gpio.Write(1, PinValue.High), Throws.InvalidOperationException);
    }

    [Test]
    public void DRDY_cannot_be_an_output_and_a_closed_pin_becomes_an_input()
    {
        (_, _, GpioController gpio) = Wire(Booted());
        Assert.That(
            (
                gpio.IsPinModeSupported(Drdy, PinMode.Output),
                gpio.IsPinModeSupported(Drdy, PinMode.InputPullUp),
                gpio.GetPinMode(Start)
            ),
            Is.EqualTo((false, true, PinMode.Output))
        );
        gpio.ClosePin(Start);
        gpio.OpenPin(Start);
        Assert.That(gpio.GetPinMode(Start), Is.EqualTo(PinMode.Input));
    }

    [Test]
    public void Callbacks_get_their_own_edges_from_when_they_are_registered_until_disposal()
    {
        (VirtualHost host, _, GpioController gpio) = Wire(Streaming().Drdy(2));
        List<string> edges = [];
        void Other(object sender, PinValueChangedEventArgs edge) => edges.Add("other");
        gpio.RegisterCallbackForPinValueChangedEvent(Start, PinEventTypes.Falling, Other);
        gpio.RegisterCallbackForPinValueChangedEvent(Drdy, PinEventTypes.Falling | PinEventTypes.Rising, (_, edge) =>
            edges.Add($"{edge.PinNumber} {edge.ChangeType}")
        );
        host.Sleep(TimeSpan.FromMicroseconds(500));
        gpio.RegisterCallbackForPinValueChangedEvent(Drdy, PinEventTypes.Rising, Other);
        host.Sleep(TimeSpan.FromMicroseconds(499));
        gpio.UnregisterCallbackForPinValueChangedEvent(Drdy, Other);
        host.Sleep(TimeSpan.FromMicroseconds(498));
        gpio.Dispose();
        host.Sleep(TimeSpan.FromMilliseconds(2));
        Assert.That(
            edges,
            Is.EqualTo(new[] { "17 Rising", "17 Falling", "17 Rising", "other", "17 Falling", "17 Rising" })
        );
    }

    [Test]
    public void An_edge_during_a_transfer_is_delivered_right_after_it([Values] bool movesCs)
    {
        Host chip = Streaming().Drdy().Us(490);
        (_, _, GpioController gpio) = Wire(chip);
        int falls = 0;
        gpio.RegisterCallbackForPinValueChangedEvent(Drdy, PinEventTypes.Falling, (_, _) => falls++);
        _ = movesCs ? chip.Send("00*9") : chip.Clock("00*9");
        Assert.That(falls, Is.EqualTo(1));
    }

    [Test]
    public void A_callback_that_outlasts_a_period_is_not_entered_again()
    {
        (VirtualHost host, _, GpioController gpio) = Wire(Streaming().Drdy());
        string calls = "";
        gpio.RegisterCallbackForPinValueChangedEvent(Drdy, PinEventTypes.Falling, (_, _) =>
        {
            calls += "(";
            host.Sleep(TimeSpan.FromMicroseconds(calls.Length == 1 ? 600 : 0));
            calls += ")";
        });
        host.Sleep(TimeSpan.FromMicroseconds(1600));
        Assert.That(calls, Is.EqualTo("()()()"));
    }

    [Test]
    public async Task A_wait_ends_at_the_edge_asked_for_and_only_DRDY_has_edges()
    {
        Host chip = Streaming().Drdy();
        (long fellPs, GpioController gpio) = (
            chip.Bus.NowPs,
            new VirtualHost(chip.Bus) { LongestWait = TimeSpan.FromMicroseconds(500) }.CreateGpioController(
                new() { Drdy = Drdy }
            )
        );
        Array.ForEach([Drdy, Start], pin => gpio.OpenPin(pin));
        WaitForEventResult result = await gpio.WaitForEventAsync(Drdy, PinEventTypes.Falling, CancellationToken.None);
        Assert.That(
            (result.EventTypes, result.TimedOut, chip.Bus.NowPs - fellPs),
            Is.EqualTo((PinEventTypes.Falling, false, 500_000_000L))
        );
        Assert.That(gpio.WaitForEvent(Start, PinEventTypes.Falling, CancellationToken.None).TimedOut, Is.True);
    }

    [TestCase(0, false, 0x92)]
    [TestCase(-1, false, 0x00)]
    [TestCase(0, true, 0x00)]
    public void The_SPI_device_moves_CS_only_if_it_has_the_line(int line, bool csOnGpio, int id)
    {
        var host = new VirtualHost(Booted().Bus);
        using GpioController gpio = host.CreateGpioController(new HostPins { Cs = csOnGpio ? [Cs] : [] });
        using SpiDevice spi = host.CreateSpiDevice(new SpiConnectionSettings(0, line) { Mode = SpiMode.Mode1 });
        byte[] answer = new byte[3];
        spi.TransferFullDuplex([0x20, 0, 0], answer);
        Assert.That(answer[2], Is.EqualTo(id));
    }

    [Test]
    public void The_SPI_device_reads_with_DIN_low_and_idles_as_its_mode_says()
    {
        Host chip = Streaming().Drdy();
        var host = new VirtualHost(chip.Bus);
        byte[] frame = Bytes("FF*27");
        host.CreateSpiDevice(new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode1, ClockFrequency = 4_000_000 })
            .Read(frame);
        Assert.That((frame[0], chip.Broken.Length), Is.EqualTo(((byte)0xC0, 0)));
        host.CreateSpiDevice(new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode3 });
        Assert.That(chip.Bus.ReadPin(ChipPin.Sclk), Is.True);
    }

    [Test]
    public void Streaming_allocates_nothing()
    {
        Host chip = Streaming(options: new())
            .With(h => h.Bus.Connect(new FunctionSource(8000, t => 1e-3 * Math.Sin(t))))
            .Read(10);
        Span<byte> frame = stackalloc byte[27];
        long before = 0;
        for (int i = 0; i < 200; i++)
        {
            // The first half does whatever is done once in a process.
            before = i == 100 ? GC.GetAllocatedBytesForCurrentThread() : before;
            frame.Clear();
            chip.Bus.WaitForDrdy(long.MaxValue);
            chip.Bus.Exchange(frame, frame, chip.Format);
        }

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(100));
    }

    private static (VirtualHost, SpiDevice, GpioController) Wire(Host chip)
    {
        var host = new VirtualHost(chip.Bus);
        GpioController gpio = host.CreateGpioController(
            new HostPins
            {
                Drdy = Drdy,
                Start = Start,
                Cs = [Cs],
            }
        );
        gpio.OpenPin(Drdy, PinMode.Input);
        gpio.OpenPin(Start, PinMode.Output, PinValue.Low);
        gpio.OpenPin(Cs, PinMode.Output, PinValue.High);
        return (
            host,
            host.CreateSpiDevice(new SpiConnectionSettings(0, -1) { Mode = SpiMode.Mode1, ClockFrequency = 4_000_000 }),
            gpio
        );
    }
}
