using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis.Bus;

namespace EmgHil.Harness.Procedures.Diagnosis;

/// <summary>A capture, and what the user knows of the board beyond it.</summary>
internal sealed record DiagnosisRequest(string Path, RunOptions Options)
{
    /// <summary>Null to find it from the capture.</summary>
    public ChipPart? Part { get; init; }

    public IReadOnlyDictionary<Lines, Word> Pins { get; init; } = new Dictionary<Lines, Word>();

    /// <summary>A dump of the registers as they were at the capture's start.</summary>
    public string? RegistersPath { get; init; }

    public bool FromPowerUp { get; init; }

    /// <summary>An external clock's frequency; null for the internal oscillator.</summary>
    public double? ClockHz { get; init; }

    public double? ExternalReferenceVolts { get; init; }

    /// <summary>For frames that come with no registers.</summary>
    public double? RateHz { get; init; }

    /// <summary>For frames that come with no registers.</summary>
    public int? Gain { get; init; }

    /// <summary>Whether the inputs of frames that come with no registers were shorted.</summary>
    public bool Shorted { get; init; }

    public IProgress<double> Progress { get; init; } = NoFeedback.Instance;

    public string CapturePath =>
        System.IO.Path.Combine(Options.Folder, $"{System.IO.Path.GetFileNameWithoutExtension(Path)}.capture.csv");

    public Ads1298Bus CreateBus(ChipPart part, int chipCount = 1) =>
        new(
            new ChipOptions
            {
                Part = part,
                Ideal = true,
                ClockHz = ClockHz ?? ChipOptions.NominalClockHz,
                ExternalClock = ClockHz is not null,
                ExternalReferenceVolts = ExternalReferenceVolts ?? 0,
                AllowedRules = Options.AllowedRules,
                FailOn = Options.FailOn ?? RuleGrade.Limit,
            },
            chipCount
        );
}
