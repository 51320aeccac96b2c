using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>A sketch: .ino files, or C++ with a setup().</summary>
internal partial class ArduinoPlatform : Platform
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

    // A Teensy's wait before setup() would hide a missing one in a sketch that is really for another board.
    private static readonly BoardProfile UnknownBoard = BoardProfile.Teensy32 with { BootMilliseconds = 0 };

    public override string Name => "arduino";

    public override bool RewritesSource => true;

    public override bool HasSetup => true;

    public override string PinHint => "its Arduino number, such as 10 or A0";

    public override IReadOnlyList<string> ShimParts(BoardProfile profile) =>
        profile.Family switch
        {
            BoardFamily.Esp32 when HasCore => ["esp32-arduino", "esp32", "arduino"],
            BoardFamily.Pic32 when HasCore => ["chipkit", "arduino"],
            _ => ["arduino"],
        };

    public override IEnumerable<string> ForcedHeaders(BoardProfile profile) =>
        profile.Family == BoardFamily.Esp32 && HasCore ? [Esp32Headers.Settings] : [];

    public override (int Cs, int Drdy) DefaultPins(BoardProfile profile) =>
        profile.Family switch
        {
            BoardFamily.Esp32 => (5, 4),
            BoardFamily.Pic32 => (8, 9),
            _ => base.DefaultPins(profile),
        };

    public override bool Owns(string name) => Esp32Headers.IsOfEspIdf(name) || NameOfCore().IsMatch(name);

    public override IEnumerable<KeyValuePair<string, string>> MadeHeaders(Sketch sketch, BoardProfile profile) =>
        AliasesOf("Arduino.h", Aliases)
            .Concat(
                profile.Family switch
                {
                    BoardFamily.Esp32 =>
                    [
                        .. Esp32Headers.With(SdkConfig.OfArduino(sketch.Folder)),
                        .. AliasesOf(
                            "Arduino.h",
                            "esp32-hal.h",
                            "esp32-hal-adc.h",
                            "esp32-hal-gpio.h",
                            "esp32-hal-timer.h",
                            "esp32-hal-cpu.h",
                            "esp32-hal-log.h",
                            "Esp.h"
                        ),
                        .. AliasesOf(
                            "WiFi.h",
                            "WiFiClient.h",
                            "WiFiClientSecure.h",
                            "WiFiServer.h",
                            "WiFiUdp.h",
                            "WiFiAP.h",
                            "NetworkClient.h",
                            "NetworkUdp.h",
                            "Client.h"
                        ),
                        .. AliasesOf("SD.h", "FS.h"),
                    ],
                    BoardFamily.Pic32 => AliasesOf("OpenBCI_Wifi_Master.h", "OpenBCI_Wifi_Master_Definitions.h"),
                    _ => [],
                }
            );

    public override bool Recognises(string folder) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Any(CodeFolder.IsTab)
        || (PlatformIoProject.In(folder) is not null && FindCode(folder).Files.Any(CodeFolder.IsTab))
        || FindCode(folder).Defines("setup");

    public override IEnumerable<string> Defines(Sketch sketch, BoardProfile profile) =>
        [$"EMGHIL_PROFILE_{profile.Name.ToUpperInvariant()}", .. PlatformIoProject.In(sketch.Folder)?.Defines ?? []];

    public override BoardProfile GuessProfile(Sketch sketch, FirmwareSettings settings)
    {
        if (ProfileOfBoard(PlatformIoProject.In(sketch.Folder)?.Board ?? "") is { } named)
        {
            return named;
        }

        if (HasCore && GuessByCalls(sketch) is { } guessed)
        {
            return guessed;
        }

        string tabs = Regex.Replace(string.Concat(sketch.Tabs.Select(SourceText.Read)), @"//.*|/\*(?s:.*?)\*/", "");
        bool hasHighPin = settings.Pins.Any(wire =>
            int.TryParse(wire.Pin.Text, out int number) && number >= BoardProfile.Teensy32.PinCount
        );
        bool namesDue = Regex.IsMatch(tabs, @"\b(SerialUSB|SPI_CONTINUE)\b");
        bool selectsByMegaSs = settings.Pins.Any(wire => wire is { Line.Text: "cs", Pin.Text: "53" });
        if (selectsByMegaSs && !namesDue)
        {
            return BoardProfile.Mega;
        }

        if (hasHighPin || namesDue)
        {
            return BoardProfile.Due;
        }

        return Regex.IsMatch(tabs, @"\battachInterrupt\s*\(\s*([01]|INT[01])\s*,|\bINT[01]_vect\b")
            ? BoardProfile.Uno
            : UnknownBoard;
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

    private static IEnumerable<KeyValuePair<string, string>> AliasesOf(string header, params string[] aliases) =>
        aliases.Select(alias => KeyValuePair.Create(alias, $"#include <{header}>\n"));

    // What lies under an #if may be for another board.
    private static BoardProfile? GuessByCalls(Sketch sketch)
    {
        IEnumerable<string> files = sketch.Tabs.Concat(sketch.Code.Sources);
        string code = string.Join('\n', files.Select(file => CommentOrCondition().Replace(SourceText.Read(file), "")));
        if (
            PlatformIoProject.In(sketch.Folder)?["platform"].Contains("espressif32", StringComparison.Ordinal) == true
            || CallOfEsp32().IsMatch(code)
        )
        {
            return BoardProfile.Esp32;
        }

        return code.Contains("<DSPI.h>", StringComparison.Ordinal) ? BoardProfile.Cyton : null;
    }

    [GeneratedRegex(@"//.*|/\*(?s:.*?)\*/|#\s*if(?s:.*?)#\s*endif", RegexOptions.NonBacktracking)]
    private static partial Regex CommentOrCondition();

    [GeneratedRegex(
        """include\s*[<"](WiFi(Udp)?\.h|esp_|esp32|freertos/|driver/|BluetoothSerial|BLEDevice)|\b(xTaskCreatePinnedToCore|IRAM_ATTR|portMUX_TYPE|[HVF]SPI|ledcSetup)\b"""
    )]
    private static partial Regex CallOfEsp32();

    // Headers and registers that come with the real cores.
    [GeneratedRegex(
        @"^((avr|util|sam|sys|Arduino)/.*|(BLE\w+|BluetoothSerial|WiFi\w*|WebServer|HTTPClient|AsyncUDP|ArduinoOTA|Preferences|SPIFFS|LittleFS|SD_MMC|Ticker|USB\w*|DMAChannel|kinetis|Keyboard|Mouse|plib)\.h|(TCCR|TIMSK|TCNT|OCR|UCSR|UDR|UBRR|PCMSK)\d\w*|ADCSR[AB]|ADMUX|PCICR|EICRB|(PORT|DDR|PIN|LAT|TRIS)[A-L]\w{0,4}|(SPI0|NVIC|PIO|REG)_\w+)$"
    )]
    private static partial Regex NameOfCore();

    private static BoardProfile? ProfileOfBoard(string board) =>
        board switch
        {
            "teensy30" or "teensy31" or "teensy35" or "teensy36" => BoardProfile.Teensy32,
            "due" or "dueusb" => BoardProfile.Due,
            "uno" or "nanoatmega328" or "nanoatmega328new" or "pro16mhzatmega328" => BoardProfile.Uno,
            "megaatmega2560" or "megaadk" => BoardProfile.Mega,
            _ => null,
        };
}
