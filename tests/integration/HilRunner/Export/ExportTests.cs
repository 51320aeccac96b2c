using System.Diagnostics;
using System.Text.RegularExpressions;
using EmgHil.IntegrationTests.HilRunner.Learning;

namespace EmgHil.IntegrationTests.HilRunner.Export;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class ExportTests : IDisposable
{
    private static readonly string[] Strict =
    [
        .. "-std=c99 -pedantic -Wall -Wextra -Wconversion -Wdouble-promotion -Wshadow -Wvla -Werror".Split(' '),
    ];

    private readonly ScratchFolder _folder = new();

    private string Model => _folder.PathOf("model.json");

    public void Dispose() => _folder.Dispose();

    // The labels are thirds of one real treadmill walk. Nothing tells them apart well, so many windows lie near a boundary.
    [TestCase("--classifier lda --notch 50 --vote 5")]
    [TestCase("--classifier qda --features HuF,AR(2),FMN --normalise window")]
    [TestCase("--classifier svm --features TD --envelope rms:5ms")]
    [TestCase("--classifier tree --features FITD,H3,MDF --band none")]
    [TestCase("--classifier forest --features DuF --onset-level 30uV --rectify")]
    [TestCase("--classifier mlp --features FD,MAV --envelope low-pass:100Hz --normalise reference --reference 200uV")]
    public void The_C_passes_its_vectors_and_agrees_with_classify_on_a_real_recording(string flags)
    {
        string[][] rows =
        [
            .. File.ReadLines(Repository.PathOf("data/gait/walking/treadmill.csv"))
                .Skip(1)
                .Select(line => line.Split(',')),
        ];
        string Table(IEnumerable<string[]> part) =>
            "time_s,a_uV,b_uV,c_uV\n" + string.Concat(part.Select(row => $"{row[0]},{row[3]},{row[9]},{row[11]}\n"));
        string manifest = "file,subject,label,trial\n";
        foreach ((int third, string[][] part) in rows[..5400].Chunk(1800).Index())
        {
            manifest += $"{_folder.Write($"{third}.csv", Table(part))},s,part{third},1\n";
        }

        string whole = _folder.Write("whole.csv", Table(rows));
        Succeed([
            "train",
            _folder.Write("manifest.csv", manifest),
            "--out",
            Model,
            "--step",
            "10ms",
            .. flags.Split(' '),
        ]);
        Outcome exported = Succeed("export", Model, "--out", _folder.Root);
        string check = Build(_folder.PathOf("test/check.c"));

        Outcome vectors = ExternalProgram.Run(check);
        string[] theirs = Labels(ExternalProgram.Run("sh", "-c", "\"$0\" - < \"$1\"", check, whole).Output);
        string[] ours = Labels(Succeed("classify", whole, "--model", Model).Output);

        Assert.That(vectors.ExitCode, Is.Zero, vectors.Output);
        Assert.That(exported.Output, Does.Contain($"RAM: {Regex.Match(vectors.Output, @"(\d+) bytes").Value}"));
        Assert.That(ours.Distinct().Count(), Is.GreaterThan(2));
        Assert.That(theirs, Has.Length.EqualTo(ours.Length));
        Assert.That(theirs.Zip(ours).Count(pair => pair.First == pair.Second), Is.AtLeast(0.995 * ours.Length));
    }

    [Test]
    public void Gaps_and_detached_electrodes_cost_the_same_windows_as_in_classify()
    {
        ExportToy(
            "--features",
            "MAV",
            "--band",
            "100-400",
            "--order",
            "2",
            "--window",
            "50ms",
            "--step",
            "10ms",
            "--vote",
            "3"
        );
        string[] lines = ToyRecordings.Recording(label: 0, seed: 7).Split('\n');
        string file = _folder.Write("faulty.csv", string.Join('\n', [.. lines[..501], .. lines[538..]]));
        _folder.Write("faulty.csv.events.csv", "start_s,duration_s,event\n1.2,0.1,clipped idle\n");
        string program = _folder.Write(
            "faults.c",
            """
            #include "emg_model.h"
            #include <stdio.h>
            static emg_model model;
            int main(void) {
                emg_model_init(&model);
                for (int sample = 0; sample < 2000; sample++) {
                    if (sample == 500) {
                        for (uint32_t ended = emg_model_skip(&model, 37); ended > 0; ended--) putchar('-');
                        sample += 37;
                    }
                    const float frame[] = {(float)(sample % 3), 0};
                    const bool off[] = {false, sample >= 1200 && sample < 1300};
                    const int label = emg_model_push(&model, frame, off);
                    if (label != EMG_MODEL_NO_WINDOW) putchar(label < 0 ? '-' : '+');
                }
            }

            """
        );

        string[] ours = Labels(Succeed("classify", file, "--model", Model, "--allow-gaps").Output);

        Assert.That(
            ExternalProgram.Run(Build(program)).Output,
            Is.EqualTo(string.Concat(ours.Select(label => label == "" ? '-' : '+'))).And.Match(@"^\++-+\++-+\++$")
        );
    }

    [TestCase("sum += fabsf(x[i]);", "sum += 1.01f * fabsf(x[i]);", "feature 0 is")]
    [TestCase("scores[i] > scores[best]", "scores[i] < scores[best]", "row 0: label")]
    public void The_vectors_find_a_model_that_is_built_wrongly(string right, string wrong, string complaint)
    {
        ExportToy("--features", "MAV");
        _folder.Write("emg_model.c", File.ReadAllText(_folder.PathOf("emg_model.c")).Replace(right, wrong));

        Outcome outcome = ExternalProgram.Run(Build(_folder.PathOf("test/check.c")));

        Assert.That(outcome.ExitCode, Is.EqualTo(1));
        Assert.That(outcome.Output, Does.Contain(complaint));
    }

    [Test]
    public void A_label_stays_text()
    {
        const string Label = "a\" */ ??/ %n \\ é7 手";
        string manifest = ToyRecordings.Write(_folder, trials: 1);
        File.WriteAllText(manifest, File.ReadAllText(manifest).Replace("flex", $"\"{Label.Replace("\"", "\"\"")}\""));
        Succeed("train", manifest, "--features", "MAV", "--out", Model);
        Succeed("export", Model, "--out", _folder.Root);
        var start = new ProcessStartInfo(
            "sh",
            ["-c", "\"$0\" - < \"$1\"", Build(_folder.PathOf("test/check.c")), _folder.PathOf("0_1.csv")]
        )
        {
            StandardOutputEncoding = System.Text.Encoding.UTF8,
        };

        Assert.That(Labels(ExternalProgram.Run(start).Output), Is.Not.Empty.And.All.EqualTo(Label));
    }

    [TestCase("--classifier knn --features MAV,SAMPEN,AMR(1)", "classifier knn", "not SAMPEN, AMR")]
    [TestCase("--features MAV --denoise --zero-phase", "denoise", "zero-phase")]
    public void What_has_no_C_form_is_refused_by_name(string flags, params string[] names)
    {
        Succeed(["train", ToyRecordings.Write(_folder, trials: 1), "--out", Model, .. flags.Split(' ')]);

        Outcome outcome = Tool.Run("export", Model, "--out", _folder.PathOf("c"));

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(names[0]).And.Contain(names[1]));
        Assert.That(_folder.PathOf("c"), Does.Not.Exist);
    }

    [Test]
    public void It_replaces_its_own_files_and_no_others()
    {
        ExportToy("--features", "MAV");
        Succeed("export", Model, "--out", _folder.Root);
        string mine = _folder.Write("test/check.c", "my own test");

        Assert.That(Tool.Run("export", Model, "--out", _folder.Root).ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(mine), Is.EqualTo("my own test"));
    }

    private static Outcome Succeed(params string[] arguments)
    {
        Outcome outcome = Tool.Run(arguments);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        return outcome;
    }

    private static string[] Labels(string csv) =>
        [.. csv.TrimEnd('\n').Split('\n').Skip(1).Select(line => line.Split(',', 2)[1])];

    private void ExportToy(params string[] flags)
    {
        Succeed(["train", ToyRecordings.Write(_folder, trials: 1), "--out", Model, .. flags]);
        Succeed("export", Model, "--out", _folder.Root);
    }

    private string Build(string main)
    {
        string program = _folder.PathOf("program");
        Outcome built = ExternalProgram.Run(
            ExternalProgram.Require("gcc", "g++"),
            [.. Strict, "-O1", _folder.PathOf("emg_model.c"), main, "-lm", "-o", program]
        );
        Assert.That(built.ExitCode, Is.Zero, built.Errors);
        return program;
    }
}
