using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>What of a scenario a physical rig cannot do, and so which of its checks would mean nothing.</summary>
/// <param name="faults">The scenario's.</param>
/// <param name="channelNames">The signal's.</param>
/// <param name="fedChannels">Those that a generator plays.</param>
internal sealed class RigLimits(
    IReadOnlyList<FaultSection> faults,
    IReadOnlyList<string> channelNames,
    IReadOnlyList<int> fedChannels
)
{
    public IReadOnlyList<FaultSection> InjectedFaults => [.. faults.Where(fault => Obstacle(fault) is null)];

    private IEnumerable<FaultSection> Omitted => faults.Where(fault => Obstacle(fault) is not null);

    /// <summary>A skipped check for each fault that is left out.</summary>
    public IEnumerable<Verdict> Verdicts =>
        faults
            .Index()
            .Where(entry => Obstacle(entry.Item) is not null)
            .Select(entry => new Verdict(
                $"faults.{entry.Index + 1}",
                CheckStatus.Skipped,
                $"{entry.Item.Name} at {Unit.Seconds.Format(entry.Item.At.Seconds)} was not injected"
            )
            {
                Cause = Obstacle(entry.Item),
            });

    /// <summary>What the rig leaves out of the scenario, as phrases that follow "not seen:".</summary>
    public IEnumerable<string> NotSeen
    {
        get
        {
            string[] unfed = [.. channelNames.Where((_, index) => !fedChannels.Contains(index))];
            if (unfed.Length > 0)
            {
                yield return fedChannels.Count == 0
                    ? "the signal (no generator feeds the board)"
                    : $"the signal of {string.Join(", ", unfed)} (not fed by the generator)";
            }

            if (Omitted.Any())
            {
                yield return $"{string.Join(", ", Omitted.Select(fault => fault.Name).Distinct())} (not injected)";
            }
        }
    }

    /// <summary>Null if a check on this measurement stands.</summary>
    public string? WhyNotJudged(Measurement measurement, string? channel)
    {
        string[] unfed =
        [
            .. channelNames.Where((name, index) => !fedChannels.Contains(index) && (channel ?? name) == name),
        ];
        return measurement.DependsOn switch
        {
            Dependence.Nothing => null,
            Dependence.Link => Without(Omitted.Where(fault => !fault.IsAtElectrode)),
            Dependence.Electrodes => "its limits are for the scenario's electrodes, which a physical rig does not have",
            Dependence.Repeatability => "a physical board never repeats a run exactly; use emghil compare",
            _ when fedChannels.Count == 0 => "it needs the scenario's signal, and no generator feeds the board",
            _ when unfed.Length > 0 =>
                $"it needs the scenario's signal, and the generator does not feed {string.Join(", ", unfed)}",
            Dependence.SignalWithOffset => "the generator plays the signal without its DC level",
            _ => Without(Omitted),
        };
    }

    private static string? Without(IEnumerable<FaultSection> omitted) =>
        omitted.Any()
            ? $"its limits are for a run with {string.Join(", ", omitted.Select(fault => fault.Name).Distinct())}, which this rig cannot inject"
            : null;

    private string? Obstacle(FaultSection fault) =>
        fault switch
        {
            { Pop: not null } or { Jolt: not null } or { HumBurst: not null } => fedChannels.Count > 0
                ? null
                : "it is part of the signal, and no generator feeds the board",
            { IsAtElectrode: true } => "the rig cannot change the contact of a physical electrode",
            _ when (
                    fault.DropBytes
                    ?? fault.FlipBytes
                    ?? fault.InsertBytes
                    ?? fault.RepeatBytes
                    ?? fault.ReorderBytes
                    ?? fault.Baud
                    ?? fault.SlowReader
                )
                    is not null => null,
            _ when (fault.Stall ?? fault.Unplug ?? fault.Bursty) is not null => null,
            _ when (
                    fault.DropPackets
                    ?? fault.FlipPackets
                    ?? fault.InsertPackets
                    ?? fault.RepeatPackets
                    ?? fault.ReorderPackets
                )
                    is not null => "a port does not show where the board's packets begin; the faults of bytes do work",
            _ => "the rig cannot reach the inside of a physical board",
        };
}
