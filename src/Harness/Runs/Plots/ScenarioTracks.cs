using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>The rows above a run's channels that come from its scenario and its verdicts.</summary>
internal static class ScenarioTracks
{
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

    /// <summary>A row for each failed check. One that no single moment is to blame for spans the whole run.</summary>
    public static IEnumerable<Track> Failures(IEnumerable<Verdict> verdicts, Buckets buckets) =>
        from verdict in verdicts
        where verdict.Status == CheckStatus.Failed
        let period = PeriodOf(verdict, buckets)
        where period.ToSeconds >= buckets.FromSeconds && period.FromSeconds <= buckets.ToSeconds
        orderby verdict.Time ?? double.MaxValue
        select new Track("failed check", TrackKind.Failure, [period]);

    private static Period PeriodOf(Verdict verdict, Buckets buckets) =>
        verdict switch
        {
            { Time: not { } } => new Period(buckets.FromSeconds, buckets.ToSeconds, verdict.Name),
            { TimeFrom: not null } => new Period(0, 0, $"{verdict.Name}, before the first sample"),
            { Time: { } seconds } => new Period(seconds, seconds, verdict.Name),
        };
}
