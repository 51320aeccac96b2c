using System.Text;
using System.Text.Json.Nodes;
using EmgHil.Harness.Procedures.BusScripts;
using EmgHil.HilRunner.Commands;
using EmgHil.IntegrationTests.HilRunner;
using EmgHil.IntegrationTests.HilRunner.Learning;
using EmgHil.Recordings;

namespace EmgHil.PropertyTests.Fuzzing;

/// <summary>Gives damaged files to the commands that read them. Each must work, or refuse with a message that names the file.</summary>
public sealed class FileFuzzTests
{
    private const string Scenario = """
        signal: { bench: { for: 1s, waves: [sine 100Hz 1mV] } }
        chip: { rate: 250 }
        pipeline: { features: [MAV, ZC], step: 200ms }

        """;

    [Test]
    public void Recordings()
    {
        using var seeds = new ScratchFolder();
        foreach (string ending in (string[])["csv", "edf", "bdf", "xlsx"])
        {
            using var writer = RecordingWriter.Create(seeds.PathOf($"ours.{ending}"), ["ta", "pl"], 200);
            writer.Write([.. Enumerable.Range(0, 120).Select(i => 100 * Math.Sin(i * i))]);
            writer.Annotate(new RecordingEvent(0.1, 0.05, "lead-off 1P"));
            writer.Complete();
        }

        string[] files =
        [
            .. Directory
                .GetFiles(seeds.Root, "ours.*")
                .Where(file => !file.Contains(".events"))
                .Concat(Seeds.Files("*.txt"))
                .Order(StringComparer.Ordinal),
        ];
        Fuzzer.Run(quickCases: 200, (mutator, folder) =>
        {
            string seed = mutator.Pick(files),
                path = folder.PathOf(Path.GetFileName(seed));
            bool isInner = seed.EndsWith(".xlsx", StringComparison.Ordinal) && !mutator.OneIn(5),
                hasEvents = File.Exists(seed + ".events.csv") && mutator.OneIn(3);
            File.WriteAllBytes(
                path,
                isInner || hasEvents ? File.ReadAllBytes(seed) : mutator.Damage(File.ReadAllBytes(seed))
            );
            if (hasEvents)
            {
                File.WriteAllBytes(path + ".events.csv", mutator.Damage(File.ReadAllBytes(seed + ".events.csv")));
            }
            else if (isInner)
            {
                mutator.DamageZip(path);
            }

            string[] command = mutator.Pick<string[]>([
                ["info", "--json"],
                ["convert", "--out", folder.PathOf($"out.{mutator.Pick(["csv", "edf"])}")],
                ["features", "--window", "50ms"],
            ]);
            Expect(folder, [.. command, path, .. mutator.OneIn(2) ? ["--rate", "500"] : Array.Empty<string>()]);
        });
    }

    [Test]
    public void Published_formats([Values("mat", "npy", "npz", "c3d", "hea", "wav", "anc", "lvm")] string ending)
    {
        string[] files =
        [
            .. Directory
                .GetFiles(Repository.PathOf("tests/support/Recordings"), $"*.{ending}")
                .Order(StringComparer.Ordinal),
        ];
        Fuzzer.Run(quickCases: 30, (mutator, folder) =>
        {
            string seed = mutator.Pick(files);
            string path = folder.PathOf(Path.GetFileName(seed));
            File.WriteAllBytes(path, mutator.Damage(File.ReadAllBytes(seed)));
            if (ending == "hea")
            {
                File.Copy(Path.ChangeExtension(seed, "dat"), Path.ChangeExtension(path, "dat"));
            }

            string[] flags = mutator.Pick<string[]>([
                [],
                ["--rate", "2000"],
                ["--rate", "2000", "--allow-gaps"],
            ]);
            Expect(folder, [mutator.Pick(["info", "info", "evaluate"]), path, .. flags]);
        });
    }

    [Test]
    public void Manifests()
    {
        using var seeds = new ScratchFolder();
        byte[] manifest = File.ReadAllBytes(ToyRecordings.Write(seeds, trials: 2, rateHz: 100));
        Fuzzer.Run(quickCases: 50, (mutator, folder) =>
        {
            Array.ForEach(Directory.GetFiles(seeds.Root), file =>
                File.Copy(file, folder.PathOf(Path.GetFileName(file)))
            );
            File.WriteAllBytes(folder.PathOf("manifest.csv"), mutator.Damage(manifest));
            Expect(folder, "evaluate", folder.PathOf("manifest.csv"), "--features", "MAV", "--band", "none");
        });
    }

    [Test]
    public void Models()
    {
        using var seeds = new ScratchFolder();
        string manifest = ToyRecordings.Write(seeds, trials: 2, rateHz: 100);
        string[] models =
        [
            .. "lda qda svm knn tree random-tree mlp"
                .Split(' ')
                .Select(classifier =>
                {
                    Succeed(
                        "train",
                        manifest,
                        "--classifier",
                        classifier,
                        "--features",
                        "MAV,WL",
                        "--step",
                        "500ms",
                        "--envelope",
                        "rms:50ms",
                        "--out",
                        seeds.PathOf("model.json")
                    );
                    JsonObject model = JsonNode.Parse(File.ReadAllText(seeds.PathOf("model.json")))!.AsObject();

                    // Or that alone would refuse nearly all.
                    model.Remove("checksum");
                    return model.ToJsonString();
                }),
        ];
        Fuzzer.Run(quickCases: 150, (mutator, folder) =>
        {
            File.WriteAllBytes(folder.PathOf("model.json"), mutator.DamageJson(mutator.Pick(models)));
            File.Copy(seeds.PathOf("0_1.csv"), folder.PathOf("trial.csv"));
            Expect(folder, "classify", folder.PathOf("trial.csv"), "--model", folder.PathOf("model.json"));
        });
    }

    [Test]
    public void Results()
    {
        using var seeds = new ScratchFolder();
        Tool.Run(
            "run",
            seeds.Write("a.yaml", Scenario + "expect: { rms: { max: 1uV } }"),
            "--shard",
            "1/1",
            "--out",
            seeds.Root
        );
        (string result, string figures) = (
            File.ReadAllText(seeds.PathOf("result.json")),
            File.ReadAllText(seeds.PathOf("figures.json"))
        );
        Fuzzer.Run(quickCases: 30, (mutator, folder) =>
        {
            bool damagesFigures = mutator.OneIn(2);
            File.WriteAllBytes(
                folder.PathOf("result.json"),
                damagesFigures ? Encoding.UTF8.GetBytes(result) : mutator.DamageJson(result)
            );
            File.WriteAllBytes(
                folder.PathOf("figures.json"),
                damagesFigures ? mutator.DamageJson(figures) : Encoding.UTF8.GetBytes(figures)
            );
            Expect(folder, "merge", folder.Root, "--out", folder.PathOf("merged"));
            Expect(folder, "compare", folder.Root, seeds.Root, $"--json={mutator.OneIn(2)}");
        });
    }

    [Test]
    public void Goldens()
    {
        using var seeds = new ScratchFolder();
        Succeed("run", seeds.Write("a.yaml", Scenario + "golden: a.csv"), "--approve", "--out", seeds.PathOf("out"));
        Fuzzer.Run(quickCases: 10, (mutator, folder) =>
        {
            File.WriteAllBytes(folder.PathOf("a.csv"), mutator.Damage(File.ReadAllBytes(seeds.PathOf("a.csv"))));
            Expect(folder, "run", folder.Write("a.yaml", Scenario + "golden: a.csv"), "--out", folder.PathOf("out"));
        });
    }

    [Test]
    public void Wire_logs() => Fuzzer.Run(quickCases: 50, (mutator, folder) =>
        {
            byte[] log = File.ReadAllBytes(Repository.PathOf("tests/integration/HilRunner/Recorder/version-1.wire"));
            (int start, int end) = (Array.IndexOf(log, (byte)'{'), log.AsSpan().IndexOf("}\n"u8) + 1);
            File.WriteAllBytes(
                folder.PathOf("log.wire"),
                mutator.OneIn(2)
                    ? mutator.Damage(log)
                    : [.. log[..start], .. mutator.DamageJson(Encoding.UTF8.GetString(log[start..end])), .. log[end..]]
            );
            Expect(
                folder,
                "record",
                "--replay",
                folder.PathOf("log.wire"),
                "--out",
                folder.PathOf($"out.{mutator.Pick(["csv", "bdf"])}")
            );
        });

    [Test]
    public void Bus_scripts() => Fuzzer.Run(quickCases: 100, (mutator, folder) =>
        {
            string path = folder.PathOf("script.spi");
            File.WriteAllBytes(path, mutator.Damage(File.ReadAllBytes(Seeds.Files("*.spi").Single())));
            if (!IsLong(path))
            {
                Expect(
                    folder,
                    "spi",
                    path,
                    "--chips",
                    "2",
                    $"--strict={mutator.OneIn(2)}",
                    $"--cascade={mutator.OneIn(2)}",
                    "--log",
                    "--vcd",
                    folder.PathOf("bus.vcd")
                );
            }
        });

    /// <summary>Fails unless the command ends in one of its stated ways. An exception that the tool does not explain passes through.</summary>
    internal static void Expect(ScratchFolder folder, params string[] arguments)
    {
        Outcome outcome = Tool.Run(arguments);
        string said = outcome.Errors + outcome.Output;
        if (
            outcome.ExitCode is < ExitCode.Passed or > ExitCode.BoardUnreachable
            || said.Contains("   at EmgHil.", StringComparison.Ordinal)
            || (
                outcome.ExitCode == ExitCode.BadInput
                && !said.Contains(folder.Root, StringComparison.Ordinal)
                && !said.Contains(" --", StringComparison.Ordinal)
            )
        )
        {
            throw new InvalidOperationException(
                $"emghil {string.Join(' ', arguments)} ended with {outcome.ExitCode}, and named no file or flag to mend: {said}"
            );
        }
    }

    private static void Succeed(params string[] arguments) =>
        Assert.That(Tool.Run(arguments) is { ExitCode: not 0 } failed ? failed.Errors : null, Is.Null);

    // A valid script may take minutes.
    private static bool IsLong(string script)
    {
        try
        {
            return BusScript.Parse(TextFile.Read(script), script, 2, 8).Seconds > 20;
        }
        catch (Exception error) when (ExitCode.Of(error) is not null)
        {
            return false;
        }
    }
}
