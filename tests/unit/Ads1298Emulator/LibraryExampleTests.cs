using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;

namespace EmgHil.UnitTests.Ads1298Emulator;

public class LibraryExampleTests
{
    [Test]
    public void The_driver_reads_one_millivolt()
    {
        var bus = new Ads1298Bus(new ChipOptions { Ideal = true, Strict = true });
        var host = new VirtualHost(bus);
        using SpiDevice spi = host.CreateSpiDevice(
            new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode1, ClockFrequency = 2_000_000 }
        );
        using GpioController gpio = host.CreateGpioController(new HostPins { Drdy = 17 });
        bus.Chip.SetInput(channel: 1, volts: 0.001);

        var driver = new MyDriver(spi, gpio, host.Sleep);

        Assert.That(driver.ReadVolts(), Is.EqualTo(0.001).Within(1e-7));
        Assert.That(bus.Violations, Is.Empty);
    }

    private sealed class MyDriver
    {
        private readonly SpiDevice _spi;
        private readonly GpioController _gpio;

        public MyDriver(SpiDevice spi, GpioController gpio, Action<TimeSpan> sleep)
        {
            (_spi, _gpio) = (spi, gpio);
            gpio.OpenPin(17, PinMode.Input);
            sleep(TimeSpan.FromMilliseconds(150));
            spi.WriteByte(0x06);
            sleep(TimeSpan.FromMicroseconds(10));
            spi.Write([0x11, 0x43, 0x00, 0xC0]);
            sleep(TimeSpan.FromMilliseconds(150));
            spi.Write([0x08, 0x10]);
        }

        public double ReadVolts()
        {
            _gpio.WaitForEvent(17, PinEventTypes.Falling, TimeSpan.FromSeconds(1));
            byte[] frame = new byte[27];
            _spi.Read(frame);
            return ((frame[3] << 24 | frame[4] << 16 | frame[5] << 8) >> 8) * 2.4 / 6 / 8388607;
        }
    }
}
