using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards.Physical;

namespace EmgHil.Harness.Boards;

/// <summary>What the caller asks of every run.</summary>
internal sealed record RunOptions
{
    public const string DefaultFolder = "emghil-out";

    public string Folder { get; init; } = DefaultFolder;

    public Surroundings Surroundings { get; init; } = Surroundings.Real;

    public bool Capture { get; init; }

    public bool Approve { get; init; }

    public bool Strict { get; init; }

    /// <summary>The mildest grade of rule that fails a run; null leaves it to the scenario.</summary>
    public RuleGrade? FailOn { get; init; }

    public IReadOnlyList<string> AllowedRules { get; init; } = [];

    /// <summary>Rules that the host is about to make any board break. They are not held against the board.</summary>
    public IReadOnlyList<string> ProvokedRules { get; init; } = [];

    /// <summary>Makes the simulated board in place of the scenario's, for tests that break a board on purpose.</summary>
    public Func<Ads1298Bus, ISimulatedBoard>? PowerUp { get; init; }

    /// <summary>Whether a port that vanishes is opened again when it is back.</summary>
    public bool Reconnects { get; init; } = true;

    /// <summary>Interrupts the run.</summary>
    public CancellationToken Cancellation { get; init; }
}
