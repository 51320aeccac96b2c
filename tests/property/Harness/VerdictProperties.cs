using System.Globalization;
using EmgHil.Harness;
using FsCheck;
using FsCheck.Fluent;

namespace EmgHil.PropertyTests.Harness;

/// <summary>Whole generated scenarios. EMGHIL_CASES sets how many each property tries.</summary>
public class VerdictProperties
{
    private static int Cases =>
        int.Parse(Environment.GetEnvironmentVariable("EMGHIL_CASES") ?? "100", CultureInfo.InvariantCulture);

    [Test]
    public void A_correct_board_is_never_blamed() => Hold(isSabotaged: false, result => result.Passed);

    [Test]
    public void A_sabotaged_board_never_passes() =>
        Hold(isSabotaged: true, result => result.Error is null && result.Checks.Any(check => check.Failed));

    private static void Hold(bool isSabotaged, Func<RunResult, bool> isRight)
    {
        Arbitrary<GeneratedRun> runs = Gen.Choose(1, 1_000_000_000)
            .Select(seed => new GeneratedRun(seed, isSabotaged))
            .ToArbitrary();
        Property property = Prop.ForAll(runs, run =>
        {
            RunResult result = run.Execute();
            return isRight(result)
                .When(run.CouldShow)
                .Label(result.Summary)
                .Collect(isSabotaged ? $"{run.Trick}" : run.Kind);
        });
        Check.One(Config.QuickThrowOnFailure.WithMaxTest(Cases).WithReplay(11, isSabotaged ? 13UL : 17UL), property);
    }
}
