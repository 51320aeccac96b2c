using System.Collections.Immutable;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario's <c>golden:</c>, an approved table of features that every run must repeat.</summary>
internal sealed record GoldenSection : Section
{
    [Key("The golden file, relative to the scenario. run --approve writes it.", Shorthand = true)]
    public required FilePath File { get; init; }

    [Key("How far a value may be from the golden's, as a share of it. Default: 1ppm.", Min = 0)]
    public Share Relative { get; init; } = new(1e-6);

    [Key("How far it may be besides, in the feature's own unit. Default: 1e-9.", Min = 0)]
    public double Absolute { get; init; } = 1e-9;

    [Key("Other tolerances for some features, such as ZC: { absolute: 2 }.")]
    public IReadOnlyDictionary<Word, ToleranceSection> Features { get; init; } =
        ImmutableDictionary<Word, ToleranceSection>.Empty;

    public Tolerance[] TolerancesOf(IReadOnlyList<FeatureColumn> columns)
    {
        string[] computed = [.. columns.Select(column => column.Feature).Distinct()];
        Dictionary<string, ToleranceSection> own = [];
        foreach ((Word name, ToleranceSection tolerance) in Features)
        {
            own[Spelling.Match(name.Text, computed, "feature of this pipeline", name.Place)] = tolerance;
        }

        return
        [
            .. columns
                .Select(column => own.GetValueOrDefault(column.Feature))
                .Select(set => new Tolerance((set?.Relative ?? Relative).Fraction, set?.Absolute ?? Absolute)),
        ];
    }
}

internal sealed record ToleranceSection : Section
{
    [Key("How far this feature may be from the golden's value, as a share of it. Default: the golden's.", Min = 0)]
    public Share? Relative { get; init; }

    [Key("How far it may be besides, in its own unit. Default: the golden's.", Min = 0)]
    public double? Absolute { get; init; }
}

internal readonly record struct Tolerance(double Relative, double Absolute)
{
    public double Around(double expected) => Absolute + Relative * Math.Abs(expected);

    /// <summary>An invalid value, NaN, matches only another.</summary>
    public bool Allows(double expected, double actual) =>
        double.IsNaN(expected) ? double.IsNaN(actual) : Math.Abs(actual - expected) <= Around(expected);
}
