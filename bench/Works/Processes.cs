using System.Text.Json.Nodes;

namespace EmgHil.Benchmarks.Works;

/// <summary>Whole commands, start-up included.</summary>
internal static class Processes
{
    private const int ShortSeconds = 120,
        Longer = 10;

    public static TimedWork? Evaluate(Workspace space)
    {
        string manifest = Path.Combine(space.DataFolder, "gestures", "manifest.csv"),
            output = "";
        return !File.Exists(manifest)
            ? null
            : new TimedWork(
                Count: 1,
                () =>
                    output = Child
                        .Emghil(
                            "evaluate",
                            manifest,
                            "--band",
                            "20-450",
                            "--window",
                            "250ms",
                            "--step",
                            "50ms",
                            "--set",
                            "TFAD",
                            "--classifier",
                            "lda",
                            "--json"
                        )
                        .Output,
                () => [(double)JsonNode.Parse(output)!["accuracy"]!]
            )
            {
                Tolerance = 0.01,
                IsWholeJob = true,
            };
    }

    public static Figure[] LongerRun(Workspace space, Effort effort)
    {
        Child Run(int seconds) =>
            Fastest(
                effort,
                "run",
                Simulations.WriteScenario(space, seconds),
                "--out",
                Path.Combine(space.Folder, "results")
            );
        Child instant = Run(1);
        Child brief = Run(ShortSeconds);
        Child longer = Run(Longer * ShortSeconds);
        return
        [
            new("run_start", instant.Seconds, "s", null, LessIsBetter: true, "1 s of signal"),
            new(
                "run_speed",
                Longer * ShortSeconds / longer.Seconds,
                "x real time",
                null,
                LessIsBetter: false,
                $"{Longer * ShortSeconds} s in {Table.Time(longer.Seconds)}"
            ),
            .. Growth("run", brief, longer),
        ];
    }

    public static Figure[] LongerFile(Workspace space, Effort effort)
    {
        string[] lines = [.. Signals.Walking().Chunk(Signals.Channels).Select(frame => string.Join(',', frame))];
        Child Features(int seconds)
        {
            string path = Path.Combine(space.Folder, "recording.csv");
            File.WriteAllLines(
                path,
                Enumerable
                    .Range(0, (int)(seconds * Signals.RateHz))
                    .Select(frame => lines[frame % lines.Length])
                    .Prepend(string.Join(',', Signals.Muscles))
            );
            return Fastest(
                effort,
                "features",
                path,
                "--rate",
                $"{Signals.RateHz}",
                "--unit",
                "uV",
                "--set",
                "TFAD",
                "--out",
                Path.Combine(space.Folder, "features.csv")
            );
        }

        return Growth("file", Features(ShortSeconds), Features(Longer * ShortSeconds));
    }

    public static Figure[] SuiteOnTwoCores(Workspace space, Effort effort)
    {
        if (Cores.Count < 2)
        {
            Console.Error.WriteLine(
                "suite is skipped: it needs two cores, and a system that lets a process choose them."
            );
            return [];
        }

        double SecondsOn(int cores)
        {
            Cores.KeepTo(cores);
            return Fastest(
                effort,
                "run",
                Workspace.Shipped("scenarios"),
                "--out",
                Path.Combine(space.Folder, "results")
            ).Seconds;
        }

        double two = SecondsOn(2);
        double one = SecondsOn(1);
        return
        [
            new(
                "suite_two_cores",
                one / two,
                "x one core",
                1.7,
                LessIsBetter: false,
                $"{Table.Time(one)} and {Table.Time(two)}"
            ),
        ];
    }

    private static Child Fastest(Effort effort, params string[] arguments) =>
        Enumerable.Range(0, effort.WholeJobs).Select(_ => Child.Emghil(arguments)).MinBy(child => child.Seconds)!;

    private static Figure[] Growth(string name, Child brief, Child longer) =>
        [
            new(
                $"{name}_10x_time",
                longer.Seconds / brief.Seconds,
                "x",
                11,
                LessIsBetter: true,
                $"{Table.Time(brief.Seconds)} and {Table.Time(longer.Seconds)}"
            ),
            new(
                $"{name}_10x_memory",
                (double)longer.PeakBytes / brief.PeakBytes,
                "x",
                1.2,
                LessIsBetter: true,
                $"{brief.PeakBytes >> 20} MiB and {longer.PeakBytes >> 20} MiB"
            ),
        ];
}
