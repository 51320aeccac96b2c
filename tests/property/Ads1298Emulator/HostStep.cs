using EmgHil.Ads1298Emulator;

namespace EmgHil.PropertyTests.Ads1298Emulator;

/// <summary>Random bytes, which each property reads as one action of a host.</summary>
public sealed record HostStep(byte Kind, byte A, byte B);

internal static class BusExtensions
{
    public const long Microsecond = 1_000_000,
        Millisecond = 1_000_000_000;

    public static byte[] Send(this Ads1298Bus bus, params byte[] bytes)
    {
        byte[] received = new byte[bytes.Length];
        bus.Exchange(bytes, received, new SpiFormat(4e6));
        return received;
    }

    public static void Wait(this Ads1298Bus bus, long ps) => bus.AdvanceTo(bus.NowPs + ps);

    /// <summary>Reset after power-up, and in SDATAC mode.</summary>
    public static Ads1298Bus Booted(this Ads1298Bus bus)
    {
        bus.Wait(150 * Millisecond);
        bus.Send(0x06);
        bus.Wait(10 * Microsecond);
        bus.Send(0x11);
        return bus;
    }
}
