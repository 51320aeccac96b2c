using EmgHil.FirmwareHost.Images;

namespace EmgHil.FirmwareHost;

/// <summary>A value as the user wrote it.</summary>
/// <param name="Text">The value.</param>
/// <param name="Place">The file and line, or the flag, that an error about it names.</param>
internal sealed record Setting(string Text, string Place)
{
    public override string ToString() => Text;
}

/// <summary>Which firmware to run, and how it is built and wired.</summary>
internal sealed record FirmwareSettings(Setting Path)
{
    /// <summary>In the order in which the shim numbers them.</summary>
    public static IReadOnlyList<string> SerialNames { get; } =
    ["Serial", "SerialUSB", "Serial1", "Serial2", "Serial3", "SoftwareSerial", "WiFi"];

    /// <summary>The name of one of <see cref="ChipLine.All"/>, and the processor's pin or the level that it is tied to.</summary>
    public IReadOnlyList<(Setting Line, Setting Pin)> Pins { get; init; } = [];

    /// <summary>The file to start, in a folder that holds several programs.</summary>
    public Setting? Main { get; init; }

    /// <summary>The voltages on the processor's other pins.</summary>
    public IReadOnlyList<(Setting Pin, int Millivolts)> Inputs { get; init; } = [];

    public IReadOnlyList<Setting> Libraries { get; init; } = [];

    public IReadOnlyList<string> Defines { get; init; } = [];

    /// <summary>The name of one of <see cref="Platforms.Platform.All"/>. Null has it recognised from the files.</summary>
    public string? Platform { get; init; }

    /// <summary>Null has it guessed from the sketch.</summary>
    public string? Profile { get; init; }

    /// <summary>The processor to emulate; null runs sources on the PC.</summary>
    public Mcu? Mcu { get; init; }

    /// <summary>The processor's crystal; null for the usual one.</summary>
    public long? CrystalHz { get; init; }

    /// <summary>Null wires the host to every port.</summary>
    public string? Serial { get; init; }
}
