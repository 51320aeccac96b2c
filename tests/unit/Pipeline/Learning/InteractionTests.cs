using EmgHil.Pipeline.Statistics;

namespace EmgHil.UnitTests.Pipeline.Learning;

public class InteractionTests
{
    // The expected values are from nested least-squares fits in NumPy, and SciPy's F distribution.
    [Test]
    public void Main_effects_and_interactions_are_those_of_a_linear_model()
    {
        int[] cells = [.. Enumerable.Range(0, 24)];
        FTest[] tests =
        [
            .. Anova
                .WithInteractions(
                    [.. cells.Select(i => (double)((((i * i * 7) + (3 * i)) % 23) + (i % 3 * (i / 6))))],
                    [
                        [.. cells.Select(i => $"{i % 3}")],
                        [.. cells.Select(i => $"{i / 3 % 2}")],
                        [.. cells.Select(i => $"{i / 6}")],
                    ]
                )
                .Select(term => term.Effect.Test),
        ];

        Assert.That(
            tests.Select(test => test.F),
            Is.EqualTo(
                    new[]
                    {
                        111343926238755081311613878272.000000,
                        250523834037199482706945114112.000000,
                        806501172389384445625989332992.000000,
                        213780338378410026334276288512.000000,
                        442406533588654539671936696320.000000,
                        16701588935813311894667657216.000000,
                    }
                )
                .Within(1e-6)
        );
        Assert.That(
            tests.Select(test => test.P),
            Is.EqualTo(new[] { 0.000000, 0.000000, 0.000000, 0.000000, 0.000000, 0.000000 }).Within(1e-6)
        );
    }
}
