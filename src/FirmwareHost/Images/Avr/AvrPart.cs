namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>The Arduino board around an AVR.</summary>
/// <param name="Profile">Its name and the numbering of its pins.</param>
/// <param name="BoardMacro">What the IDE defines for it.</param>
/// <param name="Variant">The folder of the core that describes its pins.</param>
/// <param name="SketchBytes">The flash that its boot loader leaves.</param>
/// <param name="Pins">The port pin of each Arduino number.</param>
/// <param name="Uarts">The Arduino names of its UARTs.</param>
internal sealed record AvrPart(
    BoardProfile Profile,
    string BoardMacro,
    string Variant,
    int SketchBytes,
    string[] Pins,
    string[] Uarts
)
{
    public const string PortLetters = "ABCDEFGHJKL";

    private static readonly AvrPart Uno = new(
        BoardProfile.Uno,
        "ARDUINO_AVR_UNO",
        "standard",
        SketchBytes: 32256,
        "PD0 PD1 PD2 PD3 PD4 PD5 PD6 PD7 PB0 PB1 PB2 PB3 PB4 PB5 PC0 PC1 PC2 PC3 PC4 PC5".Split(' '),
        ["Serial"]
    );

    private static readonly AvrPart Mega = new(
        BoardProfile.Mega,
        "ARDUINO_AVR_MEGA2560",
        "mega",
        SketchBytes: 253952,
        (
            "PE0 PE1 PE4 PE5 PG5 PE3 PH3 PH4 PH5 PH6 PB4 PB5 PB6 PB7 PJ1 PJ0 PH1 PH0 PD3 PD2 PD1 PD0 PA0 PA1 "
            + "PA2 PA3 PA4 PA5 PA6 PA7 PC7 PC6 PC5 PC4 PC3 PC2 PC1 PC0 PD7 PG2 PG1 PG0 PL7 PL6 PL5 PL4 PL3 PL2 "
            + "PL1 PL0 PB3 PB2 PB1 PB0 PF0 PF1 PF2 PF3 PF4 PF5 PF6 PF7 PK0 PK1 PK2 PK3 PK4 PK5 PK6 PK7"
        ).Split(' '),
        ["Serial", "Serial1", "Serial2", "Serial3"]
    );

    /// <summary>Every port pin that either processor could have, in the engine's order.</summary>
    public static IEnumerable<string> PortPins =>
        PortLetters.SelectMany(port => Enumerable.Range(0, 8).Select(bit => $"P{port}{bit}"));

    public bool IsMega => ReferenceEquals(this, Mega);

    /// <summary>The Arduino numbers of the pins with an external interrupt.</summary>
    public int[] InterruptPins => IsMega ? [2, 3, 18, 19, 20, 21] : [2, 3];

    public static AvrPart Of(Mcu mcu) => mcu.Name == "atmega2560" ? Mega : Uno;

    /// <summary>The Arduino number of a pin such as PB2.</summary>
    public int? NumberOf(string portPin) =>
        Array.IndexOf(Pins, portPin.Trim().ToUpperInvariant()) is >= 0 and int number ? number : null;

    /// <exception cref="FirmwareInputException">A pin is not one of this board's.</exception>
    public Wiring Wire(IReadOnlyList<(Setting Line, Setting Pin)> pins)
    {
        var wiring = new Wiring(
            pins.Select(wire =>
                (wire.Line, wire.Pin with { Text = NumberOf(wire.Pin.Text)?.ToString() ?? wire.Pin.Text })
            ),
            Profile
        );
        if (
            wiring.Lines.FirstOrDefault(wire => wire.Key >= Pins.Length && wire.Key < Wiring.FirstPortPin).Value is
            { } line
        )
        {
            Setting pin = pins.First(wire => wire.Line.Text == line.Name).Pin;
            throw new FirmwareInputException(
                pin.Place,
                $"the {Profile.Title} has no digital pin {pin} for {line.Name}. Its pins are 0 to {Pins.Length - 1}, or check 'mcu'."
            );
        }

        return wiring;
    }
}
