using EmgHil.Recordings;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>A recording in memory: a real one, or what <c>emghil synth</c> wrote.</summary>
internal sealed record Take(Trace[] Channels, double[] HeelStrikeSeconds)
{
    public static Take Read(string path)
    {
        using RecordingReader reader = RecordingReader.Open(path);
        List<double>[] columns = [.. reader.ChannelNames.Select(_ => new List<double>())];
        double[] block = new double[1024 * columns.Length];
        for (int frames; (frames = reader.Read(block)) > 0; )
        {
            for (int i = 0; i < frames * columns.Length; i++)
            {
                columns[i % columns.Length].Add(block[i]);
            }
        }

        return new([.. columns.Select(column => new Trace([.. column], reader.RateHz))], []);
    }

    /// <summary>Runs the command with every default, but for <paramref name="moreSynth"/> and <paramref name="electrodes"/>.</summary>
    public static Take Synthesise(
        string muscles,
        string activity,
        int seed,
        bool withStrides = false,
        string moreSynth = "",
        string electrodes = "wet",
        int model = 2
    )
    {
        using var folder = new ScratchFolder();
        string scenario = folder.Write(
            "s.yaml",
            $"version: {model}\nsignal: {{ electrodes: {electrodes}, synth: {{ muscles: [{muscles}], activity: [{activity}], {moreSynth} }} }}"
        );
        string[] truth = withStrides ? ["--truth", folder.PathOf("truth.csv")] : [];
        Outcome outcome = Tool.Run([
            "synth",
            scenario,
            "--out",
            folder.PathOf("out.csv"),
            "--seed",
            $"{seed}",
            .. truth,
        ]);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.ToString());
        return Read(folder.PathOf("out.csv")) with { HeelStrikeSeconds = withStrides ? HeelStrikes(truth[1]) : [] };
    }

    private static double[] HeelStrikes(string truthPath)
    {
        (double Seconds, double Phase)[] rows =
        [
            .. File.ReadLines(truthPath)
                .Skip(1)
                .Select(line => line.Split(',', 4))
                .Select(c => (double.Parse(c[0]), double.Parse(c[2]))),
        ];
        return
        [
            .. rows.Zip(rows.Skip(1))
                .Where(pair => pair.Second.Phase < pair.First.Phase)
                .Select(pair => pair.Second.Seconds),
        ];
    }
}
