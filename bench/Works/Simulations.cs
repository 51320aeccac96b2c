using System.Text.Json;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Training;

namespace EmgHil.Benchmarks.Works;

/// <summary>Eight muscles walking, electrodes, the chip at 2000 samples/s, a board, the wire, the host, its band-pass and TFAD.</summary>
internal static class Simulations
{
    private const int VirtualSeconds = 120,
        FirmwareSeconds = 30,
        AvrSeconds = 10,
        Stm32Seconds = 10,
        AllocationSeconds = 20;

    public static string WriteScenario(Workspace space, int seconds, string board = "virtual")
    {
        string path = Path.Combine(space.Folder, $"walk-{seconds}s.yaml");
        File.WriteAllText(
            path,
            $$"""
            signal:
              synth:
                muscles: [rectus-femoris, vastus-medialis, vastus-lateralis, biceps-femoris, tibialis-anterior, fibularis-longus, gastrocnemius-medialis, soleus]
                activity: [walk {{seconds}}s]
            chip: { rate: 2000, gain: 12 }
            board: {{board}}
            pipeline: { band: 20-450, window: 256ms, step: 32ms, set: TFAD }
            """
        );
        return path;
    }

    public static TimedWork AgainstFeaturesAlone(Workspace space)
    {
        ScenarioSection scenario = ScenarioFile.Load(WriteScenario(space, VirtualSeconds));
        List<double> frames = [];
        List<double> rows = [];
        Simulate(scenario, window => rows.AddRange(window.Row), block => frames.AddRange(block.Microvolts));
        space.Write("frames", [.. frames]);
        return new TimedWork(VirtualSeconds, () => Simulate(scenario, _ => { }), () => [.. rows]) { IsWholeJob = true };
    }

    public static Figure[] VirtualBoard(Workspace space, Effort effort) =>
        [Speed("virtual_speed", space, effort, VirtualSeconds, "virtual", 200)];

    public static Figure[] Firmware(Workspace space, Effort effort) =>
        [
            Speed(
                "firmware_speed",
                space,
                effort,
                FirmwareSeconds,
                $"{{ firmware: {JsonSerializer.Serialize(Workspace.Shipped("firmware/reference"))} }}",
                20
            ),
        ];

    public static Figure[] Avr(Workspace space, Effort effort)
    {
        string sketch = JsonSerializer.Serialize(Workspace.Shipped("firmware/reference"));
        string board = $"{{ firmware: {sketch}, mcu: atmega328p, pins: {{ cs: 10, drdy: 2 }} }}";
        return [Speed("avr_speed", space, effort, AvrSeconds, board, 1)];
    }

    public static Figure[] Stm32(Workspace space, Effort effort)
    {
        Figure Of(string name, string program, double target)
        {
            string image = Path.Combine(space.Folder, $"{program}.elf");
            Child.Run(
                "sh",
                [Workspace.Shipped("firmware/stm32/example/build"), program, "stm32f401", image],
                Console.Error
            );
            string board =
                $"{{ firmware: {JsonSerializer.Serialize(image)}, mcu: stm32f401, pins: {{ cs: PA4, drdy: PB0 }}, "
                + "protocol: { binary: [sync A5 5A, channels 8], start: b } }";
            return Speed(name, space, effort, Stm32Seconds, board, target);
        }

        return [Of("stm32_polled", "polled", 1), Of("stm32_tasks", "tasks", 1), Of("stm32_sleeping", "dma", 3)];
    }

    /// <summary>What the whole path allocates in the second half of a run, with an SVM and a vote at its end.</summary>
    public static Figure[] Allocation(Workspace space)
    {
        ScenarioSection scenario = ScenarioFile.Load(WriteScenario(space, AllocationSeconds));
        List<ReadOnlyMemory<double>> rows = [];
        Simulate(scenario, window => rows.Add(window.Row.ToArray()));
        var classifier = TrainedClassifier.Train(
            new LabelledRows(rows, rows.Select((_, index) => index / 8 % 4)),
            new ClassifierSettings("svm")
        );
        var vote = new MajorityVote(5);
        long[] allocated = new long[rows.Count];
        int decisions = 0;
        Simulate(scenario, window =>
        {
            vote.Add(classifier.Predict(window.Row));
            allocated[decisions++] = GC.GetAllocatedBytesForCurrentThread();
        });
        return
        [
            new(
                "allocation",
                allocated[^1] - allocated[decisions / 2],
                "B",
                0,
                LessIsBetter: true,
                $"{(decisions - 1) - (decisions / 2)} decisions"
            ),
        ];
    }

    private static Figure Speed(string name, Workspace space, Effort effort, int seconds, string board, double target)
    {
        ScenarioSection scenario = ScenarioFile.Load(WriteScenario(space, seconds, board));
        var trial = new TimedWork(seconds, () => Simulate(scenario, _ => { }), () => []) { IsWholeJob = true };
        trial.Run();
        double taken = Timing.SecondsOf(trial, effort, space);
        return new(
            name,
            seconds / taken,
            "x real time",
            target,
            LessIsBetter: false,
            $"{seconds} s in {Table.Time(taken)}"
        );
    }

    private static void Simulate(
        ScenarioSection scenario,
        Action<FeatureWindow> onWindow,
        Action<SampleBlock>? onSamples = null
    )
    {
        using var acquisition = new Acquisition(scenario, new RunOptions());
        acquisition.Connect();
        IReadOnlyList<string> channels = acquisition.Signal.ChannelNames;
        var feed = new PipelineFeed(scenario.Pipeline.Start(acquisition.RateHz, channels, onWindow), channels.Count);
        long received = 0;
        acquisition.Record(block =>
        {
            received += block.Count;
            onSamples?.Invoke(block);
            feed.Push(block);
        });
        if (received != acquisition.SampleCount)
        {
            throw new InvalidDataException(
                $"the host received {received} of {acquisition.SampleCount} frames, so the run's time says nothing."
            );
        }
    }
}
