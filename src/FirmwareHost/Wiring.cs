using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Platforms;

namespace EmgHil.FirmwareHost;

/// <summary>One of a chip's pins, by the name that users give it.</summary>
internal sealed record ChipLine(string Name, ChipPin Pin, int Chip = 0)
{
    public static IReadOnlyList<ChipLine> All { get; } =
    [
        new("cs", ChipPin.Cs),
        new("drdy", ChipPin.Drdy),
        new("start", ChipPin.Start),
        new("reset", ChipPin.Reset),
        new("pwdn", ChipPin.Pwdn),
        new("sclk", ChipPin.Sclk),
        new("din", ChipPin.Din),
        new("dout", ChipPin.Dout),
        new("cs2", ChipPin.Cs, 1),
        new("cs3", ChipPin.Cs, 2),
        new("cs4", ChipPin.Cs, 3),
    ];

    /// <summary>Where it rests while nothing drives it.</summary>
    public bool IdlesHigh => Pin is ChipPin.Cs or ChipPin.Reset or ChipPin.Pwdn;

    public bool IsOutput => Pin is ChipPin.Drdy or ChipPin.Dout;
}

/// <summary>How the users of a board write its pins.</summary>
/// <param name="Parse">Gives a pin's number, or null.</param>
/// <param name="Hint">Completes "Write ...", in the error about a pin.</param>
/// <param name="Defaults">The pins of CS and DRDY when the user names neither.</param>
internal sealed record PinNames(Func<string, int?> Parse, string Hint, (int Cs, int Drdy)? Defaults)
{
    private const int CytonResetPin = 4;

    /// <summary>The pin of RESET that goes with <see cref="Defaults"/>, on a board that has the chip built in.</summary>
    public int? DefaultReset { get; init; }

    public static PinNames Of(Platform platform, BoardProfile profile) =>
        new(text => platform.ParsePin(text, profile), platform.PinHint, platform.DefaultPins(profile))
        {
            DefaultReset = profile.Family == BoardFamily.Pic32 ? CytonResetPin : null,
        };
}

/// <summary>Which of the microcontroller's pins go to the chip, and which of the chip's are tied.</summary>
internal sealed class Wiring
{
    /// <summary>From here up, emghil_port.h numbers the first five lines of <see cref="ChipLine.All"/>.</summary>
    public const int FirstPortPin = 250;

    private const int PortPinCount = 5;
    private readonly Dictionary<int, ChipLine> _lines = [];
    private readonly Dictionary<ChipLine, bool> _tied = [];

    public Wiring(IEnumerable<(Setting Line, Setting Pin)> pins, BoardProfile profile, Platform? platform = null)
        : this(pins, PinNames.Of(platform ?? Platform.Arduino, profile)) { }

    public Wiring(IEnumerable<(Setting Line, Setting Pin)> pins, PinNames names)
    {
        foreach ((Setting name, Setting pin) in pins)
        {
            Add(name, pin, names);
        }

        if (!IsNamed(ChipLine.All[0]) && !IsNamed(ChipLine.All[1]) && names.Defaults is var (cs, drdy))
        {
            _lines.TryAdd(cs, ChipLine.All[0]);
            _lines.TryAdd(drdy, ChipLine.All[1]);
            if (names.DefaultReset is int reset && !IsNamed(ChipLine.All[3]))
            {
                _lines.TryAdd(reset, ChipLine.All[3]);
            }
        }

        if (!IsNamed(ChipLine.All[0]))
        {
            _tied[ChipLine.All[0]] = false;
        }

        for (int i = 0; i < PortPinCount; i++)
        {
            _lines[FirstPortPin + i] = ChipLine.All[i];
        }
    }

    /// <summary>By the microcontroller's pin.</summary>
    public IReadOnlyDictionary<int, ChipLine> Lines => _lines;

    /// <summary>True for high.</summary>
    public IReadOnlyDictionary<ChipLine, bool> Tied => _tied;

    private bool IsNamed(ChipLine line) => _tied.ContainsKey(line) || _lines.ContainsValue(line);

    private void Add(Setting name, Setting pin, PinNames names)
    {
        ChipLine line = ChipLine.All.First(line => line.Name == name.Text);
        if (IsNamed(line))
        {
            throw new FirmwareInputException(name.Place, $"{line.Name} is given twice. Keep one.");
        }

        if (!line.IsOutput && pin.Text.Trim().ToLowerInvariant() is ("high" or "low") and var level)
        {
            _tied[line] = level == "high";
            return;
        }

        if (names.Parse(pin.Text.Trim()) is not int number)
        {
            throw new FirmwareInputException(
                pin.Place,
                $"'{pin}' is not a pin for {line.Name}. Write {names.Hint}{(line.IsOutput ? "" : ", or high or low if it is tied")}."
            );
        }

        if (!_lines.TryAdd(number, line))
        {
            throw new FirmwareInputException(
                pin.Place,
                $"pin {pin} is given to both {_lines[number].Name} and {line.Name}. Give each its own."
            );
        }
    }
}
