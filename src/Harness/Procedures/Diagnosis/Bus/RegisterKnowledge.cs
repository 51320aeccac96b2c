using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>A register that the real chip answered otherwise than ours.</summary>
internal sealed record WrongAnswer(long TimePs, int Address, byte Real, byte Ours, bool WasWritten);

/// <summary>
/// Which of the real chip's registers a capture has shown. One that is read before it is known is taken over by the
/// emulated chip; one that is known is compared.
/// </summary>
internal sealed class RegisterKnowledge(Ads1298Bus bus)
{
    private readonly HashSet<int> _known = [];
    private readonly HashSet<int> _written = [];
    private bool _knowsAll;

    public List<WrongAnswer> WrongAnswers { get; } = [];

    public int Compared { get; private set; }

    public bool Knows(params IEnumerable<int> addresses) => _knowsAll || addresses.All(_known.Contains);

    public void ChipWasReset()
    {
        _knowsAll = true;
        _written.Clear();
    }

    /// <summary>After a command that could not be read.</summary>
    public void Forget()
    {
        _knowsAll = false;
        _known.Clear();
    }

    public void Written(int address)
    {
        _known.Add(address);
        _written.Add(address);
    }

    public void Read(int address, byte real)
    {
        ChipCore chip = bus.State.Chips[0];
        if (!chip.Registers.Exists(address))
        {
            return;
        }

        if (address == RegisterMap.Id || Knows(address))
        {
            Compared++;
            byte ours = chip.ReadRegister(address);
            if (((real ^ ours) & ComparedBits(chip, address)) == 0)
            {
                return;
            }

            if (WrongAnswers.All(wrong => wrong.Address != address))
            {
                WrongAnswers.Add(new WrongAnswer(bus.NowPs, address, real, ours, _written.Contains(address)));
            }
        }

        // A line that is stuck says nothing of the registers.
        if (real is not (0 or 0xFF) || WrongAnswers.Count == 0)
        {
            Adopt(address, real);
        }
    }

    /// <summary>Gives the emulated chips a value, with no command and no check.</summary>
    public void Adopt(int address, byte value)
    {
        _known.Add(address);
        foreach (ChipCore chip in bus.State.Chips)
        {
            chip.Registers.Write(address, value);
            chip.Analog.SettingsChanged();
            if (address == RegisterMap.Config1)
            {
                chip.Timer.Stretch(1);
            }
        }
    }

    /// <summary>Sets the rate code that is within a tenth of a rate, if there is one, without taking CONFIG1 for known.</summary>
    public bool AssumeRate(double rateHz)
    {
        ChipCore chip = bus.State.Chips[0];
        int others = chip.Registers[RegisterMap.Config1] & 0x78;
        bool wasKnown = _known.Contains(RegisterMap.Config1);
        bool found = Enumerable
            .Range(0, 7)
            .Select(code => 0x80 | code)
            .Append(6)
            .Any(code =>
            {
                Adopt(RegisterMap.Config1, (byte)(others | code | (ChipFacts.IsAds1299(chip.Options.Part) ? 0x80 : 0)));
                return Math.Abs((rateHz * chip.Registers.CyclesPerConversion / chip.Clock.Hz) - 1) < 0.1;
            });
        if (!wasKnown)
        {
            _known.Remove(RegisterMap.Config1);
        }

        return found;
    }

    /// <summary>Gives every channel a gain, if the chip has it.</summary>
    public bool AssumeGain(int gain) =>
        Enumerable
            .Range(0, 7)
            .Any(code =>
            {
                for (int address = RegisterMap.Ch1Set; address <= RegisterMap.Ch8Set; address++)
                {
                    Adopt(address, (byte)(code << 4));
                }

                return bus.State.Chips[0].Registers.Gain(0) == gain;
            });

    /// <summary>Whether the gains and the reference are known.</summary>
    public bool KnowsScale =>
        Knows(Enumerable.Range(RegisterMap.Ch1Set, bus.Chip.ChannelCount).Append(RegisterMap.Config3));

    // Status bits and the levels on GPIO pins depend on the circuit. Silicon has been seen to reset CONFIG2's bit 6 either way.
    private static int ComparedBits(ChipCore chip, int address) =>
        address switch
        {
            RegisterMap.Id => ChipFacts.IdBits(chip.Options.Part),
            RegisterMap.Gpio => 0x0F,
            RegisterMap.Config2 => ChipFacts.WritableBits(chip, address) & ~0x40,
            _ => ChipFacts.WritableBits(chip, address),
        };
}
