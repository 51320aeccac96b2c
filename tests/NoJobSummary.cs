using System.Runtime.CompilerServices;

namespace EmgHil.TestSupport;

internal static class NoJobSummary
{
    /// <summary>Tests fail scenarios on purpose. Neither they nor the processes that they start may report that on the page of the job that runs them.</summary>
    [ModuleInitializer]
    internal static void Forget() => Environment.SetEnvironmentVariable("GITHUB_STEP_SUMMARY", null);
}
