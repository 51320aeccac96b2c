using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

namespace EmgHil.Ads1298Emulator.Registers;

/// <summary>The stored bits of one chip's registers, and what they select. Channels are indexed from 0.</summary>
internal sealed class RegisterFile(ChipOptions options)
{
    private readonly ChipFamily _family = options.Family;
    private readonly byte[] _values = new byte[options.Family.Registers.Count];

    public RegisterMap Map => _family.Registers;

    /// <summary>DR; the forbidden 7 acts as 6.</summary>
    public int RateCode => ChipFamily.RateCodeOf(_values[Config1]);

    public int CyclesPerConversion => _family.CyclesPerConversion(_values[Config1]);

    public int CyclesPerModulatorSample => _family.CyclesPerModulatorSample(_values[Config1]);

    public bool SingleShot => IsSet(Config4, Fields.SingleShot);

    public Excitation Excitation => _family.Excitations[Get(Loff, Fields.LeadOffFrequency)];

    public bool ExcitesWithAc => Excitation >= Excitation.QuarterRate;

    public bool UsesLeadOffResistors => _family.HasLeadOffResistors && IsSet(Loff, Fields.LeadOffResistors);

    public bool UsesSrb1 => _family.HasSrbPins && IsSet(Misc1, Fields.Srb1);

    public int ChannelMask => (1 << options.ChannelCount) - 1;

    /// <summary>A bit for each channel that is powered up.</summary>
    public int PoweredChannels { get; private set; }

    public byte this[int address] => address < _values.Length ? _values[address] : (byte)0;

    public int Get(int address, Field field) => field.Of(_values[address]);

    public bool IsSet(int address, Field field) => (_values[address] & field.Mask) != 0;

    public int Gain(int channel) => _family.GainOf(_values[Ch1Set + channel]);

    public bool UsesSrb2(int channel) => _family.HasSrbPins && IsSet(Ch1Set + channel, Fields.Srb2);

    public MuxInput Input(int channel) => (MuxInput)Get(Ch1Set + channel, Fields.Mux);

    public bool IsPowered(int channel) => (PoweredChannels >> channel & 1) != 0;

    public bool Exists(int address) =>
        address < _values.Length && (address < Ch1Set + options.ChannelCount || address > Ch8Set);

    public bool IsWritable(int address) => Exists(address) && Map.All[address].WritableBits != 0;

    public void Reset()
    {
        foreach (Register register in Map.All)
        {
            _values[register.Address] = Exists(register.Address) ? register.Reset : (byte)0;
        }

        _values[Id] = (byte)options.Part;
        if (options.Config2ResetsToZero && _family == ChipFamily.Ads1298)
        {
            _values[Config2] = 0;
        }

        PoweredChannels = ChannelMask;
    }

    /// <summary>Stores the bits that can be written, and tells whether any changed.</summary>
    public bool Write(int address, byte value)
    {
        if (!IsWritable(address))
        {
            return false;
        }

        int writable = Map.All[address].BitPerChannel ? ChannelMask : Map.All[address].WritableBits;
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
