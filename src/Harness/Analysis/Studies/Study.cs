using EmgHil.Pipeline;
using EmgHil.Pipeline.Evaluation;

namespace EmgHil.Harness.Analysis.Studies;

/// <summary>A published study: what it recorded, and the comparison that it made.</summary>
/// <param name="Preset">Its pipeline.</param>
/// <param name="Muscles">Its muscles, in channel order.</param>
/// <param name="Activities">Its classes.</param>
/// <param name="Protocol">How it tested, always on shuffled windows.</param>
/// <param name="Published">What it found on its own recordings.</param>
internal abstract record Study(
    PipelinePreset Preset,
    string[] Muscles,
    string[] Activities,
    Protocol Protocol,
    string Published
)
{
    public static IReadOnlyList<Study> All =>
        [new LocomotionStudy(), new ArmStudy(), new FootStudy(), new HandStudy(), new LegStudy()];

    /// <summary>The paper.</summary>
    public abstract string Citation { get; }

    /// <summary>The size of the synthetic study unless the user sets it, small enough to take seconds.</summary>
    public virtual StudySize UsualSize => new(Subjects: 3, Trials: 3, Seconds: 3);

    /// <summary>Whether the study sets the window and the step itself.</summary>
    public virtual bool VariesWindow => false;

    public abstract void Compare(StudyRunner runner);
}

/// <param name="Subjects">How many people.</param>
/// <param name="Trials">How often each does every activity.</param>
/// <param name="Seconds">How long an activity lasts in a trial.</param>
internal sealed record StudySize(int Subjects, int Trials, double Seconds);
