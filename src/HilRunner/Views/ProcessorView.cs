using EmgHil.Harness.Boards.Simulated;
using EmgHil.Harness.Results;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Views;

/// <summary>What <c>emghil firmware</c> says about an emulated processor.</summary>
internal static class ProcessorView
{
    public static void Write(ScenarioResult result, Terminal terminal)
    {
        string[] figures =
        [
            .. ProcessorReadings
                .All.Where(measurement =>
                    measurement != Measured.IntOverflows && result.Measurements.ContainsKey(measurement.Name)
                )
                .Select(measurement =>
                    $"{measurement.Name} {measurement.Unit.Format(result.Measurements[measurement.Name])}"
                ),
        ];
        if (figures.Length > 0)
        {
            terminal.Out.WriteLine($"processor: {string.Join(", ", figures)}");
        }

        foreach (Verdict check in Failed(result))
        {
            terminal.Tell($"{check.Name}: {check.Cause}.");
        }
    }

    /// <summary>The failed checks, each with a semicolon after it, for the last line.</summary>
    public static string Trouble(ScenarioResult result) =>
        string.Concat(Failed(result).Select(check => $"{check.Name} {check.Summary}; "));

    private static IEnumerable<Verdict> Failed(ScenarioResult result) =>
        result.Checks.Where(check =>
            check.Status == CheckStatus.Failed
            && ProcessorReadings.All.Any(measurement => measurement.Name == check.Name)
        );
}
