using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>The three ways in which a Raspberry Pi's pins are numbered. Broadcom's is ours.</summary>
internal static partial class PiHeader
{
    public const int GpioCount = 54;
    public const int Ce0 = 8;
    public const int Ce1 = 7;

    // csharpier-ignore
    private static readonly int[] ByPlace =
    [
        -1, -1, 2, -1, 3, -1, 4, 14, -1, 15, 17, 18, 27, -1, 22, 23, -1, 24, 10, -1,
        9, 25, 11, 8, -1, 7, 0, 1, 5, -1, 6, 12, 13, -1, 19, 16, 26, 20, -1, 21,
    ];

    // csharpier-ignore
    private static readonly int[] ByWiringPi =
    [
        17, 18, 27, 22, 23, 24, 25, 4, 2, 3, 8, 7, 10, 9, 11, 14,
        15, 28, 29, 30, 31, 5, 6, 13, 19, 26, 12, 16, 20, 21, 0, 1,
    ];

    /// <summary>The GPIO at each place of the 40-pin header that has one. Places count from 1.</summary>
    public static IReadOnlyDictionary<int, int> GpioByPlace { get; } =
        ByPlace.Index().Where(pin => pin.Item >= 0).ToDictionary(pin => pin.Index + 1, pin => pin.Item);

    public static IReadOnlyList<int> GpioByWiringPi => ByWiringPi;

    /// <summary>Reads 25, GPIO25, BCM25, J8-22, BOARD22, WPI6, CE0 or CE1.</summary>
    public static int? Parse(string text)
    {
        Match match = Pin().Match(text.ToUpperInvariant());
        if (!match.Success)
        {
            return null;
        }

        int number = int.Parse(match.Groups["number"].Value);
        return match.Groups["scheme"].Value switch
        {
            "CE" when number <= 1 => number == 0 ? Ce0 : Ce1,
            "J8" or "BOARD" when GpioByPlace.TryGetValue(number, out int gpio) => gpio,
            "WPI" when number < ByWiringPi.Length => ByWiringPi[number],
            "" or "GPIO" or "BCM" when number < GpioCount => number,
            _ => null,
        };
    }

    [GeneratedRegex(@"^(?<scheme>GPIO|BCM|J8|BOARD|WPI|CE|)[-_: ]?(?<number>[0-9]{1,2})\z")]
    private static partial Regex Pin();
}
