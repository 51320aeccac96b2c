namespace EmgHil.PropertyTests.Ads1298Emulator;

/// <summary>The digital behaviour of a well-timed chip, written from the datasheet and sharing nothing with the emulator.</summary>
internal sealed class ChipModel
{
    private readonly int _channels;
    private readonly byte _id;
    private byte[] _registers = [];

    public ChipModel(byte id)
    {
        (_id, _channels) = (
            id,
            (id & 3) switch
            {
                0 => 4,
                1 => 6,
                _ => 8,
            }
        );
        Reset();
    }

    public bool IsAds1299 => (_id & 0x08) != 0;

    public bool Continuous { get; set; }

    public bool Started { get; set; }

    public bool Standby { get; set; }

    public bool Converts => Started && !Standby;

    public long PeriodPs =>
        1_000_000_000_000L
        / ((!IsAds1299 && (_registers[1] & 0x80) != 0 ? 32000 : 16000) >> Math.Min(_registers[1] & 7, 6));

    public int StatusWord => 0xC00000 | (Read(0x14) >> 4);

    public void Reset()
    {
        _registers = new byte[64];
        (_registers[0], _registers[1], _registers[2], _registers[3], _registers[0x14]) = (_id, 0x06, 0x40, 0x40, 0x0F);
        if (IsAds1299)
        {
            _registers[1] = 0x96;
            _registers[2] = 0xC0;
            _registers[3] = 0x60;
            _registers.AsSpan(5, _channels).Fill(0x61);
        }

        (Continuous, Started, Standby) = (true, false, false);
    }

    // The board pulls GPIO inputs low.
    public byte Read(int address) =>
        address == 0x14 ? (byte)(_registers[address] & ~(_registers[address] << 4)) : _registers[address];

    public void Write(int address, byte value) =>
        _registers[address] = (byte)(
            address switch
            {
                0x00 => _id,
                0x03 => value & 0xFE,
                >= 0x05 and <= 0x0C when address - 0x05 >= _channels => 0,
                >= 0x0D and <= 0x11 => value & ((1 << _channels) - 1),
                > 0x17 when IsAds1299 => 0,
                0x12 or 0x13 or > 0x19 => 0,
                _ => value,
            }
        );
}
