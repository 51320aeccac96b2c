using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>A driver that is wired to emulated chips, by default one strict and ideal ADS1298, and not yet powered up.</summary>
internal sealed class DriverRig : IDriverClock, IDisposable
{
    public const int DrdyPin = 1,
        StartPin = 2,
        ResetPin = 3,
        PwdnPin = 4,
        FirstCsPin = 10;
    public const long PicosecondsPerTick = 100_000;

    public DriverRig(Ads1298Bus? bus = null, int sclkHz = 20_000_000, bool hasControlPins = true)
    {
        Bus = bus ?? Chips();
        var board = new BoardInfo
        {
            ChipChannels = [.. Bus.Chips.Select(chip => chip.ChannelCount)],
            IsAds1299 = Bus.Chip.Options.Part < ChipPart.Ads1294,
            IsDaisyChain = Bus is { Wiring: ChipWiring.DaisyChain, Chips.Count: > 1 },
        };
        int[] selects = [.. Enumerable.Range(FirstCsPin, board.IsDaisyChain ? 1 : Bus.Chips.Count)];
        var host = new VirtualHost(Bus) { CallTime = TimeSpan.Zero };
        Spi = host.CreateSpiDevice(new SpiConnectionSettings(0, -1) { Mode = SpiMode.Mode1, ClockFrequency = sclkHz });
        Gpio = host.CreateGpioController(
            new HostPins
            {
                Cs = selects,
                Drdy = DrdyPin,
                Start = StartPin,
                Reset = ResetPin,
                Pwdn = PwdnPin,
            }
        );
        var pins = new Ads1298Pins(selects, DrdyPin);
        Driver = new Ads1298Driver(
            Spi,
            Gpio,
            hasControlPins ? pins with { Start = StartPin, Reset = ResetPin, PowerDown = PwdnPin } : pins,
            board,
            this
        );
    }

    public Ads1298Bus Bus { get; }

    public SpiDevice Spi { get; }

    public GpioController Gpio { get; }

    public Ads1298Driver Driver { get; }

    public TimeSpan Now => new(Bus.NowPs / PicosecondsPerTick);

    public static Ads1298Bus Chips(
        int count = 1,
        ChipWiring wiring = ChipWiring.Cascade,
        ChipPart part = ChipPart.Ads1298
    ) =>
        new(
            new ChipOptions
            {
                Part = part,
                Strict = true,
                Ideal = true,
            },
            count,
            wiring
        );

    public void Delay(TimeSpan time) => Bus.Sleep(time);

    public Ads1298Driver PowerUp()
    {
        Driver.PowerUp();
        return Driver;
    }

    public void Dispose()
    {
        Driver.Dispose();
        Gpio.Dispose();
        Spi.Dispose();
    }
}
