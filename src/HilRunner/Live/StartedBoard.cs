using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Cyton;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Live;

/// <summary>A board that has been set up and started, and the settings that it offers.</summary>
internal sealed record StartedBoard(
    string Name,
    ProtocolAbilities Abilities,
    BoardChoice Choice,
    LiveStream Stream,
    ChipModel Model
)
{
    public int[] Rates => Ascending(Abilities.Name == ProtocolSection.Cyton ? CytonWire.RateOfCode : Model.Rates);

    public int[] Gains => Ascending(Abilities.Name == ProtocolSection.Cyton ? CytonWire.GainOfCode : Model.GainOfCode);

    private static int[] Ascending(ReadOnlySpan<int> values) => [.. values.ToArray().Order()];
}
