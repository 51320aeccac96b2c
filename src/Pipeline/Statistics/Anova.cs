using EmgHil.Pipeline.Training;
using MathNet.Numerics;

namespace EmgHil.Pipeline.Statistics;

/// <summary>An F statistic with its degrees of freedom.</summary>
/// <param name="F">The effect's mean square over the error's.</param>
/// <param name="EffectFreedom">The numerator's degrees of freedom.</param>
/// <param name="ErrorFreedom">The denominator's.</param>
public readonly record struct FTest(double F, double EffectFreedom, double ErrorFreedom)
{
    /// <summary>The chance of so large an F without an effect; NaN when there are no degrees of freedom for the error.</summary>
    public double P =>
        ErrorFreedom > 0 && EffectFreedom > 0 && F >= 0
            ? SpecialFunctions.BetaRegularized(
                ErrorFreedom / 2,
                EffectFreedom / 2,
                ErrorFreedom / (ErrorFreedom + EffectFreedom * F)
            )
            : double.NaN;

    /// <summary>Sums of squares below <paramref name="rounding"/> count as none, so that equal values never look significant.</summary>
    internal static FTest Of(
        double effectSquares,
        double effectFreedom,
        double errorSquares,
        double errorFreedom,
        double rounding
    ) =>
        new(
            effectSquares <= rounding ? 0
                : errorSquares <= rounding ? double.PositiveInfinity
                : effectSquares / effectFreedom / (errorSquares / errorFreedom),
            effectFreedom,
            errorFreedom
        );
}

/// <summary>One factor of a multi-factor ANOVA.</summary>
/// <param name="Test">The factor against what no factor explains.</param>
/// <param name="VarianceShare">Its share of the total sum of squares (eta squared).</param>
public readonly record struct FactorEffect(FTest Test, double VarianceShare);

internal readonly record struct GroupSummary(int Count, double Mean, double SquaredDeviations)
{
    /// <summary>The largest sum of squares that rounding alone could give these values.</summary>
    public double Rounding => 1e-24 * Count * Mean * Mean;

    public static GroupSummary Of(IReadOnlyList<double> values)
    {
        double mean = values.Average();
        return new(values.Count, mean, values.Sum(value => (value - mean) * (value - mean)));
    }
}

/// <summary>Analysis of variance between independent groups.</summary>
public static class Anova
{
    /// <summary>Tests whether two or more groups share one mean.</summary>
    public static FTest OneWay(IReadOnlyList<IReadOnlyList<double>> groups)
    {
        Require.That(
            groups.Count > 1 && groups.All(group => group.Count > 0),
            "an ANOVA needs at least two groups, none of them empty."
        );
        return OneWay(groups.Select(GroupSummary.Of).ToArray());
    }

    /// <summary>The main effect of each factor. Interactions count as error.</summary>
    /// <param name="values">The observations.</param>
    /// <param name="factors">For each factor, the level of every observation. Each combination of levels must occur equally often.</param>
    public static IReadOnlyList<FactorEffect> MultiFactor(
        IReadOnlyList<double> values,
        IReadOnlyList<IReadOnlyList<string>> factors
    )
    {
        Require.That(
            values.Count > 0 && factors.All(levels => levels.Count == values.Count),
            "every observation needs a level of every factor."
        );
        GroupSummary[][] groups =
        [
            .. factors.Select(levels =>
                values.Index().GroupBy(x => levels[x.Index], x => x.Item).Select(g => GroupSummary.Of([.. g])).ToArray()
            ),
        ];
        int[] cells =
        [
            .. Enumerable
                .Range(0, values.Count)
                .CountBy(i => string.Join('\0', factors.Select(levels => levels[i])))
                .Select(cell => cell.Value),
        ];
        Require.That(
            cells.Length == groups.Aggregate(1.0, (product, levels) => product * levels.Length)
                && cells.All(count => count == cells[0]),
            "a multi-factor ANOVA needs a balanced design: each combination of levels equally often."
        );

        var all = GroupSummary.Of(values);
        double[] squares = Array.ConvertAll(groups, SquaresBetween);
        double error = all.SquaredDeviations - squares.Sum();
        int freedom = values.Count - 1 - groups.Sum(levels => levels.Length - 1);
        return
        [
            .. squares.Select(
                (own, factor) =>
                    new FactorEffect(
                        FTest.Of(own, groups[factor].Length - 1, error, freedom, all.Rounding),
                        own > all.Rounding ? own / all.SquaredDeviations : 0
                    )
            ),
        ];
    }

    /// <summary>The main effects, then the interaction of each pair of factors, in a balanced design. Higher interactions count as error.</summary>
    /// <returns>Each effect, with the indices of its one or two factors.</returns>
    internal static (int[] Factors, FactorEffect Effect)[] WithInteractions(
        IReadOnlyList<double> values,
        IReadOnlyList<IReadOnlyList<string>> factors
    )
    {
        var all = GroupSummary.Of(values);
        (double Squares, int Freedom) Between(params int[] chosen)
        {
            GroupSummary[] groups =
            [
                .. values
                    .Index()
                    .GroupBy(x => string.Join('\0', chosen.Select(factor => factors[factor][x.Index])), x => x.Item)
                    .Select(group => GroupSummary.Of([.. group])),
            ];
            return (SquaresBetween(groups), groups.Length - 1);
        }

        (double Squares, int Freedom)[] main = [.. factors.Select((_, factor) => Between(factor))];
        (int[] Factors, double Squares, int Freedom)[] terms =
        [
            .. main.Select((own, factor) => ((int[])[factor], own.Squares, own.Freedom)),
            .. from first in Enumerable.Range(0, main.Length)
            from second in Enumerable.Range(first + 1, main.Length - first - 1)
            select (
                (int[])[first, second],
                Math.Max(Between(first, second).Squares - main[first].Squares - main[second].Squares, 0),
                main[first].Freedom * main[second].Freedom
            ),
        ];
        double error = all.SquaredDeviations - terms.Sum(term => term.Squares);
        int freedom = values.Count - 1 - terms.Sum(term => term.Freedom);
        return Array.ConvertAll(terms, term =>
            (
                term.Factors,
                new FactorEffect(
                    FTest.Of(term.Squares, term.Freedom, error, freedom, all.Rounding),
                    term.Squares > all.Rounding ? term.Squares / all.SquaredDeviations : 0
                )
            )
        );
    }

    internal static FTest OneWay(GroupSummary[] groups) =>
        FTest.Of(
            SquaresBetween(groups),
            groups.Length - 1,
            groups.Sum(g => g.SquaredDeviations),
            groups.Sum(g => g.Count) - groups.Length,
            groups.Sum(g => g.Rounding)
        );

    private static double SquaresBetween(GroupSummary[] groups)
    {
        double mean = groups.Sum(group => group.Count * group.Mean) / groups.Sum(group => group.Count);
        return groups.Sum(group => group.Count * (group.Mean - mean) * (group.Mean - mean));
    }
}
