using System.Text.Json;
using EmgHil.Recordings;

namespace EmgHil.IntegrationTests.HilRunner.Files;

public class InfoAndConvertTests
{
    [TestCase("openbci_gui.txt", 8, 250, "uV", 1000, 61379.36)]
    [TestCase("brainflow_ganglion.csv", 4, 200, "uV", 1000, 2647.490138)]
    [TestCase("delsys_trigno.csv", 2, 1259.259, "V", 2519, 0)]
    [TestCase("opensignals.txt", 2, 1000, "counts", 3000, 32936)]
    [TestCase("biometrics_datalog.txt", 4, 1000, "mV", 7300, -0.0008)]
    [TestCase("vicon_nexus.csv", 38, 2000, "V", 1000, -0.0220516)]
    [TestCase("arduino_chords.csv", 6, 500, "counts", 2000, 8102)]
    [TestCase("biosppy.txt", 1, 1000, "counts", 3000, 2055)]
    [TestCase("opensignals.edf", 1, 1000, "mV", 60000, -0.224805)]
    [TestCase("generator.bdf", 5, 1000, "uV", 30000, 31.4106)]
    [TestCase("status_channel.bdf", 3, 500, "uV", 5000, 9081.9486)]
    public void Real_exports_need_no_flags(
        string name,
        int channels,
        double rateHz,
        string unit,
        int samples,
        double first
    )
    {
        Outcome outcome = Tool.Run("info", Repository.OptionalData($"exports/{name}"), "--json");
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Errors);
        JsonElement info = JsonElement.Parse(outcome.Output);
        Assert.That(
            (
                info.GetProperty("channels").GetArrayLength(),
                info.GetProperty("rate").GetDouble(),
                info.GetProperty("unit").GetString(),
                info.GetProperty("samples").GetInt32()
            ),
            Is.EqualTo((channels, rateHz, unit, samples))
        );
        Assert.That(info.GetProperty("first").GetDouble(), Is.EqualTo(first).Within(0.001).Percent);
    }

    [TestCase("a.edf", false, 0.02)]
    [TestCase("a.bdf", false, 0.001)]
    [TestCase("a.bdf", true, 0.001)]
    public void BioSig_reads_what_we_write(string name, bool live, double toleranceMicrovolts)
    {
        string biosig = ExternalProgram.Require("save2gdf", "biosig-tools");
        using var folder = new ScratchFolder();
        double[] values =
        [
            .. Enumerable.Range(0, 2 * 3000).Select(i => i % 2 == 0 ? 800 * Math.Sin(i * 0.01) : 25.5 - (i % 97)),
        ];
        using (
            var writer = RecordingWriter.Create(
                folder.PathOf(name),
                ["TA", "PL"],
                2000,
                new() { CrashSafe = live, FullScale = live ? [1000] : null }
            )
        )
        {
            writer.Annotate(new RecordingEvent(0.5, 0.25, "lead-off 2P"));
            writer.Write(values);
            writer.Complete();
        }

        string header = ExternalProgram.Run(biosig, "-JSON", folder.PathOf(name)).Output;
        Assert.That(
            header,
            Does.Match(@"""Samplingrate""\s*: 2000\.0")
                .And.Match(@"""Label""\s*: ""PL""")
                .And.Match(@"""PhysicalUnit""\s*: ""uV""")
                .And.Contain("lead-off 2P")
        );
        ExternalProgram.Run(biosig, "-CSV", folder.PathOf(name), folder.PathOf("theirs.csv"));
        IEnumerable<double> theirs = File.ReadLines(folder.PathOf("theirs.csv"))
            .Skip(1)
            .SelectMany(line => line.Split(',').Take(2))
            .Select(double.Parse);
        Assert.That(theirs.ToArray(), Is.EqualTo(values).Within(toleranceMicrovolts));
    }

    [Test]
    public void Convert_gives_microvolts_and_says_what_it_leaves()
    {
        using var folder = new ScratchFolder();
        string input = folder.Write("in.txt", "Time (ms);TA (mV);Marker\n0;0,0007;0\n2;-1,5;1\n4;0;0\n");
        Outcome outcome = Tool.Run("convert", input, "--out", folder.PathOf("out.csv"));
        Assert.That(outcome.Errors, Does.Contain("did not copy 'Marker'"));
        Assert.That(
            File.ReadAllText(folder.PathOf("out.csv")),
            Is.EqualTo("time_s,TA_uV\n0.000000,0.7\n0.002000,-1500\n0.004000,0\n")
        );
        Assert.That(
            Tool.Run("info", input, "--json").Output.Trim(),
            Is.EqualTo("""{"channels":["TA"],"rate":500,"samples":3,"unit":"mV","first":0.0007}""")
        );
        Assert.That(
            Tool.Run("convert", input, "--out", input),
            Has.Property("ExitCode").EqualTo(2).And.Property("Errors").Contains("also an input")
        );
    }

    [Test]
    public void Mixed_rates_must_be_chosen_among()
    {
        using var folder = new ScratchFolder();
        string input = folder.Write("in.csv", "X[s],a_uV,X[s],b_uV\n0,1,0,5\n0.001,2,0.002,6\n0.002,3,,\n");
        Assert.That(
            Tool.Run("convert", input, "--out", folder.PathOf("out.csv")).Errors,
            Does.Contain("'a' at 1000 Hz; 'b' at 500 Hz").And.Contain("--channels")
        );
        Assert.That(
            Tool.Run("convert", input, "--out", folder.PathOf("out.csv"), "--channels", "b").Output,
            Does.Contain("1 x 2 samples at 500 Hz")
        );
    }
}
