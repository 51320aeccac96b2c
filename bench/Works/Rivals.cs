using System.Text.Json.Nodes;

namespace EmgHil.Benchmarks.Works;

/// <summary>Two ways to run the long walk as a whole process. They take turns, so that both meet the same machine.</summary>
internal static class Rivals
{
    private const int WalkSeconds = 1200;
    private const int CapturedSeconds = 120;

    public static Figure[] SignalModels(Workspace space, Effort effort)
    {
        string first = Simulations.WriteScenario(space, WalkSeconds);
        string second = Path.Combine(space.Folder, "walk-model-2.yaml");
        File.WriteAllText(second, $"version: 2\n{File.ReadAllText(first)}");
        string results = Path.Combine(space.Folder, "results");
        return
        [
            Ratio(
                "model_2_time",
                "x model 1",
                1.25,
                lessIsBetter: true,
                effort,
                () => Child.Emghil("run", second, "--out", results),
                () => Child.Emghil("run", first, "--out", results)
            ),
        ];
    }

    public static Figure[] EarlierBuild(Workspace space, Effort effort)
    {
        if (space.EarlierTool is not { } tool)
        {
            Console.Error.WriteLine("earlier is skipped: name an earlier build's emghil.dll with --earlier.");
            return [];
        }

        string before = Path.Combine(space.Folder, "before");
        string after = Path.Combine(space.Folder, "after");
        Child Earlier(string[] arguments) =>
            Child.Run("dotnet", [tool, "run", .. arguments, "--out", before], TextWriter.Null);
        Child Current(string[] arguments) => Child.Emghil(["run", .. arguments, "--out", after]);

        string[] captured = [Simulations.WriteScenario(space, CapturedSeconds), "--capture"];
        Earlier(captured);
        Current(captured);
        string capture = Path.ChangeExtension(Path.GetFileName(captured[0]), ".capture.csv");
        if (
            !File.ReadAllBytes(Path.Combine(before, capture))
                .AsSpan()
                .SequenceEqual(File.ReadAllBytes(Path.Combine(after, capture)))
        )
        {
            throw new InvalidDataException("the two builds captured different samples, so their times say nothing.");
        }

        string[] walk = [Simulations.WriteScenario(space, WalkSeconds)];
        Figure speed = Ratio(
            "earlier_speed",
            "x earlier",
            2,
            lessIsBetter: false,
            effort,
            () => Earlier(walk),
            () => Current(walk)
        );
        RequireSameMeasurements(before, after);
        return [speed];
    }

    private static Figure Ratio(
        string name,
        string unit,
        double? target,
        bool lessIsBetter,
        Effort effort,
        Func<Child> above,
        Func<Child> below
    )
    {
        double aboveSeconds = double.PositiveInfinity;
        double belowSeconds = double.PositiveInfinity;
        for (int turn = 0; turn < effort.WholeJobs; turn++)
        {
            aboveSeconds = Math.Min(aboveSeconds, above().Seconds);
            belowSeconds = Math.Min(belowSeconds, below().Seconds);
        }

        return new(
            name,
            aboveSeconds / belowSeconds,
            unit,
            target,
            lessIsBetter,
            $"{Table.Time(aboveSeconds)} and {Table.Time(belowSeconds)}"
        );
    }

    // A later build may take more measurements.
    private static void RequireSameMeasurements(string before, string after)
    {
        JsonObject current = MeasurementsIn(after);
        foreach ((string name, JsonNode? value) in MeasurementsIn(before))
        {
            if (!JsonNode.DeepEquals(value, current[name]))
            {
                throw new InvalidDataException(
                    $"{name} was {value} and is now {current[name]}, so the two builds' times say nothing."
                );
            }
        }
    }

    private static JsonObject MeasurementsIn(string folder) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "result.json")))!["scenarios"]![0]![
            "measurements"
        ]!.AsObject();
}
