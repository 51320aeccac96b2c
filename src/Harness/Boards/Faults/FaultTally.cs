using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Faults;

/// <summary>What a fault does to the stream.</summary>
internal enum FaultEffect
{
    /// <summary>Damages some bytes or packets on the link.</summary>
    Damage,

    /// <summary>Stops the link for a time.</summary>
    LinkDown,

    /// <summary>Delays the link, which loses bytes only once its buffer is full.</summary>
    Throttle,

    MissedReads,

    /// <summary>Cuts the board off from its chip, which may then have to be set up again.</summary>
    Outage,

    /// <summary>Flips a bit of DOUT now and then.</summary>
    Noise,

    Drift,
}

/// <summary>What has come of one entry of a scenario's faults.</summary>
internal sealed class FaultTally(FaultSection fault)
{
    /// <summary>With more noise than this, most frames have a wrong bit, and a host takes the chip for lost.</summary>
    private const double HeavyNoise = 1e-3;

    public FaultSection Fault => fault;

    public string Name { get; } = fault.Name;

    public FaultEffect Effect { get; } =
        fault switch
        {
            { Stall: not null } or { Unplug: not null } => FaultEffect.LinkDown,
            { Bursty: not null } or { Baud: not null } or { SlowReader: not null } => FaultEffect.Throttle,
            { MissDrdy: not null } or { SchedulingDelay: not null } => FaultEffect.MissedReads,
            { ChipReset: not null } or { SpiStuck: not null } or { SpiNoise.Fraction: > HeavyNoise } =>
                FaultEffect.Outage,
            { SpiNoise: not null } => FaultEffect.Noise,
            { ClockDrift: not null } => FaultEffect.Drift,
            _ => FaultEffect.Damage,
        };

    /// <summary>Whether no frame can be expected while it acts.</summary>
    public bool Interrupts => Effect is not (FaultEffect.Throttle or FaultEffect.Noise or FaultEffect.Drift);

    /// <summary>How often its time has come.</summary>
    public long Scheduled { get; set; }

    /// <summary>Fewer than <see cref="Scheduled"/> where several times fell on one packet, or the board sent nothing to damage.</summary>
    public long Struck { get; set; }

    /// <summary>Frames whose loss it explains.</summary>
    public long LostFrames { get; set; }
}
