using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.UnitTests.BoardLink.Driver;

/// <summary>DRDY's callbacks come late, as on a Raspberry Pi, and the program is sometimes busy.</summary>
public class LateCallbackTests
{
    private const int Conversions = 2000;

    [TestCase(2000, 100, 0, 1, 0.999)]
    [TestCase(8000, 100, 0, 1, 0.999)]
    [TestCase(16000, 100, 0, 1, 0.999)]
    [TestCase(2000, 100, 1100, 1, 0.8)]
    [TestCase(2000, 300, 1100, 1, 0.8)]
    [TestCase(2000, 100, 1100, 2, 0.75)]
    public void No_frame_is_torn_or_wrongly_numbered(
        int rateHz,
        int lateMicroseconds,
        int busyMicroseconds,
        int chips,
        double leastShare
    )
    {
        (int returned, int wrong) = Stream(rateHz, lateMicroseconds, busyMicroseconds, chips, otherThread: false);
        Assert.That(wrong, Is.Zero);
        Assert.That(returned, Is.GreaterThan(leastShare * Conversions));
    }

    [Test]
    public void Callbacks_may_come_from_another_thread()
    {
        (int returned, int wrong) = Stream(2000, 100, 1100, chips: 1, otherThread: true);
        Assert.That(wrong, Is.Zero);
        Assert.That(returned, Is.GreaterThan(0.8 * Conversions));
    }

    private static (int Returned, int Wrong) Stream(
        int rateHz,
        int lateMicroseconds,
        int busyMicroseconds,
        int chips,
        bool otherThread
    )
    {
        // The chip's clock is 2 % fast, which leaves a read the least time.
        var bus = new Ads1298Bus(new ChipOptions { Seed = 3, ClockHz = 2.048e6 * 1.02 }, chips, ChipWiring.Cascade);
        var truth = new List<int[]>();
        bus.Chip.Converted += conversion => truth.Add([.. conversion.Codes]);
        foreach (Ads1298Chip chip in bus.Chips.Skip(1))
        {
            chip.Converted += conversion => truth[^1] = [.. truth[^1], .. conversion.Codes];
        }

        var pins = new LatePins(bus, lateMicroseconds * 1_000_000L, otherThread);
        using var gpio = new GpioController(pins);
        using SpiDevice spi = new VirtualHost(bus) { CallTime = TimeSpan.Zero }.CreateSpiDevice(
            new SpiConnectionSettings(0, -1)
            {
                Mode = SpiMode.Mode1,
                ClockFrequency = 4_000_000 * Math.Max(1, rateHz / 8000),
            }
        );
        var board = new BoardInfo { ChipChannels = [.. Enumerable.Repeat(8, chips)] };
        using var driver = new Ads1298Driver(
            spi,
            gpio,
            new([.. Enumerable.Range(0, chips)], LatePins.Drdy),
            board,
            pins
        );
        driver.PowerUp();
        driver.Configure(new AcquisitionSettings { SampleRateHz = rateHz });
        driver.Start();

        var random = new Random(1);
        byte[] frame = new byte[board.FrameBytes];
        int[] codes = new int[board.ChannelCount];
        int returned = 0;
        int wrong = 0;
        while (truth.Count < Conversions && driver.WaitForFrame(TimeSpan.FromSeconds(1)))
        {
            if (driver.TryReadFrame(frame, out long number))
            {
                FrameCodec.Decode(frame, [.. board.ChipChannels], new int[chips], codes);
                returned++;
                wrong += number < truth.Count && codes.SequenceEqual(truth[(int)number]) ? 0 : 1;
            }

            pins.Delay(TimeSpan.FromMicroseconds(random.Next(5) == 0 ? random.Next(busyMicroseconds) : 0));
        }

        return (returned, wrong);
    }

    /// <summary>Pins 0 to 3 are chip selects. Callbacks that are due run whenever the driver waits.</summary>
    private sealed class LatePins(Ads1298Bus bus, long latePs, bool otherThread) : GpioDriver, IDriverClock
    {
        public const int Drdy = 9;
        private readonly Queue<long> _duePs = new();
        private PinChangeEventHandler? _callback;

        public TimeSpan Now => new(bus.NowPs / DriverRig.PicosecondsPerTick);

        protected override int PinCount => 10;

        public void Delay(TimeSpan time)
        {
            bus.Sleep(time);
            while (_duePs.TryPeek(out long duePs) && duePs <= bus.NowPs)
            {
                _duePs.Dequeue();
                if (otherThread)
                {
                    var thread = new Thread(Call);
                    thread.Start();
                    thread.Join();
                }
                else
                {
                    Call();
                }
            }
        }

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber,
            PinEventTypes eventTypes,
            PinChangeEventHandler callback
        )
        {
            _callback = callback;
            bus.Chip.Converted += conversion => _duePs.Enqueue(conversion.TimePs + latePs);
        }

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
            _callback = null;

        protected override PinValue Read(int pinNumber) => bus.ReadPin(ChipPin.Drdy);

        protected override void Write(int pinNumber, PinValue value) => bus.SetPin(ChipPin.Cs, (bool)value, pinNumber);

        protected override void OpenPin(int pinNumber) { }

        protected override void ClosePin(int pinNumber) { }

        protected override void SetPinMode(int pinNumber, PinMode mode) { }

        protected override PinMode GetPinMode(int pinNumber) => pinNumber == Drdy ? PinMode.Input : PinMode.Output;

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override WaitForEventResult WaitForEvent(
            int pinNumber,
            PinEventTypes eventTypes,
            CancellationToken cancellationToken
        ) => throw new NotSupportedException();

        private void Call() => _callback?.Invoke(this, new PinValueChangedEventArgs(PinEventTypes.Falling, Drdy));
    }
}
