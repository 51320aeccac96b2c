using EmgHil.Ads1298Emulator;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

/// <summary>Which of the chip's rules a capture can show. A breach of any other would be the emulator's guess, not the board's fault.</summary>
internal sealed class RuleSight(Lines captured, bool hasTrueEdges, RegisterKnowledge knowledge)
{
    private static readonly string[] OfConversions =
    [
        "stale-frame",
        "missed-frame",
        "torn-frame",
        "read-in-update",
        "drdy-cleared",
        "read-in-standby",
    ];
    private static readonly string[] OfEdges =
    [
        "spi-mode",
        "sclk-too-fast",
        "din-timing",
        "cs-setup",
        "cs-hold",
        "cs-high-time",
        "partial-byte",
        "read-in-update",
    ];
    private static readonly string[] OfBits =
    [
        "sclk-too-fast",
        "din-timing",
        "cs-setup",
        "frame-length",
        "partial-byte",
        "daisy-chain",
    ];

    /// <summary>The voltages at the inputs are the emulator's own. What the real ones did shows in the frames.</summary>
    private static readonly string[] OfVoltages = ["input-range", "gpio-floating", "open-input", "no-drdy"];

    /// <summary>False while the emulator is brought to the state in which the capture begins.</summary>
    public bool IsPlaying { get; set; }

    /// <summary>True while a read that was too fast to decode is played as an ideal one.</summary>
    public bool IsGuessingBits { get; set; }

    /// <summary>False from a command that could not be read until the next reset.</summary>
    public bool KnowsMode { get; set; } = true;

    /// <summary>Whether the reference was turned on inside the capture, so that its age is known.</summary>
    public bool SawReferenceStart { get; set; }

    public bool CanJudge(Rule rule)
    {
        string name = rule.Name;
        if (
            !IsPlaying
            || OfVoltages.Contains(name)
            || (IsGuessingBits && OfBits.Contains(name))
            || (!hasTrueEdges && OfEdges.Contains(name))
        )
        {
            return false;
        }

        if (!KnowsMode)
        {
            return OfEdges.Contains(name) || name == "decode-time";
        }

        return name switch
        {
            _ when OfConversions.Contains(name) => captured.HasFlag(Lines.Drdy),
            "not-converting" => (captured & (Lines.Drdy | Lines.Start)) != 0,
            "no-reset" => captured.HasFlag(Lines.Reset),
            "no-reference" or "reference-supply" => knowledge.Knows(Config3),
            "reference-wait" => SawReferenceStart,
            "mux-setup" => knowledge.Knows(Config2, Config3),
            "frame-length" => knowledge.Knows(Enumerable.Range(Ch1Set, 4)),
            "lead-off-setup" => knowledge.Knows(Loff, LoffSensP, LoffSensN, Config4),
            "no-electrodes" => knowledge.KnowsScale,
            "mode-change" => knowledge.Knows(Config4),
            _ => true,
        };
    }
}
