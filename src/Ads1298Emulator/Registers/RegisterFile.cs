using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Registers;

/// <summary>The stored bits of one chip's registers, and what they select. Channels are indexed from 0.</summary>
internal sealed class RegisterFile(ChipOptions options)
{
    private static readonly int[] Gains = [6, 1, 2, 3, 4, 8, 12, 12];
    private readonly byte[] _values = new byte[Count];

    public bool HighResolution => IsSet(Config1, Fields.HighResolution);

    /// <summary>DR; the forbidden 7 acts as 6.</summary>
    public int RateCode => Math.Min(Get(Config1, Fields.DataRate), 6);

    public int CyclesPerConversion => (HighResolution ? 64 : 128) << RateCode;

    public int CyclesPerModulatorSample => HighResolution ? 4 : 8;

    public bool SingleShot => IsSet(Config4, Fields.SingleShot);

    public Excitation Excitation => (Excitation)Get(Loff, Fields.LeadOffFrequency);

    public int ChannelMask => (1 << options.ChannelCount) - 1;

    /// <summary>A bit for each channel that is powered up.</summary>
    public int PoweredChannels { get; private set; }

    public byte this[int address] => address < Count ? _values[address] : (byte)0;

    public int Get(int address, Field field) => field.Of(_values[address]);

    public bool IsSet(int address, Field field) => (_values[address] & field.Mask) != 0;

    public int Gain(int channel) => Gains[Get(Ch1Set + channel, Fields.Gain)];

    public MuxInput Input(int channel) => (MuxInput)Get(Ch1Set + channel, Fields.Mux);

    public bool IsPowered(int channel) => (PoweredChannels >> channel & 1) != 0;

    public bool Exists(int address) => address < Count && (address < Ch1Set + options.ChannelCount || address > Ch8Set);

    public bool IsWritable(int address) => Exists(address) && All[address].WritableBits != 0;

    public void Reset()
    {
        foreach (Register register in All)
        {
            _values[register.Address] = register.Reset;
        }

        _values[Id] = (byte)options.Part;
        _values[Config2] = options.Config2ResetsToZero ? (byte)0 : _values[Config2];
        PoweredChannels = ChannelMask;
    }

    /// <summary>Stores the bits that can be written, and tells whether any changed.</summary>
    public bool Write(int address, byte value)
    {
        if (!IsWritable(address))
        {
            return false;
        }

        int writable = All[address].BitPerChannel ? ChannelMask : All[address].WritableBits;
        if (address == Gpio)
        {
            // The data bit of a pin that this write leaves an input is not stored (9.3.2.1).
            writable &= ~(Fields.GpioInputs.Of(value) << 4);
        }
        else if (address is >= Ch1Set and <= Ch8Set)
        {
            int bit = 1 << (address - Ch1Set);
            PoweredChannels = Fields.ChannelOff.Of(value) == 1 ? PoweredChannels & ~bit : PoweredChannels | bit;
        }

        byte before = _values[address];
        _values[address] = (byte)((before & ~writable) | (value & writable));
        return _values[address] != before;
    }
}
