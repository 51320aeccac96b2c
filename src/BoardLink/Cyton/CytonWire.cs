using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Cyton;

/// <summary>What both ends of the OpenBCI Cyton protocol agree on. Its codes are those of an ADS1299, with a 4.5 V reference.</summary>
internal static class CytonWire
{
    public const int Channels = 8,
        PacketBytes = 33,
        DefaultGain = 24;
    public const string EndOfReply = "$$$";

    /// <summary>The commands that switch each channel on; its digit switches it off.</summary>
    public const string ChannelOnCommands = "!@#$%^&*";

    public static ReadOnlySpan<int> GainOfCode => [1, 2, 4, 6, 8, 12, 24];

    public static ReadOnlySpan<int> RateOfCode => [16000, 8000, 4000, 2000, 1000, 500, 250];

    /// <summary>The commands that put the test signal on all channels.</summary>
    public static IReadOnlyList<(char Command, TestSignal Signal, bool IsDoubled)> TestSignals { get; } =
    [
        ('-', TestSignal.Slow, false),
        ('=', TestSignal.Fast, false),
        ('[', TestSignal.Slow, true),
        (']', TestSignal.Fast, true),
        ('p', TestSignal.Dc, true),
    ];

    public static double MicrovoltsPerCode(int gain) => 4.5e6 / gain / Datasheet.FullScaleCode;
}
