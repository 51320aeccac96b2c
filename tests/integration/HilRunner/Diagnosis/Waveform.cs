using System.Text;

namespace EmgHil.IntegrationTests.HilRunner.Diagnosis;

/// <summary>The eight pins over time, which tests cut, resample and damage as an analyser or a board would. It shares no code with the readers.</summary>
internal sealed record Waveform(IReadOnlyList<(long TimePs, string Levels)> Steps, string[] Names)
{
    public long EndPs => Steps[^1].TimePs;

    /// <summary>Reads what <c>emghil spi --vcd</c> writes.</summary>
    public static Waveform Parse(string vcd)
    {
        string[] lines = vcd.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        long unitPs = 1000 * long.Parse(lines[0].Split(' ')[1]);
        string[] names =
        [
            .. lines
                .Where(line => line.StartsWith("$var", StringComparison.Ordinal))
                .Select(line => line.Split(' ')[4]),
        ];
        char[] levels = new char[names.Length];
        List<(long, string)> steps = [];
        long? timePs = null;
        foreach (string line in lines.Where(line => line[0] != '$').Append("#0"))
        {
            if (line[0] != '#')
            {
                levels[line[1] - 'A'] = line[0] == '1' ? '1' : '0';
                continue;
            }

            if (timePs is not null)
            {
                steps.Add((timePs.Value, new string(levels)));
            }

            timePs = long.Parse(line[1..]) * unitPs;
        }

        return new Waveform(steps, names);
    }

    public static Waveform OfScript(string script, params string[] flags)
    {
        using var folder = new ScratchFolder();
        Outcome played = Tool.Run([
            "spi",
            folder.Write("script.spi", script),
            "--vcd",
            folder.PathOf("trace.vcd"),
            .. flags,
        ]);
        Assert.That(played.ExitCode, Is.LessThan(2), played.Errors);
        return Parse(File.ReadAllText(folder.PathOf("trace.vcd")));
    }

    /// <summary>Each change is seen at the next sample, and one that is undone before then is lost.</summary>
    public Waveform Sampled(double hz) =>
        this with
        {
            Steps =
            [
                .. Steps
                    .GroupBy(step => Math.Ceiling((step.TimePs * hz / 1e12) - 1e-7))
                    .Select(sample => ((long)Math.Round(sample.Key * 1e12 / hz), sample.Last().Levels)),
            ],
        };

    public Waveform Between(long fromPs, long toPs = long.MaxValue) =>
        this with
        {
            Steps =
            [
                (0, Steps.Last(step => step.TimePs <= fromPs).Levels),
                .. Steps
                    .Where(step => step.TimePs > fromPs && step.TimePs <= toPs)
                    .Select(step => (step.TimePs - fromPs, step.Levels)),
            ],
        };

    public Waveform Only(params string[] pins) =>
        new(
            [
                .. Steps.Select(step =>
                    (step.TimePs, string.Concat(pins.Select(pin => step.Levels[Array.IndexOf(Names, pin)])))
                ),
            ],
            pins
        );

    public Waveform Unnamed() => this with { Names = [.. Names.Select((_, channel) => $"D{channel}")] };

    public Waveform Stuck(string pin, char level, long fromPs = 0) =>
        this with
        {
            Steps =
            [
                .. Steps.Select(step =>
                    (
                        step.TimePs,
                        string.Concat(
                            step.Levels.Select(
                                (old, channel) => Names[channel] == pin && step.TimePs >= fromPs ? level : old
                            )
                        )
                    )
                ),
            ],
        };

    public Waveform Stretched(double factor) =>
        this with
        {
            Steps = [.. Steps.Select(step => ((long)(step.TimePs * factor), step.Levels))],
        };

    /// <summary>With no word of the sample rate, and in a unit of picoseconds unless another is given.</summary>
    public string ToVcd(int unitPs = 1)
    {
        var text = new StringBuilder($"$timescale {unitPs} ps $end\n");
        text.AppendJoin("", Names.Select((name, channel) => $"$var wire 1 {(char)('!' + channel)} {name} $end\n"))
            .Append("$enddefinitions $end\n");
        string before = new('x', Names.Length);
        foreach ((long timePs, string levels) in Steps)
        {
            text.Append($"#{(timePs + (unitPs / 2)) / unitPs}");
            text.AppendJoin(
                    "",
                    levels.Select(
                        (level, channel) => level == before[channel] ? "" : $" {level}{(char)('!' + channel)}"
                    )
                )
                .Append('\n');
            before = levels;
        }

        return text.ToString();
    }

    public string ToTable(string header, Func<long, string> time, string separator = ",") =>
        string.Join(
            '\n',
            Steps
                .Select(step =>
                    string.Join(separator, step.Levels.Select(level => $"{level}").Prepend(time(step.TimePs)))
                )
                .Prepend(string.Join(separator, Names.Prepend(header)))
        ) + "\n";

    /// <summary>The raw samples, a byte each, as sigrok-cli takes them.</summary>
    public byte[] ToSamples(double hz)
    {
        byte[] samples = new byte[(long)(EndPs * hz / 1e12) + 2];
        long[] starts = [.. Steps.Select(step => (long)Math.Ceiling((step.TimePs * hz / 1e12) - 1e-7)), samples.Length];
        for (int step = 0; step < Steps.Count; step++)
        {
            samples
                .AsSpan((int)starts[step]..(int)starts[step + 1])
                .Fill((byte)Steps[step].Levels.Select((level, channel) => (level - '0') << channel).Sum());
        }

        return samples;
    }

    /// <summary>Each transfer's start and end, and its bytes with their starts, sampled where SCLK falls.</summary>
    public IEnumerable<(long FromPs, long ToPs, List<(long TimePs, int Sent, int Received)> Bytes)> Transfers()
    {
        bool High(int step, string pin) => Steps[step].Levels[Array.IndexOf(Names, pin)] == '1';
        List<(long, int, int)> bytes = [];
        long fromPs = 0,
            bytePs = 0;
        int bits = 0,
            sent = 0,
            received = 0;
        for (int step = 1; step < Steps.Count; step++)
        {
            fromPs = High(step - 1, "cs") ? Steps[step].TimePs : fromPs;
            bytePs = High(step, "sclk") && !High(step - 1, "sclk") && bits % 8 == 0 ? Steps[step].TimePs : bytePs;
            if (High(step - 1, "sclk") && !High(step, "sclk"))
            {
                sent = (sent << 1) | (High(step, "din") ? 1 : 0);
                received = (received << 1) | (High(step, "dout") ? 1 : 0);
                if (++bits % 8 == 0)
                {
                    bytes.Add((bytePs, sent & 0xFF, received & 0xFF));
                }
            }

            if (High(step, "cs") && !High(step - 1, "cs"))
            {
                yield return (fromPs, Steps[step].TimePs, bytes);
                bytes = [];
            }
        }
    }
}
