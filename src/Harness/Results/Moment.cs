namespace EmgHil.Harness.Results;

/// <summary>When something went wrong: from the scenario's first sample or, if it came before that, from power-up.</summary>
internal readonly record struct Moment(double Seconds, bool IsFromPowerUp = false)
{
    public static implicit operator Moment(double seconds) => new(seconds);
}
