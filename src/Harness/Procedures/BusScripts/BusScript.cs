using System.Globalization;
using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;

namespace EmgHil.Harness.Procedures.BusScripts;

/// <summary>A bus script, read and checked in full before any of it is played.</summary>
internal sealed class BusScript
{
    public const int MostBytesInTransfer = 1 << 16,
        MostBytes = 1 << 22;
    public const double LongestSeconds = 3600;
    private const double MostMicrovolts = 100e6;

    private static readonly (string Word, string Example, Action<BusScript, ScriptLine> Read)[] Grammar =
    [
        ("sclk", "sclk 2MHz", (script, line) => script.ReadClock(line)),
        ("gap", "gap 4us", (script, line) =>
            script._format = script._format with
            {
                GapPs = new Duration(line.Quantity("pause", Unit.Seconds, 0, 1)).Picoseconds,
            }
        ),
        ("mode", "mode 1", (script, line) =>
            script._format = script._format with { Mode = line.Number("SPI mode", 0, 3) }
        ),
        ("order", "order msb", (script, line) =>
            script._format = script._format with { LsbFirst = line.Choose("bit order", "msb", "lsb") == "lsb" }
        ),
        ("chip", "chip 2", (script, line) =>
            script._chip = line.Number("chip (see --chips)", 1, script._chipCount) - 1
        ),
        ("wait", "wait 150ms, or wait drdy", (script, line) => script.ReadWait(line)),
        ("pin", "pin start high", (script, line) => script.ReadPin(line)),
        ("xfer", "xfer 20 00 00, or xfer 00*27", (script, line) => script.ReadTransfer(line)),
        ("bits", "bits 0001000", (script, line) => script.ReadBits(line)),
        ("input", "input 1 100uV, or input 1 sine 100Hz 1mV", (script, line) => script.ReadInput(line)),
        ("lead", "lead 3P off, lead 3P on, or lead 3P 100Mohm", (script, line) => script.ReadLead(line)),
        ("gpio", "gpio 1 high", (script, line) => script.ReadGpio(line)),
        ("clock", "clock off, clock on, or clock 2MHz", (script, line) => script.ReadMasterClock(line)),
        ("reference", "reference off, reference on, or reference 2.5V", (script, line) => script.ReadReference(line)),
    ];

    private readonly List<Action<ScriptPlayer>> _steps = [];
    private readonly int _chipCount,
        _channelsPerChip;
    private SpiFormat _format = new(SclkHz: 2e6, Mode: 1, GapPs: 4_000_000);
    private int _chip,
        _bytes;

    private BusScript(int chipCount, int channelsPerChip)
    {
        _chipCount = chipCount;
        _channelsPerChip = channelsPerChip;
    }

    public IReadOnlyList<Action<ScriptPlayer>> Steps => _steps;

    /// <summary>How long it plays, apart from waiting for /DRDY.</summary>
    public double Seconds { get; private set; }

    public double FastestSclkHz { get; private set; }

    public static BusScript Parse(string text, string file, int chipCount, int channelsPerChip)
    {
        var script = new BusScript(chipCount, channelsPerChip);
        string[] words = [.. Grammar.Select(kind => kind.Word)],
            lines = text.Split('\n');
        for (int i = 0; i < lines.Length; i++)
        {
            var line = new ScriptLine(lines[i], new Place(file, i + 1));
            if (line.IsDone)
            {
                continue;
            }

            var kind = Grammar[Array.IndexOf(words, line.Choose("instruction", words))];
            line.Example = kind.Example;
            kind.Read(script, line);
            line.End();
            if (script.Seconds > LongestSeconds || script._bytes > MostBytes)
            {
                throw new InputException(
                    line.Place,
                    $"a script may last an hour and transfer {MostBytes} bytes, and this line goes past that. Shorten it."
                );
            }
        }

        return script._steps.Count > 0
            ? script
            : throw new InputException(
                new Place(file),
                "the script does nothing. Add lines like 'wait 150ms' and 'xfer 06'."
            );
    }

    private static double Volts(ScriptLine line, string what) =>
        line.Quantity(what, Unit.Microvolts, -MostMicrovolts, MostMicrovolts) / 1e6;

    private static byte ReadByte(string word, ScriptLine line)
    {
        string digits =
            word.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? word[2..]
            : word.EndsWith('h') ? word[..^1]
            : word;
        return
            digits.Length <= 2
            && byte.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out byte value)
            ? value
            : throw line.Error($"'{ScriptLine.Shorten(word)}' is not a byte in hex, from 00 to FF.");
    }

    private void ReadClock(ScriptLine line) =>
        _format = _format with { SclkHz = line.Quantity("clock", Unit.Hertz, 1, 1e8) };

    private void ReadWait(ScriptLine line)
    {
        int chip = _chip;
        if (!line.IsDone && !line.NextIsNumber)
        {
            line.Choose("event", "drdy");
            _steps.Add(player => player.WaitForDrdy(chip));
            return;
        }

        var duration = new Duration(line.Quantity("time", Unit.Seconds, 0, LongestSeconds));
        Seconds += duration.Seconds;
        _steps.Add(player => player.Wait(duration.Picoseconds));
    }

    private void ReadPin(ScriptLine line)
    {
        ChipPin pin = Enum.Parse<ChipPin>(line.Choose("pin", "start", "reset", "pwdn", "cs"), ignoreCase: true);
        bool high = line.Choose("level", "high", "low") == "high";
        int chip = _chip;
        _steps.Add(player => player.Bus.SetPin(pin, high, chip));
    }

    private void ReadTransfer(ScriptLine line)
    {
        List<byte> bytes = [];
        do
        {
            string[] parts = line.Take("a byte").TrimEnd(',').Split('*', 2);
            int repeats = parts.Length == 1 ? 1 : line.NumberIn(parts[1], "count after *", 1, MostBytesInTransfer);
            bytes.AddRange(Enumerable.Repeat(ReadByte(parts[0], line), repeats));
            if (bytes.Count > MostBytesInTransfer)
            {
                throw line.Error($"a transfer may have up to {MostBytesInTransfer} bytes.");
            }
        } while (!line.IsDone);

        SpiFormat format = _format;
        int chip = _chip;
        CountClocks(8 * bytes.Count);
        _steps.Add(player => player.Transfer([.. bytes], format, chip));
    }

    private void ReadBits(ScriptLine line)
    {
        string bits = line.Take("a row of ones and zeros");
        double sclkHz = _format.SclkHz;
        if (bits.Any(bit => bit is not ('0' or '1')))
        {
            throw line.Error($"'{ScriptLine.Shorten(bits)}' is not a row of ones and zeros.");
        }

        CountClocks(bits.Length);
        _steps.Add(player => player.ClockBits(bits, sclkHz));
    }

    private void CountClocks(int clocks)
    {
        _bytes += clocks / 8;
        Seconds += (clocks / _format.SclkHz) + (clocks / 8 * (_format.GapPs / 1e12));
        FastestSclkHz = Math.Max(FastestSclkHz, _format.SclkHz);
    }

    private void ReadInput(ScriptLine line)
    {
        if (line.TakeIf("common") is not null)
        {
            double common = Volts(line, "voltage");
            _steps.Add(player => player.ForEachChip(chip => chip.SetCommonMode(common)));
            return;
        }

        (int index, int channel) = Locate(line.Take("the channel"), line);
        if (line.TakeIf("sine") is not null)
        {
            double hz = line.Quantity("frequency", Unit.Hertz, 0, 1e7);
            double peak = Volts(line, "amplitude");
            _steps.Add(player => player.Bus.Chips[index].SetSine(channel, hz, peak));
            return;
        }

        double volts = Volts(line, "voltage");
        _steps.Add(player => player.Bus.Chips[index].SetInput(channel, volts));
    }

    private void ReadLead(ScriptLine line)
    {
        string name = line.Take("the electrode").ToUpperInvariant();
        if (name != "RLD" && name[^1] is not ('P' or 'N'))
        {
            throw line.Error($"'{ScriptLine.Shorten(name)}' is not an electrode: give a channel with P or N, or rld.");
        }

        double ohms = line.TakeIf("on", "off") switch
        {
            "on" => 0,
            "off" => double.PositiveInfinity,
            _ => ReadResistance(line),
        };
        if (name == "RLD")
        {
            _steps.Add(player => player.ForEachChip(chip => chip.SetRightLegElectrode(ohms)));
            return;
        }

        (int index, int channel) = Locate(name[..^1], line);
        _steps.Add(player =>
            player
                .Bus.Chips[index]
                .SetElectrode(channel, name[^1] == 'P' ? ElectrodeSide.Positive : ElectrodeSide.Negative, ohms)
        );
    }

    private static double ReadResistance(ScriptLine line) =>
        line.NextIsNumber
            ? line.Quantity("resistance", Unit.Ohms, 0, 1e12)
            : throw line.Error("an electrode is on or off, or has a resistance.");

    private void ReadGpio(ScriptLine line)
    {
        int pin = line.Number("GPIO pin", 1, 4);
        string level = line.Choose("level", "high", "low", "float");
        int chip = _chip;
        _steps.Add(player => player.Bus.Chips[chip].SetGpio(pin, level == "float" ? null : level == "high"));
    }

    private void ReadMasterClock(ScriptLine line)
    {
        double hz = line.TakeIf("on", "off") switch
        {
            "on" => ChipOptions.NominalClockHz,
            "off" => 0,
            _ => line.Quantity("master clock", Unit.Hertz, 1e5, 1e7),
        };
        _steps.Add(player => player.Bus.SetClock(hz));
    }

    private void ReadReference(ScriptLine line)
    {
        string? state = line.TakeIf("on", "off");
        if (state is null)
        {
            double volts = line.Quantity("external reference", Unit.Microvolts, 0, 5e6) / 1e6;
            _steps.Add(player => player.Bus.SetExternalReference(volts));
        }

        _steps.Add(player => player.Bus.SetReferenceLost(state == "off"));
    }

    // Channels count on from one chip to the next.
    private (int Chip, int Channel) Locate(string word, ScriptLine line)
    {
        int index = line.NumberIn(word, "channel", 1, _chipCount * _channelsPerChip) - 1;
        return (index / _channelsPerChip, (index % _channelsPerChip) + 1);
    }
}
