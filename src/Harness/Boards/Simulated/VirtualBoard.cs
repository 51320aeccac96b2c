using System.Buffers;
using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Cyton;
using EmgHil.BoardLink.Driver;
using EmgHil.BoardLink.Native;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Simulated;

/// <summary>The driver and protocol server that would run on a Raspberry Pi, on emulated chips. Only SPI traffic and delays take time.</summary>
internal sealed class VirtualBoard : ISimulatedBoard, IDriverClock
{
    private const long PicosecondsPerTick = 100_000;
    private const int DrdyPin = 0,
        StartPin = 1,
        ResetPin = 2,
        PwdnPin = 3,
        FirstCsPin = 4;

    private readonly Ads1298Bus _bus;
    private readonly SpiDevice _spi;
    private readonly GpioController _gpio;
    private readonly BoardServer _server;
    private readonly ArrayBufferWriter<byte> _inbox = new();
    private IWire? _wire;
    private long _fallsSeen,
        _fallsToMiss;
    private bool _hasBooted;

    /// <param name="bus">The chips.</param>
    /// <param name="board">What the firmware believes is fitted.</param>
    /// <param name="protocol">One of <see cref="Protocols"/>.</param>
    public VirtualBoard(Ads1298Bus bus, BoardInfo board, string protocol = ProtocolSection.Native)
    {
        _bus = bus;
        int sclkHz = bus.Chip.Options.DigitalSupplyVolts < 2.7 ? 15_000_000 : 20_000_000;
        int[] chipSelects = [.. Enumerable.Range(FirstCsPin, board.AddressableChips)];
        var host = new VirtualHost(bus) { CallTime = TimeSpan.Zero };
        _spi = host.CreateSpiDevice(new SpiConnectionSettings(0, -1) { Mode = SpiMode.Mode1, ClockFrequency = sclkHz });
        _gpio = host.CreateGpioController(
            new HostPins
            {
                Drdy = DrdyPin,
                Start = StartPin,
                Reset = ResetPin,
                Pwdn = PwdnPin,
                Cs = chipSelects,
            }
        );
        var pins = new Ads1298Pins(chipSelects, DrdyPin)
        {
            Start = StartPin,
            Reset = ResetPin,
            PowerDown = PwdnPin,
        };
        var driver = new Ads1298Driver(
            _spi,
            _gpio,
            pins,
            board.Name.Length > 0 ? board : board with { Name = "emghil virtual board" },
            this
        );
        _server = protocol switch
        {
            ProtocolSection.Native => new NativeServer(driver),
            ProtocolSection.Cyton => new CytonServer(driver),
            _ => throw new ArgumentException(
                $"the virtual board speaks native or cyton, not {protocol}. Other protocols need a board with firmware or a port."
            ),
        };
        _server.Send = bytes => _wire!.Send(bytes, NowPs);
        _server.Starting += () => Starting?.Invoke();
    }

    /// <summary>Raised just before each START: the next fall of DRDY is the stream's conversion 0.</summary>
    public event Action? Starting;

    public static IEnumerable<string> Protocols => [ProtocolSection.Native, ProtocolSection.Cyton];

    public long NowPs => _bus.NowPs;

    public IReadOnlyList<string> NotSeen => ["your firmware (this is the built-in virtual board)"];

    TimeSpan IDriverClock.Now => new(NowPs / PicosecondsPerTick);

    void IDriverClock.Delay(TimeSpan time) => _bus.Sleep(time);

    /// <summary>The processor is too busy to read the next <paramref name="count"/> conversions. Its interrupt handler still counts them.</summary>
    public void MissDrdy(int count) => _fallsToMiss += count;

    /// <summary>The processor restarts, as after a brown-out.</summary>
    public void Restart()
    {
        _hasBooted = false;
        _inbox.ResetWrittenCount();
    }

    public void Receive(ReadOnlySpan<byte> bytes) => _inbox.Write(bytes);

    public void RunUntil(long timePs, IWire wire)
    {
        _wire = wire;
        while (NowPs < timePs)
        {
            if (!_hasBooted)
            {
                _hasBooted = true;
                _server.Boot();
            }
            else if (_inbox.WrittenCount > 0)
            {
                _server.Receive(_inbox.WrittenSpan);
                _inbox.ResetWrittenCount();
            }
            else
            {
                ServeNextEvent(timePs);
            }
        }
    }

    public void Dispose()
    {
        _gpio.Dispose();
        _spi.Dispose();
    }

    private void ServeNextEvent(long limitPs)
    {
        long timerPs = Math.Min(_server.NextTimer.Ticks, long.MaxValue / PicosecondsPerTick) * PicosecondsPerTick;
        if (_bus.DrdyFallCount != _fallsSeen || _bus.WaitForDrdy(Math.Min(limitPs, timerPs)))
        {
            _fallsSeen = _bus.DrdyFallCount;
            if (_fallsToMiss > 0)
            {
                _fallsToMiss--;
            }
            else
            {
                _server.ServeConversion();
            }
        }

        _server.ServeTimers();
    }
}
