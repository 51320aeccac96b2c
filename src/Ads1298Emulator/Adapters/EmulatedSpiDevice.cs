using System.Device.Spi;

namespace EmgHil.Ads1298Emulator.Adapters;

internal sealed class EmulatedSpiDevice : SpiDevice
{
    private readonly Ads1298Bus _bus;
    private readonly VirtualHost _host;
    private readonly int _chip;

    public EmulatedSpiDevice(Ads1298Bus bus, VirtualHost host, SpiConnectionSettings settings, int chip)
    {
        ChipOptions.Require(settings.DataBitLength == 8, "The emulated SPI device transfers words of 8 bits.");
        ChipOptions.Require(chip >= 0 && chip < bus.Chips.Count, "The bus has no such chip.");
        _bus = bus;
        _host = host;
        ConnectionSettings = settings;
        _chip = chip;
        Format.Validate();
        bus.SetPin(ChipPin.Sclk, Format.IdlesHigh);
    }

    public override SpiConnectionSettings ConnectionSettings { get; }

    private SpiFormat Format =>
        new(
            ConnectionSettings.ClockFrequency,
            (int)ConnectionSettings.Mode,
            ConnectionSettings.DataFlow == DataFlow.LsbFirst
        );

    public override void Read(Span<byte> buffer)
    {
        buffer.Clear();
        TransferFullDuplex(buffer, buffer);
    }

    public override void Write(ReadOnlySpan<byte> buffer) => TransferFullDuplex(buffer, []);

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        if (ConnectionSettings.ChipSelectLine < 0 || _host.IsCsOnGpio)
        {
            _bus.Transfer(writeBuffer, readBuffer, Format);
        }
        else
        {
            _bus.Exchange(writeBuffer, readBuffer, Format, _chip);
        }
    }
}
