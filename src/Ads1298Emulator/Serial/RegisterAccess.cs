using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Rules;

namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>An RREG or WREG under way (datasheet 9.5.2.10, 9.5.2.11).</summary>
internal sealed class RegisterAccess(ChipCore chip)
{
    private int _first,
        _count,
        _done;
    private bool _writes,
        _lost;
    private byte _outgoing;

    public bool IsActive { get; private set; }

    public bool IsWriting => IsActive && _writes;

    public bool WasRead => !_writes;

    public string Name => $"{(_writes ? "WREG" : "RREG")} {chip.Registers.Map.NameOf(_first)}";

    /// <summary>A command that is <paramref name="lost"/> takes its bytes, and does nothing.</summary>
    public void Begin(byte opcode, bool lost)
    {
        IsActive = true;
        _writes = Opcodes.CommandOf(opcode) == Opcodes.Wreg;
        _first = opcode & 0x1F;
        _count = 0;
        _done = 0;
        _lost = lost;
        _outgoing = 0;
    }

    public void Abandon() => IsActive = false;

    public bool Bit(int index) => (_outgoing << index & 0x80) != 0;

    public void Take(byte value, bool lost)
    {
        _lost |= lost;
        if (_count == 0)
        {
            _count = (value & 0x1F) + 1;
        }
        else
        {
            Complete(_first + _done++, value);
        }

        IsActive = _done < _count;
        _outgoing = IsActive && !_writes && !_lost ? chip.ReadRegister(_first + _done) : (byte)0;
    }

    public void ReportCutShort()
    {
        if (_done == 0)
        {
            chip.Break(RuleBook.CsMidCommand)
                ?.Say($"/CS rose after the {(_count == 0 ? "opcode" : "count byte")} of {Name}, which abandons it");
        }
        else
        {
            chip.Break(RuleBook.RegisterCount)
                ?.Say($"{Name} announced {_count} registers (count byte {_count - 1:X2}h), but /CS rose after {_done}");
        }
    }

    public void ReportSurplus(byte value) =>
        chip.Break(RuleBook.RegisterCount)
            ?.Say(
                $"{Name} announced {_count} register(s) (count byte {_count - 1:X2}h), so the next byte, {value:X2}h, is taken as a command"
            );

    private void Complete(int address, byte value)
    {
        chip.Bus.LogOf(chip)
            ?.Invoke(
                $"{(_writes ? "WREG" : "RREG")} {chip.Registers.Map.Describe(address, _writes ? value : _outgoing)}{(_lost ? ", lost" : "")}"
            );
        if (_lost)
        {
            return;
        }

        chip.HostStoppedAtId = !_writes && (chip.HostStoppedAtId || address == RegisterMap.Id);
        if (_writes)
        {
            WriteChecks.Check(chip, address, value, _first, _count);
            chip.WriteRegister(address, value);
        }
        else if (chip.Bus.HasContention)
        {
            chip.Break(RuleBook.BusContention)?.Say($"{Name} was read with more than one /CS low");
        }

        if (chip.Index == 0)
        {
            chip.Bus.RegisterAccessed?.Invoke(address, _writes);
        }
    }
}
