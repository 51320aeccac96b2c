namespace EmgHil.Pipeline;

/// <summary>The pipeline of a published study.</summary>
/// <param name="Name">What it is called in scenarios and after --preset.</param>
/// <param name="RateHz">The rate that the study recorded at. The settings work at others too.</param>
/// <param name="Classifier">The name of the classifier that goes with it.</param>
/// <param name="Settings">The filters, windows and features.</param>
public sealed record PipelinePreset(string Name, double RateHz, string Classifier, PipelineSettings Settings)
{
    /// <summary>Level walking, stair ascent and stair descent.</summary>
    public static PipelinePreset Locomotion { get; } =
        new(
            "locomotion",
            2000,
            "lda",
            new()
            {
                Band = new(60, 500),
                WindowSeconds = 0.256,
                StepSeconds = 0.032,
                Features = ["TFAD"],
            }
        );

    /// <summary>Six movements of elbow and wrist, from ten features of the signal and their twins on its first difference.</summary>
    public static PipelinePreset ArmMovements { get; } =
        new(
            "arm-movements",
            1000,
            "knn",
            new()
            {
                Band = new(20, 500),
                Rectify = true,
                Envelope = new(EnvelopeKind.Mean, Seconds: 0.005),
                WindowSeconds = 0.15,
                StepSeconds = 0.1,
                Denoise = true,
                Normalisation = Normalisation.Window,
                Features = ["signal", "twins"],
            }
        );

    /// <summary>Four held movements of the foot.</summary>
    public static PipelinePreset FootMovements { get; } =
        new(
            "foot-movements",
            1000,
            "svm",
            new()
            {
                Band = new(10, 500),
                NotchHz = 50,
                WindowSeconds = 0.25,
                StepSeconds = 0.25,
                Features = ["RMS", "MAV", "PSR", "AR(1)", "WAMP"],
            }
        );

    /// <summary>Hand and wrist movements and three strengths of grip.</summary>
    public static PipelinePreset HandProsthesis { get; } =
        new(
            "hand-prosthesis",
            4000,
            "forest",
            new()
            {
                Band = new(20, 500),
                Order = 6,
                WindowSeconds = 0.25,
                StepSeconds = 0.025,
                Features =
                [
                    "IEMG",
                    "MAV",
                    "MAV1",
                    "MAV2",
                    "WAMP",
                    "RMS",
                    "WL",
                    "ZC",
                    "SSI",
                    "MNF",
                    "MDF",
                    "PKP",
                    "MNP",
                    "FMD",
                    "FMN",
                    "MFMD",
                ],
            }
        );

    /// <summary>Walking, stairs, standing up and sitting down, from which muscles are the most active.</summary>
    public static PipelinePreset LegActivity { get; } =
        new(
            "leg-activity",
            1000,
            "svm",
            new()
            {
                Band = new(50, 350),
                NotchHz = 50,
                OnsetLevel = 15,
                WindowSeconds = 1,
                StepSeconds = 0.2,
                Features = ["AMPI"],
            }
        );

    /// <summary>All five.</summary>
    public static IReadOnlyList<PipelinePreset> All { get; } =
    [Locomotion, ArmMovements, FootMovements, HandProsthesis, LegActivity];

    /// <summary>The preset of that name in any letter case, or null.</summary>
    public static PipelinePreset? Find(string name) =>
        All.FirstOrDefault(preset => preset.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
