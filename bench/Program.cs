using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Numerics;
using BenchmarkDotNet.Environments;
using EmgHil.Benchmarks;

Argument<string[]> names = new("WORK") { Description = "The rows to run. Default: all.", Arity = ArgumentArity.ZeroOrMore };
names.AcceptOnlyFromAmong([.. Work.All.Select(work => work.Name)]);
Option<bool> quick = new("--quick") { Description = "Measure briefly, for tuning." };
Option<string> save = new("--save") { Description = "Store the run as JSON.", HelpName = "FILE" };
Option<string> compare = new("--compare") { Description = "Compare with a stored run; exit 1 if a row's ratio has fallen by a fifth.", HelpName = "FILE" };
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
RootCommand command = new("Times emghil and a NumPy baseline on the same data and one core, checks that they agree, and prints the ratios.")
{
    names, quick, save, compare, python, data,
};
command.SetAction(arguments =>
{
    try
    {
        return Run(arguments);
    }
    catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException or Win32Exception)
    {
        Console.Error.WriteLine($"error: {error.Message}");
        return 2;
    }
});
return command.Parse(args).Invoke();

int Run(ParseResult arguments)
{
    KeepToOneCore();
    Effort effort = arguments.GetValue(quick) ? Effort.Quick : Effort.Full;
    var table = new Table(arguments.GetValue(compare) is { } storedPath ? Results.Load(storedPath) : null);
    using var space = new Workspace(arguments.GetRequiredValue(data));
    string Baseline(params string[] words) =>
        Workspace.RunProgram(arguments.GetRequiredValue(python), [Path.Combine(AppContext.BaseDirectory, "baseline", "main.py"), .. words]).Trim();

    string machine = $"{HostEnvironmentInfo.GetCurrent().Cpu.Value.ProcessorName}, .NET {Environment.Version}, {Vector<double>.Count} doubles to a vector";
    var results = new Results(Results.CurrentVersion, machine, Baseline("describe"), []);
    Console.WriteLine($"{results.Machine}; {results.Baseline}\n");
    table.PrintHeading();
    foreach (Work work in Work.All.Where(work => arguments.GetValue(names) is not { Length: > 0 } chosen || chosen.Contains(work.Name)))
    {
        if (work.Prepare(space) is not { } trial)
        {
            Console.Error.WriteLine($"{work.Name} is skipped: its recordings are not in {space.DataFolder}. Name their folder with --data.");
            continue;
        }

        trial.Run();
        double[] ours = [.. trial.Values()];
        double seconds = Timing.SecondsOf(trial, effort, space);
        string[] repeats = trial.IsProcess ? [$"{effort.Processes}", "0"] : [$"{effort.Iterations}", $"{effort.IterationSeconds}"];
        double baselineSeconds = double.Parse(Baseline(["time", work.Name, space.Folder, space.DataFolder, .. repeats]));
        double agreement = trial.AgreementOf(ours, space.Read("values"));
        results.Rows.Add(new Row(work.Name, work.Per, seconds / trial.Count, baselineSeconds / trial.Count, work.TargetRatio,
            agreement, agreement >= trial.LeastAgreement, trial.IsProcess ? null : Timing.AllocatedBytesOf(trial)));
        table.Print(results.Rows[^1]);
    }

    if (arguments.GetValue(save) is { } path)
    {
        results.Save(path);
    }

    return results.Rows.Exists(row => !row.Agrees || table.HasGotWorse(row)) ? 1 : 0;
}

// Child processes inherit this, so not even a compiler or collector thread gets a second core.
static void KeepToOneCore()
{
    if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
    {
        using var process = Process.GetCurrentProcess();
        process.ProcessorAffinity = (nint)1 << BitOperations.Log2((nuint)process.ProcessorAffinity);
    }
}
