using System.Globalization;

namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>Writes a bus's pins as a value change dump (IEEE 1364), which GTKWave and PulseView open.</summary>
internal sealed class VcdTrace
{
    /// <summary>A comment in the header, by which a reader knows that the trace begins at power-up.</summary>
    public const string PowerUpMark = "power-up";

    private readonly Ads1298Bus _bus;
    private readonly TextWriter _text;
    private readonly long _unitPs;
    private readonly (string Name, ChipPin Pin, int Chip)[] _wires;
    private readonly char[] _levels;
    private long _stamp = -1;

    /// <summary>Starts the trace now. Viewers hold a sample for each time unit, so it is 1 ns only where <paramref name="fastestSclkHz"/> needs it.</summary>
    public VcdTrace(Ads1298Bus bus, TextWriter text, double fastestSclkHz)
    {
        _bus = bus;
        _text = text;
        _unitPs = fastestSclkHz > 5e6 ? 1000 : 10_000;
        _wires =
        [
            .. Enum.GetValues<ChipPin>().Select(pin => (pin.ToString().ToLowerInvariant(), pin, 0)),
            .. Enumerable
                .Range(1, bus.Wiring == ChipWiring.Cascade ? bus.Chips.Count - 1 : 0)
                .SelectMany(chip =>
                    new[]
                    {
                        (Invariant($"cs{chip + 1}"), ChipPin.Cs, chip),
                        (Invariant($"drdy{chip + 1}"), ChipPin.Drdy, chip),
                    }
                ),
        ];
        _levels = new char[_wires.Length];
        text.WriteLine(Invariant($"$timescale {_unitPs / 1000} ns $end"));
        if (bus.NowPs == 0)
        {
            text.WriteLine($"$comment {PowerUpMark} $end");
        }

        text.WriteLine("$scope module ads1298 $end");
        for (int i = 0; i < _wires.Length; i++)
        {
            text.WriteLine($"$var wire 1 {Identifier(i)} {_wires[i].Name} $end");
        }

        text.WriteLine("$upscope $end");
        text.WriteLine("$enddefinitions $end");
        Stamp((bus.NowPs + (_unitPs / 2)) / _unitPs);
        text.WriteLine("$dumpvars");
        Sample();
        text.WriteLine("$end");
        bus.State.Probe += Sample;
    }

    public void Finish()
    {
        _bus.State.Probe -= Sample;
        Stamp(Math.Max(_stamp + 1, _bus.NowPs / _unitPs));
    }

    private static string Invariant(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private static char Identifier(int wire) => (char)(wire < 26 ? 'A' + wire : 'a' + wire - 26);

    private void Sample()
    {
        for (int i = 0; i < _wires.Length; i++)
        {
            (_, ChipPin pin, int chip) = _wires[i];
            char level = (pin == ChipPin.Dout ? _bus.DrivenDout : _bus.ReadPin(pin, chip)) switch
            {
                true => '1',
                false => '0',
                null => 'z',
            };
            if (level != _levels[i])
            {
                Stamp((_bus.NowPs + (_unitPs / 2)) / _unitPs);
                _text.WriteLine($"{_levels[i] = level}{Identifier(i)}");
            }
        }
    }

    private void Stamp(long units)
    {
        if (units != _stamp)
        {
            _text.WriteLine(Invariant($"#{_stamp = units}"));
        }
    }
}
