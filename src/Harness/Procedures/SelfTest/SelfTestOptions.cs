namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>What is known of a board beyond what it says of itself.</summary>
internal sealed record SelfTestOptions
{
    /// <summary>No frame may be lost at this rate or below.</summary>
    public int RateHz { get; init; } = 2000;

    public double? AnalogVolts { get; init; }

    public double? DigitalVolts { get; init; }

    /// <summary>The regulators' own tolerance.</summary>
    public double SupplyTolerance { get; init; }

    /// <summary>Null if it is not known what is at the inputs.</summary>
    public bool? InputsAreOpen { get; init; }

    /// <summary>0 unless the board is on a serial port.</summary>
    public int Baud { get; init; }

    /// <summary>For a board that sets itself up: what it is believed to do.</summary>
    public BoardLink.Chip.AcquisitionSettings Believed { get; init; } = new();

    public IProgress<double>? Progress { get; init; }

    public CancellationToken Interruption { get; init; }

    public HostStress Stress { get; init; } = new();
}
