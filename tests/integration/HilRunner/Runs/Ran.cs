using System.Text.Json;
using System.Xml.Linq;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

/// <summary>A finished `emghil run` in a scratch folder, read back from its files as a user's script would.</summary>
internal sealed class Ran : IDisposable
{
    public const string ShortWalk = "signal:\n  synth: { muscles: [tibialis-anterior, soleus], activity: [walk 3s] }\n";

    private readonly ScratchFolder _folder = new();

    private Ran(Func<ScratchFolder, string> scenario, string[] flags) =>
        (ExitCode, Output, Errors) = Tool.Run(["run", scenario(_folder), "--out", _folder.PathOf("out"), .. flags]);

    public int ExitCode { get; }

    public string Output { get; }

    public string Errors { get; }

    public JsonElement[] Scenarios =>
        [.. JsonDocument.Parse(Text("result.json")).RootElement.GetProperty("scenarios").EnumerateArray()];

    public XDocument JUnit => XDocument.Parse(Text("junit.xml"));

    public double this[string measurement] =>
        Scenarios.Single().GetProperty("measurements").GetProperty(measurement).GetDouble();

    public static Ran Scenario(string yaml, params string[] flags) =>
        new(folder => folder.Write("case.yaml", yaml), flags);

    public static Ran Shipped(string path, params string[] flags) => new(_ => Repository.PathOf(path), flags);

    public string PathOf(string output) => _folder.PathOf($"out/{output}");

    public string Text(string output) => File.ReadAllText(PathOf(output));

    public void AssertPassed() => Assert.That(ExitCode, Is.Zero, Output + Errors);

    public void Dispose() => _folder.Dispose();
}
