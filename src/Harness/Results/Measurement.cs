using EmgHil.Harness.Input;

namespace EmgHil.Harness.Results;

/// <summary>The part of a scenario that a measurement's limits take for granted.</summary>
internal enum Dependence
{
    /// <summary>The signal at the board's inputs, and every fault.</summary>
    Signal,

    /// <summary>The same, with the signal's DC level.</summary>
    SignalWithOffset,

    /// <summary>The scenario's electrodes, for which a rig has an attenuator.</summary>
    Electrodes,

    /// <summary>A board whose noise repeats from run to run.</summary>
    Repeatability,

    /// <summary>The faults of the link, bus and chip, whatever the signal is.</summary>
    Link,

    Nothing,
}

/// <summary>Something that a run can measure and a scenario can put limits on. A scenario's are in <see cref="Measured"/>.</summary>
/// <param name="Name">As written under <c>expect</c> and in result.json.</param>
/// <param name="Unit">The unit of its values and limits.</param>
/// <param name="Help">What it is, for the reference page.</param>
/// <param name="PerChannel">Taken on each channel, as NAME.CHANNEL. Limits on the bare name hold for every channel.</param>
/// <param name="DependsOn">What a physical rig must provide, or checks on it are skipped.</param>
internal sealed record Measurement(
    string Name,
    Unit Unit,
    string Help,
    bool PerChannel = false,
    Dependence DependsOn = Dependence.Signal
)
{
    public string NameOn(string? channel) => channel is null ? Name : $"{Name}.{channel}";
}
