using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator.Adapters;

namespace EmgHil.Ads1298Emulator;

/// <summary>Which of the host's GPIO pins lead to the chips. Any other pin may be used too, and leads nowhere.</summary>
public sealed record HostPins
{
    /// <summary>The first chip's /DRDY.</summary>
    public int? Drdy { get; init; }

    /// <summary>START.</summary>
    public int? Start { get; init; }

    /// <summary>/RESET.</summary>
    public int? Reset { get; init; }

    /// <summary>/PWDN.</summary>
    public int? Pwdn { get; init; }

    /// <summary>/CS, if the driver moves it itself: one pin, or one for each chip of a cascade.</summary>
    public IReadOnlyList<int> Cs { get; init; } = [];
}

/// <summary>
/// Stands in for the computer that a driver runs on: <see cref="SpiDevice"/>, <see cref="GpioController"/> and time, all over a bus.
/// The driver must wait through <see cref="Sleep"/>, since real time means nothing to the chip.
/// </summary>
public sealed class VirtualHost(Ads1298Bus bus)
{
    /// <summary>The virtual time that reading or writing a pin, or reading the clock, takes. It lets polling loops end.</summary>
    public TimeSpan CallTime { get; init; } = TimeSpan.FromMicroseconds(1);

    /// <summary>The virtual time after which <c>WaitForEvent</c> times out. Its own timeout runs in real time, and so is ignored.</summary>
    public TimeSpan LongestWait { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The virtual clock. It has no timers.</summary>
    public TimeProvider Time => field ??= new VirtualTime(bus, this);

    internal bool IsCsOnGpio { get; private set; }

    /// <summary>Lets virtual time pass, and runs pin callbacks meanwhile.</summary>
    public void Sleep(TimeSpan duration) => bus.Sleep(duration);

    /// <summary>
    /// A device that clocks bytes back to back. With a chip-select line in its settings, each call selects <paramref name="chip"/>
    /// with the timing that the datasheet demands; with -1, or when <see cref="HostPins.Cs"/> wires /CS to a GPIO, it is left to the driver.
    /// </summary>
    public SpiDevice CreateSpiDevice(SpiConnectionSettings settings, int chip = 0) =>
        new EmulatedSpiDevice(bus, this, settings, chip);

    /// <summary>A controller whose pins lead to the chips. Callbacks run on the caller's thread, while it sleeps or waits, or after a transfer.</summary>
    public GpioController CreateGpioController(HostPins pins)
    {
        var driver = new EmulatedGpioDriver(bus, this, pins);
        IsCsOnGpio |= pins.Cs.Count > 0;
        return new EmulatedGpioController(driver);
    }
}
