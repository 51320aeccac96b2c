using System.Text.Json;
using EmgHil.Harness;
using EmgHil.IntegrationTests.HilRunner.Firmware;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

/// <summary>Boards that must not pass, boards that must not be blamed, and the words for each.</summary>
public class VerdictTests
{
    private const string Folder = "tests/integration/HilRunner/Runs/Verdicts";
    private const string Sines = "signal: { bench: { waves: [sine 30Hz 1mV, sine 47Hz 1mV], for: 1s } }\n";
    private const string Raw = "{ binary: [status, channels 8] }";
    private const string Synced = "{ binary: [sync A5 5A C3, status, channels 8] }";

    private static string Streamer => Repository.PathOf($"{Folder}/streamer");

    [TestCase("control", 0, "not seen: CPU time, RAM and the board's compiler")]
    [TestCase("volts-right", 0, "differences below 0.1 uV")]
    [TestCase("volts-junk", 1, "multiplied by -99.8")]
    [TestCase("dies-after-a-fault", 1, "FAIL silence_at_end")]
    [TestCase("never-recovers", 1, "never recovered from the chip_reset")]
    [TestCase("undecoded-stops", 1, "conversions were stopped")]
    [TestCase("undecoded-wrong-rate", 1, "states 8000 SPS, and the chip runs at 1000")]
    [TestCase("fault-never-strikes", 1, "drop_packets struck once and cost 400 frames")]
    [TestCase("class-never-judged", 1, "plantar-flexion had no decision")]
    [TestCase("bare-share", 0, "write 5%")]
    [TestCase("inputs-shorted", 0, "no channel reads its electrodes")]
    [TestCase("fault-overruns", 0, "PASS recovery_time")]
    [TestCase("reset-at-start", 0, "chip_reset struck once")]
    [TestCase("reset-one-channel", 0, "chip_reset struck once")]
    [TestCase("cyton-unplugged", 0, "unplug struck once")]
    [TestCase("clip16", 1, "16-bit clipping")]
    [TestCase("wrap16", 1, "16-bit wrap-around")]
    [TestCase("no-negatives", 1, "negative codes sent as 0")]
    [TestCase("dout-stuck", 1, "every byte from the chip is FFh")]
    [TestCase("fast-clock", 1, "its clock is 1 % fast")]
    [TestCase("slow-crystal", 1, "the first gap is at 25 s; the scenario injects drop_packets there")]
    [TestCase("fewer-channels", 2, "the protocol carries 1")]
    public void A_case_gets_its_verdict_and_its_cause(string name, int exitCode, string words)
    {
        if (File.ReadAllText(Repository.PathOf($"{Folder}/{name}.yaml")).Contains("streamer", StringComparison.Ordinal))
        {
            Sketches.RequireCompiler();
        }

        using var ran = Ran.Shipped($"{Folder}/{name}.yaml");

        Assert.That(ran.ExitCode, Is.EqualTo(exitCode), ran.Output + ran.Errors);
        Assert.That(ran.Output + ran.Errors, Does.Contain(words).And.Not.Contain("checksum"));
    }

    [TestCase("BINARY, FROZEN", Raw, "a frozen channel: the value of channel 2")]
    [TestCase("BINARY, LOST_BYTE", Raw, "a lost byte: byte 11")]
    [TestCase("BINARY, REVERSED_STATUS", Raw, "a reversed status word")]
    [TestCase("BINARY, SYNC, REVERSED_STATUS", Synced, "a reversed status word")]
    [TestCase("BINARY, REGAIN_AT=500", Raw, "wrong scale: the host takes a code of channel 1")]
    [TestCase("BINARY, HALT_AT=500", Raw, "FAIL lost_frames")]
    [TestCase("VOLTS_PER_CODE=2.39e-8", "{ text: [channels 8], scale: 1V }", "multiplied by 1.002")]
    [TestCase("VOLTS_PER_CODE=2.384186e-8, DECIMALS=2", "{ text: [channels 8], scale: 1V }", "sent too coarsely")]
    public void A_mistake_is_named_once(string defines, string protocol, string words)
    {
        using Ran ran = RunStreamer(defines, protocol);

        Assert.That(ran.ExitCode, Is.EqualTo(1), ran.Output + ran.Errors);
        Assert.That(ran.Output.Split(words), Has.Length.EqualTo(2), ran.Output);
        Assert.That(ran.Output, Does.Not.Contain("checksum"));
    }

    [Test]
    public void A_constant_that_is_rounded_within_the_tolerance_of_scale_passes()
    {
        using Ran ran = RunStreamer("VOLTS_PER_CODE=2.385e-8", "{ text: [channels 8], scale: 1V }");

        ran.AssertPassed();
    }

    [Test]
    public void A_checksum_is_advised_for_damage_on_the_link()
    {
        using Ran ran = RunStreamer("BINARY, SYNC", Synced, "faults: [{ rate: 20, flip_bytes: 1 }]");

        Assert.That(ran.Output, Does.Contain("damage on the link").And.Contain("Add a checksum"));
    }

    [TestCase("200ms", "where no fault explains that")]
    [TestCase("480ms", "more than drop_packets can explain")]
    public void A_fault_explains_only_its_own_loss(string at, string words)
    {
        using Ran ran = RunStreamer(
            "BINARY, PAUSE_AT=500",
            Raw,
            $"faults: [{{ at: {at}, drop_packets: 20 }}]\nexpect: {{ lost_frames: {{ max: 500 }} }}"
        );

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Contain("FAIL unexplained_frames").And.Contain(words));
    }

    [TestCase("unplug: 20s")]
    [TestCase("stall: 20s")]
    [TestCase("spi_stuck: dout-low")]
    public void A_fault_that_still_holds_excuses_the_silence_at_the_end(string fault)
    {
        using var ran = Ran.Scenario($"{Sines}faults: [{{ at: 700ms, {fault} }}]");

        ran.AssertPassed();
    }

    [Test]
    public void A_limit_on_recovery_is_broken_though_the_run_ends_first()
    {
        using var ran = Ran.Scenario(
            $"{Sines}faults: [{{ at: 100ms, drop_packets: 1 }}, {{ at: 950ms, chip_reset: 1 }}]\nexpect: {{ recovery_time: {{ max: 20ms }} }}"
        );

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran["recovery_time"], Is.GreaterThan(0.15), "the reference alone takes 150 ms");
    }

    [Test]
    public void A_fault_that_never_struck_is_said()
    {
        using var ran = Ran.Scenario($"{Sines}faults: [{{ rate: 0.0001, flip_bytes: 1 }}, {{ at: 100ms, pop: 1P }}]");
        JsonElement run = ran.Scenarios.Single();

        Assert.That(ran.Errors, Does.Contain("flip_bytes never struck"));
        Assert.That(
            run.GetProperty("faults").EnumerateArray().Select(fault => fault.GetProperty("struck").GetInt32()),
            Is.EqualTo(new[] { 0, 1 })
        );
        Assert.That(run.GetProperty("not_seen").ToString(), Does.Contain("flip_bytes"));
        Assert.That(ran.Text("report.html"), Does.Contain("Not seen: your firmware"));
    }

    [Test]
    public void Times_are_the_scenarios_when_the_clock_drifts()
    {
        RunResult result = Scenario
            .Parse($"{Sines}chip: {{ lead_off: dc }}\nfaults: [{{ clock_drift: -8% }}, {{ at: 900ms, lead_off: 1P }}]")
            .Run();

        Assert.That(result.Measurements["first_lead_off"], Is.EqualTo(0.9).Within(0.002));
        Assert.That(result.NotSeen, Has.Some.Contain("virtual board"));
    }

    [TestCase("BINARY", 0, "PASS: no rule broken")]
    [TestCase("NO_START", 1, "waits for a DRDY that never comes")]
    [TestCase("NEVER_READS", 1, "leaves the chip converting")]
    [TestCase("READS_UNTIL=6", 1, "it left the chip converting")]
    [TestCase("STOP_AFTER=5", 1, "conversions were stopped")]
    [TestCase("NO_START NEVER_READS", 0, "NO VERDICT")]
    public void The_firmware_command_judges_the_stream(string defines, int exitCode, string words)
    {
        Sketches.RequireCompiler();
        using var folder = new ScratchFolder();
        string[] flags = [.. defines.Split(' ').SelectMany(name => new[] { "--define", name })];
        Outcome run = Tool.Run(["firmware", Streamer, "--out", folder.Root, .. flags]);
        using var result = JsonDocument.Parse(File.ReadAllText(folder.PathOf("result.json")));

        Assert.That(run.ExitCode, Is.EqualTo(exitCode), run.Output + run.Errors);
        Assert.That(run.Output, Does.Contain(words));
        Assert.That(result.RootElement.GetProperty("passed").GetBoolean(), Is.EqualTo(defines == "BINARY"));
    }

    [TestCase("BINARY, SLOW=100", "allow: [missed-frame]", "FAIL read_share")]
    [TestCase("BINARY, CHSET=0", "", "the scenario states 12, and channel 1 has 6")]
    public void With_no_protocol_the_chips_side_is_judged(string defines, string more, string words)
    {
        using Ran ran = RunStreamer(defines, "none", more);

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Contain(words));
    }

    [TestCase("expect: { invalid_windows: 0 }\npipeline: { window: 2s }", "", 1, "no window")]
    [TestCase("version: 2\nexpect: { amplitude_error: { max: 5 } }", "", 2, "write 5%")]
    [TestCase("version: 2\ngolden: { file: g.csv, relative: 2 }", "", 2, "")]
    [TestCase("", "--shard 2/2", 2, "would run nothing")]
    [TestCase("", "--approve", 2, "nothing to approve")]
    [TestCase("sweep: { chip: [{ rate: 500 }, { rate: 1000 }] }", "--with chip.gain=6", 2, "would undo chip.gain")]
    public void A_check_over_nothing_does_not_pass(string more, string flags, int exitCode, string words)
    {
        using var ran = Ran.Scenario(Sines + more, flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.That(ran.ExitCode, Is.EqualTo(exitCode), ran.Output + ran.Errors);
        Assert.That(ran.Output + ran.Errors, Does.Contain(words));
    }

    [TestCase("Seed: [1, 2, 3]", "--seed", "7")]
    [TestCase("seed: [1, 2, 3]", "--with", "SEED=7")]
    [TestCase("Chip.Lead-Off: [dc, ac]", "--with", "chip.lead_off=off")]
    [TestCase("chip.gain: [1, 2]", "--with", "chip={gain: 6}")]
    [TestCase("board.protocol.name: [native, cyton]", "--with", "board.protocol=native")]
    public void The_command_line_wins_over_a_sweep(string sweep, string flag, string value)
    {
        using var ran = Ran.Scenario($"{Sines}sweep: {{ {sweep} }}", flag, value);

        ran.AssertPassed();
        Assert.That(ran.Scenarios, Has.Length.EqualTo(1));
    }

    [TestCase("", "--strict")]
    [TestCase("", "--with chip.gain=6")]
    [TestCase("", "--allow cs-hold")]
    [TestCase("expect: { frames: 2000 }", "")]
    public void Shards_of_different_scenarios_or_flags_are_not_merged(string edit, string flags)
    {
        using var folder = new ScratchFolder();
        Tool.Run(
            "run",
            folder.Write("case.yaml", Sines),
            "--seeds",
            "1..2",
            "--shard",
            "1/2",
            "--out",
            folder.PathOf("1")
        );
        string[] more = flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Tool.Run([
            "run",
            folder.Write("case.yaml", Sines + edit),
            "--seeds",
            "1..2",
            "--shard",
            "2/2",
            "--out",
            folder.PathOf("2"),
            .. more,
        ]);

        Outcome merged = Tool.Run("merge", folder.PathOf("1"), folder.PathOf("2"), "--out", folder.PathOf("all"));

        Assert.That(merged.ExitCode, Is.EqualTo(2));
        Assert.That(merged.Errors, Does.Contain("another suite"));
    }

    [TestCase("selftest")]
    [TestCase("conform")]
    public void Frames_missed_at_the_boards_own_rate_break_the_rule(string command)
    {
        Sketches.RequireCompiler();
        using var folder = new ScratchFolder();
        string scenario = folder.Write("case.yaml", StreamerScenario("BINARY, SLOW=2", Raw, ""));

        Outcome run = Tool.Run(command, scenario, "--out", folder.PathOf("out"));

        Assert.That(run.ExitCode, Is.EqualTo(1), run.Output + run.Errors);
        Assert.That(run.Errors, Does.Contain("missed-frame"));
    }

    private static string StreamerScenario(string defines, string protocol, string more) =>
        $"{Sines}chip: {{ rate: 1000, gain: 12 }}\nboard: {{ firmware: '{Streamer}', defines: [{defines}], protocol: {protocol} }}\n{more}";

    private static Ran RunStreamer(string defines, string protocol, string more = "")
    {
        Sketches.RequireCompiler();
        return Ran.Scenario(StreamerScenario(defines, protocol, more));
    }
}
