namespace EmgHil.Harness.Results;

/// <summary>Limits on a measurement, or on one channel of it. Both ends are included.</summary>
internal sealed record Check(Measurement Measurement, double? Min, double? Max, string? Channel = null)
{
    public static Check Zero(Measurement measurement) => new(measurement, 0, 0);

    // Asks "is it inside?", so NaN fails.
    public bool Holds(double value) => double.IsFinite(value) && value >= (Min ?? value) && value <= (Max ?? value);

    public string Expectation =>
        (Min, Max) switch
        {
            ({ } min, { } max) => min == max
                ? Measurement.Unit.Format(min)
                : $"{Measurement.Unit.Format(min)} to {Measurement.Unit.Format(max)}",
            ({ } min, null) => $"at least {Measurement.Unit.Format(min)}",
            (null, { } max) => $"at most {Measurement.Unit.Format(max)}",
            _ => "a number",
        };
}
