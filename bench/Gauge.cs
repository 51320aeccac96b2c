namespace EmgHil.Benchmarks;

/// <summary>Measures figures that have no baseline. To add one, list it in <see cref="All"/>.</summary>
/// <param name="Name">What selects it on the command line, and starts the names of its figures.</param>
/// <param name="Measure">Does the work.</param>
internal sealed record Gauge(string Name, Func<Workspace, Effort, Figure[]> Measure)
{
    public static readonly Gauge[] All =
    [
        new("virtual", Works.Simulations.VirtualBoard),
        new("firmware", Works.Simulations.Firmware),
        new("avr", Works.Simulations.Avr),
        new("stm32", Works.Simulations.Stm32),
        new("allocation", (space, _) => Works.Simulations.Allocation(space)),
        new("run", Works.Processes.LongerRun),
        new("model", Works.Rivals.SignalModels),
        new("earlier", Works.Rivals.EarlierBuild),
        new("file", Works.Processes.LongerFile),
        new("suite", Works.Processes.SuiteOnTwoCores),
    ];
}
