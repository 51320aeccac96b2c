using System.CommandLine;
using System.ComponentModel;
using System.Numerics;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Environments;
using EmgHil.Benchmarks;

Argument<string[]> names = new("WORK")
{
    Description = "The rows to run. Default: all.",
    Arity = ArgumentArity.ZeroOrMore,
};
names.AcceptOnlyFromAmong([.. Work.All.Select(work => work.Name), .. Gauge.All.Select(gauge => gauge.Name)]);
Option<bool> quick = new("--quick") { Description = "Measure briefly, for tuning." };
Option<string> save = new("--save") { Description = "Store the run as JSON.", HelpName = "FILE" };
Option<string> compare = new("--compare")
{
    Description = "Compare with a stored run; exit 1 if a ratio or figure is worse by a fifth.",
    HelpName = "FILE",
};
Option<string> earlier = new("--earlier")
{
    Description = "An earlier build's emghil.dll, to run side by side with this one.",
    HelpName = "FILE",
};
Option<string> python = new("--python")
{
    Description = "A Python with NumPy, SciPy and scikit-learn.",
    DefaultValueFactory = _ => OperatingSystem.IsLinux() ? "/usr/bin/python3" : "python3",
};
Option<string> data = new("--data")
{
    Description = "The folder that holds gestures/manifest.csv. Default: EMGHIL_DATA.",
    DefaultValueFactory = _ => Environment.GetEnvironmentVariable("EMGHIL_DATA") ?? "data",
};
RootCommand command = new(
    "Times emghil and a NumPy baseline on the same data and one core, checks that they agree, and prints the ratios."
)
{
    names,
    quick,
    save,
    compare,
    earlier,
    python,
    data,
};
command.SetAction(arguments =>
{
    try
    {
        return Run(arguments);
    }
    catch (Exception error)
        when (error is IOException or InvalidDataException or UnauthorizedAccessException or Win32Exception)
    {
        Console.Error.WriteLine($"error: {error.Message}");
        return 2;
    }
});
return command.Parse(args).Invoke();

int Run(ParseResult arguments)
{
    Cores.KeepTo(1);
    Effort effort = arguments.GetValue(quick) ? Effort.Quick : Effort.Full;
    var table = new Table(arguments.GetValue(compare) is { } storedPath ? Results.Load(storedPath) : null);
    using var space = new Workspace(arguments.GetRequiredValue(data)) { EarlierTool = arguments.GetValue(earlier) };
    bool IsChosen(string name) => arguments.GetValue(names) is not { Length: > 0 } chosen || chosen.Contains(name);
    string Baseline(params string[] words) =>
        Child
            .Run(
                arguments.GetRequiredValue(python),
                [Path.Combine(AppContext.BaseDirectory, "baseline", "main.py"), .. words],
                Console.Error
            )
            .Output.Trim();

    string machine =
        $"{HostEnvironmentInfo.GetCurrent().Cpu.Value.ProcessorName}, {Cores.Count} cores, {RuntimeInformation.OSDescription}, "
        + $".NET {Environment.Version}, {Vector<double>.Count} doubles to a vector";
    var results = new Results(Results.CurrentVersion, machine, Baseline("describe"), [], []);
    Console.WriteLine($"{results.Machine}; {results.Baseline}.");
    foreach (Work work in Work.All.Where(work => IsChosen(work.Name)))
    {
        if (work.Prepare(space) is not { } trial)
        {
            Console.Error.WriteLine(
                $"{work.Name} is skipped: its recordings are not in {space.DataFolder}. Name their folder with --data."
            );
            continue;
        }

        trial.Run();
        double[] ours = [.. trial.Values()];
        double seconds = Timing.SecondsOf(trial, effort, space);
        string[] repeats = trial.IsWholeJob
            ? [$"{effort.WholeJobs}", "0"]
            : [$"{effort.Iterations}", $"{effort.IterationSeconds}"];
        double baselineSeconds = double.Parse(
            Baseline(["time", work.Name, space.Folder, space.DataFolder, .. repeats])
        );
        double agreement = trial.AgreementOf(ours, space.Read("values"));
        if (results.Rows.Count == 0)
        {
            table.PrintRowHeading();
        }

        results.Rows.Add(
            new Row(
                work.Name,
                work.Per,
                seconds / trial.Count,
                baselineSeconds / trial.Count,
                work.TargetRatio,
                agreement,
                agreement >= trial.LeastAgreement,
                trial.IsWholeJob ? null : Timing.AllocatedBytesOf(trial)
            )
        );
        table.Print(results.Rows[^1]);
    }

    foreach (
        Figure figure in Gauge
            .All.Where(gauge => IsChosen(gauge.Name))
            .SelectMany(gauge => gauge.Measure(space, effort))
    )
    {
        if (results.Figures.Count == 0)
        {
            table.PrintFigureHeading();
        }

        results.Figures.Add(figure);
        table.Print(figure);
    }

    if (arguments.GetValue(save) is { } path)
    {
        results.Save(path);
    }

    return
        results.Rows.Exists(row => !row.Agrees || table.HasGotWorse(row)) || results.Figures.Exists(table.HasGotWorse)
        ? 1
        : 0;
}
