using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;

namespace EmgHil.Harness.Boards.Audit;

/// <param name="MicrovoltsPerCode">The true scale; 0 with no reference.</param>
/// <param name="Gain">The amplifier's.</param>
/// <param name="OtherSource">What it reads in place of its electrodes; null if it reads them.</param>
internal readonly record struct ChannelSettings(double MicrovoltsPerCode, int Gain, string? OtherSource);

/// <summary>How the chips' registers were set when they made a conversion.</summary>
/// <param name="CyclesPerConversion">Of the master clock.</param>
/// <param name="IsSingleShot">Whether each conversion needs a start of its own.</param>
/// <param name="Channels">Through all chips, in the host's order.</param>
internal sealed record ConverterSettings(int CyclesPerConversion, bool IsSingleShot, ChannelSettings[] Channels)
{
    public static ConverterSettings Of(Ads1298Bus bus, InputOrder order)
    {
        RegisterFile first = bus.State.Chips[0].Registers;
        IEnumerable<ChannelSettings> channels =
            from chip in bus.Chips.Index()
            let registers = bus.State.Chips[chip.Index].Registers
            from channel in Enumerable.Range(0, chip.Item.ChannelCount)
            select new ChannelSettings(
                chip.Item.VoltsPerCode(channel + 1) * 1e6,
                registers.Gain(channel),
                SourceOf(registers, channel)
            );
        return new(first.CyclesPerConversion, first.SingleShot, order.Arrange(channels));
    }

    public bool IsSameAs(ConverterSettings other) =>
        CyclesPerConversion == other.CyclesPerConversion
        && IsSingleShot == other.IsSingleShot
        && Channels.AsSpan().SequenceEqual(other.Channels);

    private static string? SourceOf(RegisterFile registers, int channel) =>
        registers.Input(channel) switch
        {
            _ when !registers.IsPowered(channel) => "powered down",
            MuxInput.Electrodes => null,
            MuxInput.Shorted => "shorted",
            MuxInput.TestSignal => "on the test signal",
            MuxInput.Supply => "on the supply",
            MuxInput.Temperature => "on the temperature sensor",
            _ => "on the right-leg drive",
        };
}
