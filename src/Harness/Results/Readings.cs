namespace EmgHil.Harness.Results;

/// <summary>What the probes of one run measured, or why they could not.</summary>
internal sealed class Readings
{
    private readonly List<Reading> _readings = [];
    private readonly List<Check> _standingChecks = [];

    /// <summary>Things that the user should know, and that fail nothing.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What this board, protocol or rig cannot show. Each is a short phrase that follows "not seen:".</summary>
    public List<string> NotSeen { get; } = [];

    public List<FaultOutcome> Faults { get; } = [];

    /// <summary>Says, for a measurement and channel, why the rig leaves checks on it meaningless; null if it does not.</summary>
    public Func<Measurement, string?, string?> WhyNotJudged { get; set; } = (_, _) => null;

    /// <summary>Every number that was taken, by name.</summary>
    public SortedDictionary<string, double> Values =>
        new(
            _readings
                .Where(r =>
                    double.IsFinite(r.Value)
                    && (r.Measurement.DependsOn == Dependence.Link || WhyNotJudged(r.Measurement, r.Channel) is null)
                )
                .ToDictionary(r => r.Measurement.NameOn(r.Channel), r => r.Value),
            StringComparer.Ordinal
        );

    /// <param name="measurement">What was measured.</param>
    /// <param name="value">In the measurement's unit.</param>
    /// <param name="cause">What lies behind the value, shown when a check on it fails.</param>
    /// <param name="channel">The channel's name, for a measurement that is taken per channel.</param>
    /// <param name="at">When the trouble began, or the worst case came, if the probe knows.</param>
    public void Set(
        Measurement measurement,
        double value,
        string? cause = null,
        string? channel = null,
        Moment? at = null
    ) => _readings.Add(new Reading(measurement, channel, value, cause, Skipped: false, at));

    /// <summary>The run gave nothing to measure. A check on it fails, with the reason.</summary>
    public void Missing(Measurement measurement, string reason, string? channel = null, Moment? at = null) =>
        Set(measurement, double.NaN, reason, channel, at);

    /// <summary>This board, protocol or rig cannot show it. A check on it is skipped, with the reason.</summary>
    public void Skip(Measurement measurement, string reason, string? channel = null) =>
        _readings.Add(new Reading(measurement, channel, double.NaN, reason, Skipped: true));

    public bool Has(Measurement measurement) => _readings.Exists(reading => reading.Measurement == measurement);

    /// <summary>Adds a check that applies unless the scenario sets its own limits on that measurement.</summary>
    public void Require(Check check) => _standingChecks.Add(check);

    public List<Verdict> Judge(IReadOnlyList<Check> expected) =>
        [
            .. expected.SelectMany(Judge),
            .. _standingChecks
                .Where(standing => expected.All(check => check.Measurement != standing.Measurement))
                .SelectMany(Judge)
                .Select(verdict => verdict with { Standing = true }),
        ];

    private IEnumerable<Verdict> Judge(Check check)
    {
        return _readings
            .Where(r =>
                r.Measurement == check.Measurement
                && (check.Channel is null || r.Channel is null || r.Channel == check.Channel)
            )
            .DefaultIfEmpty(
                new Reading(
                    check.Measurement,
                    check.Channel,
                    double.NaN,
                    "the run did not take this measurement",
                    Skipped: false
                )
            )
            .Select(reading => Judge(check, Excuse(check, reading)));
    }

    private Reading Excuse(Check check, Reading reading)
    {
        // Leaving a fault out cannot harm the link, so too much harm still fails.
        bool stands =
            reading.Measurement.DependsOn == Dependence.Link
            && (reading.Value > check.Max || _standingChecks.Contains(check, ReferenceEqualityComparer.Instance));
        return
            !reading.Skipped
            && !stands
            && WhyNotJudged(reading.Measurement, reading.Channel ?? check.Channel) is { } reason
            ? reading with
            {
                Value = double.NaN,
                Cause = reason,
                Skipped = true,
            }
            : reading;
    }

    private static Verdict Judge(Check check, Reading reading)
    {
        bool taken = double.IsFinite(reading.Value);
        CheckStatus status =
            reading.Skipped ? CheckStatus.Skipped
            : check.Holds(reading.Value) ? CheckStatus.Passed
            : CheckStatus.Failed;
        string found = taken ? check.Measurement.Unit.Format(reading.Value) : "not measured";
        return new Verdict(
            check.Measurement.NameOn(reading.Channel ?? check.Channel),
            status,
            $"{found}, expected {check.Expectation}"
        )
        {
            Found = found,
            Expected = check.Expectation,
            Value = taken ? reading.Value : null,
            Unit = check.Measurement.Unit.Symbol,
            Min = check.Min,
            Max = check.Max,
            Cause = status == CheckStatus.Passed ? null : reading.Cause ?? (taken ? null : "the value is not a number"),
        }.At(status == CheckStatus.Failed ? reading.At : null);
    }

    private sealed record Reading(
        Measurement Measurement,
        string? Channel,
        double Value,
        string? Cause,
        bool Skipped,
        Moment? At = null
    );
}
