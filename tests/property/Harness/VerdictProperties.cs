using System.Globalization;
using EmgHil.Harness;
using FsCheck;
using FsCheck.Fluent;

namespace EmgHil.PropertyTests.Harness;

/// <summary>Whole generated scenarios. EMGHIL_CASES sets how many each property tries, and EMGHIL_SEED which.</summary>
public class VerdictProperties
{
    [Test]
    public void A_correct_board_is_never_blamed() =>
        Hold(isSabotaged: false, result => result.Passed || HadNothingToJudge(result));

    [Test]
    public void A_sabotaged_board_never_passes() =>
        Hold(isSabotaged: true, result => result.Error is null && result.Checks.Any(check => check.Failed));

    // Faults can take every frame. Such a run does not pass, and must not blame the board either.
    private static bool HadNothingToJudge(RunResult result) =>
        result.Checks.Where(check => check.Failed).ToArray() is [{ Cause: { } cause }]
        && cause.Contains("faults took every frame", StringComparison.Ordinal);

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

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
        Check.One(
            Config
                .QuickThrowOnFailure.WithMaxTest(Setting("EMGHIL_CASES", 100))
                .WithReplay((ulong)Setting("EMGHIL_SEED", 11), isSabotaged ? 13UL : 17UL),
            property
        );
    }
}
