using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Recorder;
using EmgHil.HilRunner.Commands;
using EmgHil.IntegrationTests.HilRunner.Serving;
using EmgHil.Recordings;

namespace EmgHil.IntegrationTests.HilRunner.Recorder;

/// <summary>What goes into a recording, in virtual time or from a wire log.</summary>
public sealed class RecordTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    /// <summary>From serve: 0.2 s at 500 samples/s of an ideal chip with 500 uV on channel 1, and two packets dropped at 0.1 s.</summary>
    private static string StoredLog => Repository.PathOf("tests/integration/HilRunner/Recorder/version-1.wire");

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void Microvolts_gaps_and_loose_electrodes_are_in_their_places([Values("marks.csv", "marks.bdf")] string name)
    {
        Recorded file = Record(
            name,
            "native",
            "[{ at: 0.2s, for: 0.3s, lead_off: 2N }, { at: 0.55s, for: 0.05s, lead_off: 2N }, { at: 0.7501s, miss_drdy: 10 }]"
        );

        Assert.That(file.Names, Is.EqualTo((string[])["ch1", "ch2", "ch5"]));
        Assert.That(
            file.FirstChannel,
            Is.EqualTo(Enumerable.Range(0, 2000).Select(sample => sample is > 1500 and <= 1510 ? double.NaN : 500))
                .Within(0.03)
        );
        RecordingEvent[] leads = [.. file.Events.Where(mark => mark.Text.StartsWith("lead", StringComparison.Ordinal))];
        Assert.That(leads.Select(mark => mark.Text), Is.EqualTo((string[])["lead-off ch2 N", "lead-on ch2 N"]));
        Assert.That(leads.Select(mark => mark.StartSeconds), Is.EqualTo((double[])[0.2, 0.6]).Within(0.002));
    }

    [Test]
    public void After_a_chip_reset_the_restart_is_marked_and_the_rest_follows()
    {
        Recorded file = Record("reset.csv", "native", "[{ at: 0.2s, chip_reset: 1 }]");

        Assert.That(file.Events.Single().Text, Is.EqualTo("restart"));
        Assert.That(file.FirstChannel[410..700], Is.All.NaN);
        Assert.That(file.FirstChannel[1500..2000], Is.All.EqualTo(500).Within(0.03));
    }

    [Test]
    public void A_loss_too_long_for_the_counter_is_marked()
    {
        Recorded file = Record("cyton.csv", "cyton", "[{ at: 0.2s, unplug: 600ms }]");

        Assert.That(
            file.Events.Single(),
            Has.Property(nameof(RecordingEvent.Text))
                .StartsWith("silence of 0.60")
                .And.Property(nameof(RecordingEvent.StartSeconds))
                .EqualTo(0.2)
                .Within(0.002)
        );
    }

    [Test]
    public void A_Cyton_that_streams_at_a_quarter_of_its_rate_fails_the_recording()
    {
        using var bench = new EndlessBench("signal: { bench: { waves: [dc 0], for: 9s } }\nboard: { protocol: cyton }");
        string log = _scratch.PathOf("slow.wire");
        using (var writer = new WireLogWriter(log, new WriteOptions()))
        using (var wire = new LiveWire(bench, bench.Clock, writer))
        {
            bench.Rig.Began += _ => bench.Rig.Simulation.Schedule(0, () => bench.Rig.Bus.SetClock(2.048e6 / 4));
            var request = new RecordingRequest(
                new() { SampleRateHz = 1000, Gain = 12 },
                new(),
                null,
                null,
                1,
                Seconds: 1
            );
            new RecordingSession(
                wire,
                new() { Name = "cyton" },
                _scratch.PathOf("slow.csv"),
                new WriteOptions(),
                NoFeedback.Instance
            ).Record(request, writer, default);
        }

        Outcome replay = Tool.Run("record", "--replay", log, "--out", _scratch.PathOf("again.csv"));

        Assert.That(replay.ExitCode, Is.EqualTo(1));
        Assert.That(
            replay.Errors,
            Does.Match(@"set to 1000 SPS, and its frames arrive at 250(\.\d)? a second.*gain 24")
        );
        Assert.That(Recorded.From(_scratch.PathOf("slow.csv")).Events.Single().Text, Does.StartWith("wrong rate"));
    }

    [Test]
    public void A_stored_wire_log_of_version_1_still_replays()
    {
        Outcome replay = Tool.Run("record", "--replay", StoredLog, "--out", _scratch.PathOf("stored.csv"));

        Assert.That((replay.ExitCode, replay.Errors), Is.EqualTo((0, "")));
        double[] microvolts = Recorded.From(_scratch.PathOf("stored.csv")).FirstChannel;
        Assert.That(microvolts.Where(double.IsFinite), Is.EqualTo(Enumerable.Repeat(500, 98)).Within(0.03));
        Assert.That(microvolts[50..52], Is.All.NaN);
    }

    [Test]
    public void A_wire_log_that_is_cut_or_damaged_anywhere_is_read_or_refused()
    {
        byte[] log = File.ReadAllBytes(StoredLog);
        HashSet<int> exitCodes = [];
        for (int at = 0; at < log.Length; at += 97)
        {
            foreach (byte[] spoilt in (byte[][])[log[..at], [.. log[..at], (byte)~log[at], .. log[(at + 1)..]]])
            {
                File.WriteAllBytes(_scratch.PathOf("spoilt.wire"), spoilt);
                exitCodes.Add(
                    Tool.Run(
                        "record",
                        "--replay",
                        _scratch.PathOf("spoilt.wire"),
                        "--out",
                        _scratch.PathOf("spoilt.csv"),
                        "--overwrite"
                    ).ExitCode
                );
            }
        }

        Assert.That(exitCodes, Is.EquivalentTo((int[])[ExitCode.Passed, ExitCode.BadInput]));
    }

    [Test]
    public void A_wire_log_of_a_later_version_is_refused() =>
        Assert.That(
            Tool.Run(
                "record",
                "--replay",
                _scratch.Write("later.wire", "emghil wire log 2\n"),
                "--out",
                _scratch.PathOf("later.csv")
            ).Errors,
            Does.Contain("version 2").And.Contain("Update emghil")
        );

    [Test]
    public void Nothing_is_replaced_unless_asked([Values("kept.csv", "kept.csv.events.csv", "kept.wire")] string name)
    {
        using var scratch = new ScratchFolder();
        string kept = scratch.Write(name, "precious");
        string[] command =
        [
            "record",
            "--port",
            scratch.PathOf("no-port"),
            "--out",
            scratch.PathOf("kept.csv"),
            "--raw",
            scratch.PathOf("kept.wire"),
        ];

        Outcome refused = Tool.Run(command),
            unreachable = Tool.Run([.. command, "--overwrite"]);

        Assert.That((refused.ExitCode, unreachable.ExitCode, File.ReadAllText(kept)), Is.EqualTo((2, 3, "precious")));
        Assert.That(refused.Errors, Does.Contain(name).And.Contain("--overwrite"));
    }

    private Recorded Record(string name, string protocol, string faults)
    {
        using var bench = new EndlessBench(
            $"signal: {{ bench: {{ waves: [dc 500uV, dc 0], for: 9s }} }}\nchip: {{ ideal: true }}\nboard: {{ protocol: {protocol} }}\nfaults: {faults}"
        );
        var request = new RecordingRequest(
            new() { LeadOff = LeadOffDetection.Dc },
            new(),
            null,
            ["5", "1-2"],
            1,
            Seconds: 1
        );
        using (var log = new WireLogWriter(_scratch.PathOf(name + ".wire"), new WriteOptions()))
        using (var wire = new LiveWire(bench, bench.Clock, log))
        {
            new RecordingSession(
                wire,
                new() { Name = protocol },
                _scratch.PathOf(name),
                new WriteOptions(),
                new Terminal(TextWriter.Null, TextWriter.Null)
            ).Record(request, log, default);
        }

        Outcome replay = Tool.Run(
            "record",
            "--replay",
            _scratch.PathOf(name + ".wire"),
            "--out",
            _scratch.PathOf("again-" + name)
        );
        Assert.That(replay.ExitCode, Is.Zero, replay.Errors);
        Assert.That(
            File.ReadAllBytes(_scratch.PathOf("again-" + name)),
            Is.EqualTo(File.ReadAllBytes(_scratch.PathOf(name)))
        );
        return Recorded.From(_scratch.PathOf(name));
    }
}
