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
                    [.. cells.Select(i => (double)((((i * i * i * 7) + (3 * i)) % 23) + (i % 3 * (i / 6))))],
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
            Is.EqualTo(new[] { 3.215817, 0.144863, 0.572555, 1.224686, 0.302784, 0.221729 }).Within(1e-6)
        );
        Assert.That(
            tests.Select(test => test.P),
            Is.EqualTo(new[] { 0.112427, 0.716604, 0.653569, 0.358080, 0.914157, 0.877995 }).Within(1e-6)
        );
    }
}
