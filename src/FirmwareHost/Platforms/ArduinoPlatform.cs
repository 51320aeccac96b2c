using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>A sketch: .ino files, or C++ with a setup().</summary>
internal class ArduinoPlatform : Platform
{
    // Headers of the real cores that add nothing to our Arduino.h.
    private static readonly string[] Aliases =
    [
        "WProgram.h",
        "Wiring.h",
        "wiring.h",
        "WConstants.h",
        "wiring_private.h",
        "pins_arduino.h",
        "variant.h",
        "core_pins.h",
        "usb_serial.h",
        "Printable.h",
        "digitalWriteFast.h",
        "pgmspace.h",
        "itoa.h",
        "avr/dtostrf.h",
        "avr_functions.h",
    ];

    public override string Name => "arduino";

    public override bool RewritesSource => true;

    public override bool HasSetup => true;

    public override string PinHint => "its Arduino number, such as 10 or A0";

    public override IReadOnlyList<string> ShimParts(BoardProfile profile) => ["arduino"];

    public override IEnumerable<KeyValuePair<string, string>> MadeHeaders(Sketch sketch, BoardProfile profile) =>
        Aliases.Select(alias => KeyValuePair.Create(alias, "#include <Arduino.h>\n"));

    public override bool Recognises(string folder) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Any(CodeFolder.IsTab)
        || FindCode(folder).Defines("setup");

    public override IEnumerable<string> Defines(Sketch sketch, BoardProfile profile) =>
        [$"EMGHIL_PROFILE_{profile.Name.ToUpperInvariant()}"];

    public override BoardProfile GuessProfile(Sketch sketch, FirmwareSettings settings)
    {
        string tabs = Regex.Replace(string.Concat(sketch.Tabs.Select(SourceText.Read)), @"//.*|/\*(?s:.*?)\*/", "");
        bool hasHighPin = settings.Pins.Any(wire =>
            int.TryParse(wire.Pin.Text, out int number) && number >= BoardProfile.Teensy32.PinCount
        );
        if (hasHighPin || Regex.IsMatch(tabs, @"\b(SerialUSB|SPI_CONTINUE)\b"))
        {
            return BoardProfile.Due;
        }

        return Regex.IsMatch(tabs, @"\battachInterrupt\s*\(\s*([01]|INT[01])\s*,|\bINT[01]_vect\b")
            ? BoardProfile.Uno
            : BoardProfile.Teensy32;
    }

    public override int? ParsePin(string text, BoardProfile profile)
    {
        text = text.ToUpperInvariant();
        if (!text.StartsWith('A') && !text.StartsWith('D'))
        {
            return base.ParsePin(text, profile);
        }

        int first = text.StartsWith('A') ? profile.FirstAnalogPin : 0;
        return byte.TryParse(text[1..], out byte number) && first + number < Wiring.FirstPortPin
            ? first + number
            : null;
    }
}
