namespace EmgHil.Benchmarks;

/// <summary>One row of the table. To add one, list it in <see cref="All"/>, and give baseline/works.py a function of the same name.</summary>
/// <param name="Name">What selects it on the command line.</param>
/// <param name="Per">What the times are divided by, in words.</param>
/// <param name="TargetRatio">How many times faster than the baseline it should be.</param>
/// <param name="Prepare">Does all that is not timed, and leaves the baseline's input in the workspace. Returns null if its data is not there.</param>
internal sealed record Work(string Name, string Per, double TargetRatio, Func<Workspace, TimedWork?> Prepare)
{
    public static readonly Work[] All =
    [
        new("tfad_batch", "channel-window", 8, space => Works.Signals.Features(space, ["TFAD"], inBatch: true)),
        new("tfad_window", "channel-window", 30, space => Works.Signals.Features(space, ["TFAD"], inBatch: false)),
        new("hudgins_batch", "channel-window", 15, space => Works.Signals.Features(space, ["HuF"], inBatch: true)),
        new("sampen_apen", "channel-window", 50, space =>
            Works.Signals.Features(space, ["SAMPEN", "APEN"], inBatch: false)
        ),
        new("fuzzyen", "channel-window", 10, space => Works.Signals.Features(space, ["FUZZYEN"], inBatch: false)),
        new("band_pass", "frame of 8", 5, Works.Signals.BandPass),
        new("decide_lda", "decision", 20, space => Works.Decisions.OneAtATime(space, "lda")),
        new("decide_svm", "decision", 5, space => Works.Decisions.OneAtATime(space, "svm")),
        new("decide_forest", "decision", 20, space => Works.Decisions.OneAtATime(space, "forest")),
        new("evaluate", "process", 5, Works.Processes.Evaluate),
        new("simulation", "second", 1, Works.Simulations.AgainstFeaturesAlone),
    ];
}

/// <summary>A work that is ready to be timed.</summary>
/// <param name="Count">How many of <see cref="Work.Per"/> one run does.</param>
/// <param name="Run">What is timed.</param>
/// <param name="Values">What the first run computed, which the baseline must compute too.</param>
internal sealed record TimedWork(int Count, Action Run, Func<double[]> Values)
{
    /// <summary>How far a value may be from the baseline's, as a share of it; below 1, as a difference.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The share of the values that must be within the tolerance.</summary>
    public double LeastAgreement { get; init; } = 1;

    /// <summary>It is a whole job, set-up included, and is timed only a few times.</summary>
    public bool IsWholeJob { get; init; }

    public double AgreementOf(double[] ours, double[] theirs) =>
        ours.Length != theirs.Length || ours.Length == 0
            ? 0
            : ours.Zip(theirs)
                .Count(pair => Math.Abs(pair.First - pair.Second) <= Tolerance * Math.Max(1, Math.Abs(pair.Second)))
                / (double)ours.Length;
}
