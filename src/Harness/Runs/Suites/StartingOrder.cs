using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Suites;

/// <summary>Starts a suite's long runs first, so that none of them is left going alone at the end.</summary>
internal static class StartingOrder
{
    // A shorter run than this share of one job's work keeps its place, so that a large suite's results are still printed as it goes.
    private const double LongShare = 0.1;

    // About how much slower a run is with firmware in the loop.
    private const int FirmwareFactor = 8;

    public static IEnumerable<int> Of(IReadOnlyList<PlannedRun> runs, int jobs)
    {
        double[] work = [.. runs.Select(run => WorkOf(run.Scenario))];
        double least = jobs == 1 ? double.PositiveInfinity : LongShare * work.Sum() / jobs;
        return Enumerable.Range(0, runs.Count).OrderByDescending(index => work[index] > least ? work[index] : 0);
    }

    // Roughly the frames to simulate. A recording's length is not known before it is opened.
    private static double WorkOf(ScenarioSection scenario)
    {
        double seconds = scenario.Signal.Synth?.Activity.Sum(step => step.Seconds)
            ?? scenario.Signal.Bench?.For.Seconds
            ?? 0;
        int trainingTrials = scenario.Classify is { Model: null } classify ? classify.Trials : 0;
        return seconds
            * scenario.Chip.RateHz
            * ((scenario.Board.Firmware is null ? 1 : FirmwareFactor) + trainingTrials);
    }
}
