using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;

namespace EmgHil.HilRunner.Live;

/// <summary>What stays the same for as long as the page is served.</summary>
/// <param name="Port">Where the board is.</param>
/// <param name="Chip">The settings to start with.</param>
/// <param name="Filter">The band and notch of the filtered view.</param>
/// <param name="Model">What decides.</param>
internal sealed record LiveSetup(BoardPort Port, ChipSection Chip, PipelineSettings Filter, LiveModel Model)
{
    /// <summary>The channels to show, from the board's first. Null for all of them, as ch1, ch2 ...</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>Those of them that start switched off, from 0.</summary>
    public IReadOnlyList<int> ChannelsOff { get; init; } = [];

    /// <summary>The gain between the electrodes and the chip.</summary>
    public double GainStage { get; init; } = 1;

    /// <summary>What a simulated board plays; null for a physical one.</summary>
    public Played? Simulation { get; init; }

    /// <param name="Name">The scenario's.</param>
    /// <param name="Activity">What its subject is doing now; null if the signal does not say.</param>
    public sealed record Played(string Name, Func<string?> Activity);
}
