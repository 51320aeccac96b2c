using System.Device.Gpio;

namespace EmgHil.Ads1298Emulator.Adapters;

/// <summary>Leaves it to the driver to remember each pin's level. The base class would take a lock and allocate for that, on every write.</summary>
internal sealed class EmulatedGpioController(EmulatedGpioDriver driver) : GpioController(driver)
{
    public override void Write(int pinNumber, PinValue value)
    {
        if (!driver.TryWriteOutput(pinNumber, value))
        {
            base.Write(pinNumber, value);
            driver.ForgetLatch(pinNumber);
        }
    }
}
