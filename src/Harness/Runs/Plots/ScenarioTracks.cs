using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>The rows above a run's channels that come from its scenario and its verdicts.</summary>
internal static class ScenarioTracks
{
    private const int MostFailuresNamed = 3;

    public static Track Activities(RunContext run, Buckets buckets)
    {
        var truth = ActivityTimeline.Of(run.Acquisition.Signal.Steps);
        IEnumerable<Period> periods = truth.Labels.Select(
            (label, index) =>
                new Period(
                    truth.StartOf(index),
                    index + 1 < truth.Labels.Count ? truth.StartOf(index + 1) : run.Acquisition.Signal.DurationSeconds,
                    label
                )
        );
        return new(
            "activity",
            TrackKind.Activity,
            [
                .. periods
                    .Where(period => period.ToSeconds > buckets.FromSeconds && period.FromSeconds < buckets.ToSeconds)
                    .Take(buckets.Count),
            ]
        );
    }

    /// <summary>A row for each kind of fault that was injected.</summary>
    public static List<Track> Faults(RunContext run, Buckets buckets)
    {
        Dictionary<string, bool[]> flagsByKind = [];
        for (int position = 0; position < run.Scenario.Faults.Count; position++)
        {
            FaultSection fault = run.Scenario.Faults[position];
            if (run.Acquisition.Session.Limits?.InjectedFaults.Contains(fault) == false)
            {
                continue;
            }

            flagsByKind.TryAdd(fault.Name, new bool[buckets.Count]);
            bool[] flags = flagsByKind[fault.Name];
            double lengthSeconds = Math.Min(fault.LengthSeconds, buckets.ToSeconds);
            foreach (
                double seconds in fault
                    .TimesSeconds(run.Scenario.Seed, position)
                    .TakeWhile(seconds => seconds < buckets.ToSeconds)
            )
            {
                long first = (long)Math.Round(seconds * run.RateHz);
                buckets.Mark(flags, first, first + Math.Max(1, (long)Math.Round(lengthSeconds * run.RateHz)));
            }
        }

        return [.. flagsByKind.Select(kind => new Track(kind.Key, TrackKind.Fault, buckets.Periods(kind.Value)))];
    }

    public static IEnumerable<Track> Failures(IEnumerable<Verdict> verdicts, Buckets buckets) =>
        verdicts
            .Where(verdict =>
                verdict.TimeFrom is null && verdict.Time >= buckets.FromSeconds && verdict.Time <= buckets.ToSeconds
            )
            .OrderBy(verdict => verdict.Time)
            .Take(MostFailuresNamed)
            .Select(verdict => new Track(
                "failed check",
                TrackKind.Failure,
                [new Period(verdict.Time!.Value, verdict.Time.Value, verdict.Name)]
            ));
}
