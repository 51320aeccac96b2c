using System.CommandLine;
using System.Text.Json;
using EmgHil.Harness.Scenarios.Reference;
using EmgHil.HilRunner.Commands;
using NJsonSchema;
using YamlDotNet.Serialization;

namespace EmgHil.IntegrationTests.HilRunner.Manual;

public sealed class ReferenceTests
{
    private const string Signal = "signal: { synth: { muscles: [soleus], activity: walk 1s } }\n";

    private static readonly JsonSchema Schema = JsonSchema.FromJsonAsync(Tool.Run("schema").Output).Result;

    private static IEnumerable<string> CommandNames => Cli.Commands().Select(command => command.Name);

    [Test]
    public void The_scenario_reference_is_up_to_date()
    {
        static string Table(string title, string column, Topic topic) =>
            $"## {title}\n\n| {column} | meaning |\n|---|---|\n"
            + string.Concat(
                topic
                    .Entries()
                    .Select(entry => $"| `{entry.Name}` | {entry.About.Replace("|", "\\|").Replace("<", "&lt;")} |\n")
            );

        GeneratedPage.Check(
            "docs/scenario-reference.md",
            string.Join(
                '\n',
                Table("Keys", "key", Topic.Keys),
                Table("Faults", "key", Topic.Faults),
                Table("Measurements", "name", Topic.Measurements)
            )
        );
    }

    [Test]
    public void The_schema_accepts_the_shipped_scenarios()
    {
        string[] files =
        [
            .. Directory.GetFiles(Repository.PathOf("scenarios"), "*.yaml"),
            Repository.PathOf("src/HilRunner/Starter/Templates/virtual-board.yaml"),
        ];

        Assert.That(files, Has.Length.AtLeast(12));
        Assert.That(files.Where(file => !SchemaAccepts(File.ReadAllText(file))), Is.Empty);
    }

    [TestCase(
        "chip: { gain: 6 }\nboard: virtual\npipeline: locomotion\nexpect: { rms.soleus: { min: 1uV }, lost_frames: 0 }",
        true
    )]
    [TestCase("chip: { gian: 6 }", false)]
    [TestCase("pipeline: locomotoin", false)]
    [TestCase("expect: { lost_frams: 0 }", false)]
    [TestCase("expect: { frames.soleus: 0 }", false)]
    [TestCase("faults: [{ drop_bytes: 0 }]", false)]
    [TestCase("faults: [{ spi_stuck: miso }]", false)]
    [TestCase("generator: { sound_card: 1V }", false)]
    public void The_schema_and_the_tool_agree(string keys, bool isValid)
    {
        using var scratch = new ScratchFolder();
        Outcome run = Tool.Run("run", scratch.Write("s.yaml", Signal + keys), "--out", scratch.Root);

        Assert.That((SchemaAccepts(Signal + keys), run.ExitCode), Is.EqualTo((isValid, isValid ? 0 : 2)), run.Errors);
    }

    [TestCase("features", "SAMPEN")]
    [TestCase("muscles", "tibialis-anterior")]
    [TestCase("activities", "stairs-up")]
    [TestCase("faults", "drop_bytes")]
    [TestCase("rules", "torn-frame")]
    [TestCase("measurements", "lead_off_delay")]
    [TestCase("keys", "signal.synth.muscles")]
    public void List_shows_a_topic_alone_and_among_all(string topic, string name)
    {
        Assert.That(
            Tool.Run("list", topic).Output,
            Does.Match($"(?m)^{name} +\\S").And.Not.Contain("hand-prosthesis  ")
        );
        Assert.That(Tool.Run("list").Output, Does.Match($"(?ms)^{topic}:.*^  {name} "));
    }

    [Test]
    public void A_mistyped_topic_gets_its_spelling() =>
        Assert.That(Tool.Run("list", "mucsles").Errors, Does.Contain("Did you mean 'muscles'?"));

    [TestCaseSource(nameof(CommandNames))]
    public void A_commands_help_ends_with_an_example_that_it_accepts(string name)
    {
        CliCommand command = Cli.Commands().Single(command => command.Name == name);

        Assert.That(Tool.Run(name, "--help").Output.TrimEnd(), Does.EndWith(command.Example));
        Assert.That(command.Example, Does.StartWith($"emghil {name}"));
        Assert.That(
            command.Parse(command.Example[$"emghil {name}".Length..]).Errors.Select(error => error.Message),
            Is.Empty
        );
        Assert.That(
            command
                .Options.Concat<Symbol>(command.Arguments)
                .Where(symbol => string.IsNullOrEmpty(symbol.Description))
                .Select(symbol => symbol.Name),
            Is.Empty
        );
        Assert.That(
            command
                .Options.Where(flag => flag.ValueType != typeof(bool) && flag.HelpName is null)
                .Select(flag => flag.Name),
            Is.Empty
        );
    }

    private static bool SchemaAccepts(string yaml)
    {
        object? tree = new DeserializerBuilder()
            .WithAttemptingUnquotedStringTypeDeserialization()
            .Build()
            .Deserialize(new StringReader(yaml));
        return Schema.Validate(JsonSerializer.Serialize(tree)).Count == 0;
    }
}
