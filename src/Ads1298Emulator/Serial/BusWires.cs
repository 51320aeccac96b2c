using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Analog;

namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>The wires between the host and the chips: their levels, where each leads, and their faults.</summary>
internal sealed class BusWires(BusState bus)
{
    private readonly ChipCore[] _chips = bus.Chips;
    private readonly SeededRandom _random = new(bus.Chips[0].Options.Seed, RandomUse.Wires, 0);
    private bool _start,
        _reset = true,
        _pwdn = true,
        _sclk,
        _sclkAtChips;
    private LineFault _sclkFault,
        _dinFault,
        _doutFault;

    public bool Din { get; private set; }

    public long DinChangedPs { get; private set; } = Timing.Picoseconds.LongAgo;

    public bool AreSound { get; private set; } = true;

    /// <summary>DOUT, or null while it floats. Where the chips of a cascade fight, low wins.</summary>
    public bool? Dout(bool afterDelay)
    {
        bool? level = null;
        foreach (ChipCore chip in _chips.AsSpan(0, bus.IsChain ? 1 : _chips.Length))
        {
            level = chip.Port.Selected ? (level ?? true) && chip.Port.DoutPin(afterDelay) : level;
        }

        return _doutFault.StuckAt ?? level;
    }

    public bool SampleDout() => Damage(Dout(afterDelay: false) ?? false, _doutFault);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Level(ChipPin pin, int chip) =>
        pin switch
        {
            ChipPin.Drdy => _chips[chip].Timer.DrdyHigh,
            ChipPin.Cs => !_chips[chip].Port.Selected,
            ChipPin.Sclk => _sclk,
            ChipPin.Din => Din,
            ChipPin.Start => _start,
            ChipPin.Reset => _reset,
            ChipPin.Pwdn => _pwdn,
            _ => throw new ArgumentOutOfRangeException(nameof(pin)),
        };

    public void Set(ChipPin pin, bool high, int chip)
    {
        ChipOptions.Require(pin is not (ChipPin.Dout or ChipPin.Drdy), "DOUT and /DRDY are outputs of the chip.");
        if (Level(pin, chip) == high)
        {
            return;
        }

        switch (pin)
        {
            case ChipPin.Sclk:
                SetSclk(high);
                break;
            case ChipPin.Din:
                SetDin(high);
                break;
            case ChipPin.Cs:
                bus.Unselected.EndTransfer();
                foreach (ChipCore selected in bus.IsChain ? _chips : _chips.AsSpan(chip, 1))
                {
                    selected.Port.SetSelected(!high);
                }

                break;
            default:
                SetControl(pin, high);
                break;
        }

        bus.Probe?.Invoke();
    }

    public void SetFault(ChipPin line, LineFault fault)
    {
        ChipOptions.Require(
            line is ChipPin.Sclk or ChipPin.Din or ChipPin.Dout,
            "Only SCLK, DIN and DOUT can be given a fault."
        );
        ChipOptions.Require(fault.ErrorRate is >= 0 and <= 1, "The error rate must be from 0 to 1.");
        (line == ChipPin.Sclk ? ref _sclkFault : ref line == ChipPin.Din ? ref _dinFault : ref _doutFault) = fault;
        AreSound = _sclkFault == default && _dinFault == default && _doutFault == default;
        ClockChips(_sclkFault.StuckAt ?? _sclk);
    }

    private void SetDin(bool high)
    {
        Din = high;
        DinChangedPs = bus.NowPs;
        foreach (ChipCore chip in _chips)
        {
            chip.Port.DinChanged();
        }
    }

    private void SetSclk(bool high)
    {
        _sclk = high;
        ClockChips(_sclkFault.StuckAt ?? high);
        if (high && _sclkFault.StuckAt is null && Strikes(_sclkFault))
        {
            ClockChips(false);
            ClockChips(true);
        }
    }

    private void ClockChips(bool high)
    {
        if (high == _sclkAtChips)
        {
            return;
        }

        _sclkAtChips = high;
        if (high)
        {
            RaiseClock();
            return;
        }

        bool din = Damage(Din, _dinFault);
        if (!bus.AnySelected)
        {
            bus.Unselected.SclkFell(din);
        }

        foreach (ChipCore chip in _chips)
        {
            chip.Port.SclkFell(din, DinChangedPs);
        }
    }

    // An ADS1298 samples DAISY_IN before the next chip's DOUT changes, which is the chain's extra bit (9.4.2.2).
    // An ADS1299 gets the new bit, so there the far chip goes first.
    private void RaiseClock()
    {
        bool farFirst = bus.IsChain && _chips[0].Family.ChainGapBits == 0;
        for (int turn = 0; turn < _chips.Length; turn++)
        {
            int i = farFirst ? _chips.Length - 1 - turn : turn;
            _chips[i].Port.SclkRose(daisyIn: bus.IsChain && i + 1 < _chips.Length && _chips[i + 1].Port.Dout);
        }
    }

    private void SetControl(ChipPin pin, bool high)
    {
        (pin == ChipPin.Start ? ref _start : ref pin == ChipPin.Reset ? ref _reset : ref _pwdn) = high;
        bus.LogOf(_chips[0])?.Invoke($"{pin.ToString().ToUpperInvariant()} pin {(high ? "high" : "low")}");
        foreach (ChipCore chip in _chips)
        {
            chip.Port.Commit();
            Action<bool> drive =
                pin == ChipPin.Start ? chip.Timer.SetStartPin
                : pin == ChipPin.Reset ? chip.Power.SetResetPin
                : chip.Power.SetPwdn;
            drive(high);
        }
    }

    private bool Damage(bool level, in LineFault fault) => fault.StuckAt ?? (level ^ Strikes(fault));

    private bool Strikes(in LineFault fault) => fault.ErrorRate > 0 && _random.NextUnit() < fault.ErrorRate;
}
