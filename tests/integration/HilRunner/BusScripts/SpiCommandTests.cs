using System.Text.RegularExpressions;

namespace EmgHil.IntegrationTests.HilRunner.BusScripts;

public sealed class SpiCommandTests : IDisposable
{
    private const string Boot = "wait 150ms; xfer 06; wait 10us; xfer 11";
    private const string Stream = $"{Boot}; xfer 41 00 84; xfer 43 00 C0; wait 150ms";
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Test]
    public void The_manuals_script_prints_what_the_manual_shows()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/chip.md")).ReplaceLineEndings("\n");
        string Block(string kind) => Regex.Match(page, $"```{kind}\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;
        Assert.That(Play(Block("spi"), "--ideal", "--strict"), Is.EqualTo(new Outcome(0, Block("output"), "")));
    }

    [Test]
    public void A_broken_rule_is_one_line_and_fails_unless_waived()
    {
        const string Script = "wait 150ms; xfer 06; wait 10us; xfer 20 00 00; xfer 21 00 00";
        Outcome outcome = Play(Script);
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((1, "00\n00 00 00\n00 00 00\n")));
        Assert.That(
            outcome.Errors,
            Does.Match(@"^150\.\d+ ms: rreg-in-rdatac \[datasheet 9\.5\.2\.6\]: .*SDATAC.* \(2 times\)\n$")
        );
        Assert.That(
            Play(Script, "--allow", "cs-hold,rreg_in_rdatac"),
            Is.EqualTo(outcome with { ExitCode = 0, Errors = "" })
        );
    }

    [Test]
    public void Strict_mode_loses_an_early_command()
    {
        const string Script = "wait 150ms; xfer 06; xfer 11; wait 10us; xfer 20 00 00";
        Assert.That(Play(Script).Output, Does.EndWith("00 00 92\n"));
        Assert.That(Play(Script, "--strict").Output, Does.EndWith("00 00 00\n"));
    }

    [TestCase($"{Boot}; wait drdy", "", "drdy none")]
    [TestCase($"{Boot}; xfer 0x20, 00h, 0", "--part ads1294r", "00 00 D0")]
    [TestCase($"{Boot}; mode 0; xfer 20 00 00", "", "00 00 49")]
    [TestCase($"{Boot}; order lsb; xfer 04 00 00", "", "00 00 49")]
    [TestCase($"{Boot}; SCLK 16 MHz; gap 1.5 us; xfer 20 00 00", "--strict", "00 00 92")]
    [TestCase($"{Boot}; sclk 16MHz; gap 0; xfer 20 00 00", "--strict", "00 00 00")]
    [TestCase($"{Boot}; pin cs low; xfer 20; xfer 00; bits 0000", "", "1001")]
    [TestCase($"{Boot}; gpio 2 high; xfer 34 00 00", "", "00 00 2F")]
    [TestCase($"{Boot}; xfer 57 00 02; xfer 43 00 42; lead rld off; xfer 23 00 00", "", "00 00 43")]
    [TestCase($"{Boot}; xfer 45 00 60; chip 2; xfer 11; xfer 25 00 00", "--chips 2 --cascade", "00 00 00")]
    [TestCase(
        $"{Stream}; xfer 44 00 13; xfer 4F 01 FF FF; xfer 57 00 02; lead 1P off; lead 2n 91Mohm; xfer 08; wait drdy; xfer 12 00*6",
        "",
        "00 C0 10 20 7F FF FF"
    )]
    [TestCase($"{Stream}; xfer 57 00 02; input common 2.3V; xfer 08; wait drdy; xfer 12 00*3", "", "00 CF F0 00")]
    [TestCase(
        $"{Stream}; input 1 sine 2kHz 100mV; xfer 08; wait drdy; xfer 12 00*6",
        "--ideal",
        "00 C0 00 00 00 00 00"
    )]
    [TestCase($"{Stream}; input 16 -1V; xfer 08; wait drdy; xfer 12 00*55", "--ideal --chips 2", "00 40 00 00 00")]
    public void Each_instruction_and_flag_acts(string script, string flags, string ending) =>
        Assert.That(
            Play(script, flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Output,
            Does.EndWith(ending + "\n")
        );

    [Test]
    public void The_seed_picks_the_specimen()
    {
        const string Script = $"{Stream}; xfer 08; wait drdy; xfer 12 00*27";
        Assert.That(
            Play(Script, "--seed", "1"),
            Is.EqualTo(Play(Script, "--seed", "1")).And.Not.EqualTo(Play(Script, "--seed", "2"))
        );
    }

    [Test]
    public void The_log_decodes_commands_and_explains_silence() =>
        Assert.That(
            Play($"{Boot}; xfer 41 00 84; wait drdy", "--log").Output,
            Does.Contain(" ms  WREG CONFIG1 = 84h (HR, 2000 SPS)\n")
                .And.Contain("no /DRDY: conversions were not started")
        );

    [TestCase("sclk 2MHz")]
    [TestCase("sclk 20MHz; gap 2us")]
    public void Sigrok_decodes_the_trace_to_the_same_bytes(string clock)
    {
        string sigrok = ExternalProgram.Require("sigrok-cli", "sigrok-cli"),
            trace = _folder.PathOf("trace.vcd");
        Outcome played = Play(
            $"{clock}; {Stream}; xfer 20 03 00*4; xfer 10; pin start high; wait drdy; xfer 00*27; xfer 11",
            "--vcd",
            trace
        );
        string[] Decode(string wire) =>
            [
                .. ExternalProgram
                    .Run(
                        sigrok,
                        "-I",
                        "vcd:compress=10000",
                        "-i",
                        trace,
                        "-P",
                        "spi:cs=cs:clk=sclk:mosi=din:miso=dout:cpol=0:cpha=1",
                        "-A",
                        $"spi={wire}-transfer"
                    )
                    .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(line => line.Replace("spi-1: ", "").Trim())
                    .Where(line => line.Length > 0),
            ];
        Assert.That(played.ExitCode, Is.Zero, played.Errors);
        Assert.That(
            Decode("miso"),
            Is.EqualTo(played.Output.Split('\n').Where(line => line.Length > 0 && !line.StartsWith('d')))
                .And.Contain("00 00 92 84 40 C0")
        );
        Assert.That(
            Decode("mosi")[..6],
            Is.EqualTo(new[] { "06", "11", "41 00 84", "43 00 C0", "20 03 00 00 00 00", "10" })
        );
    }

    [TestCase("xfr 06", "Did you mean 'xfer'?")]
    [TestCase("xfer", "a byte is missing")]
    [TestCase("xfer 100", "'100' is not a byte")]
    [TestCase("xfer 00*0", "must be from 1 to 65536")]
    [TestCase("xfer 00*65536 00", "up to 65536 bytes")]
    [TestCase("wait 150", "needs a unit")]
    [TestCase("wait -1ms", "must be from 0")]
    [TestCase("wait 1h", "may last an hour")]
    [TestCase("wait drdy now", "one word too many")]
    [TestCase("wait drdi", "Did you mean 'drdy'?")]
    [TestCase("sclk 0", "must be from 1 Hz")]
    [TestCase("mode 4", "from 0 to 3")]
    [TestCase("pin strat high", "Did you mean 'start'?")]
    [TestCase("input 9 1mV", "from 1 to 8")]
    [TestCase("input 1 sine 1mV", "unit")]
    [TestCase("lead 3 off", "not an electrode")]
    [TestCase("lead 3P of", "on or off")]
    [TestCase("bits 012", "ones and zeros")]
    [TestCase("chip 2", "--chips")]
    public void A_mistake_names_its_line_and_nothing_is_played(string line, string message)
    {
        Outcome outcome = Play($"xfer 06 # first; ; {line}");
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors, Does.Contain("script.spi:3: ").And.Contain(message));
    }

    [TestCase("# nothing", "", "does nothing")]
    [TestCase(Boot, "--allow cs-hodl", "Did you mean 'cs-hold'?")]
    [TestCase(Boot, "--part ADS1292", "ADS1298R")]
    [TestCase(Boot, "--chips 17", "1 to 16")]
    [TestCase("wait 61s", "--vcd long.vcd", "may last 60 s")]
    public void Bad_input_is_refused(string script, string flags, string message)
    {
        Outcome outcome = Play(script, flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [Test]
    public void The_trace_never_replaces_the_script()
    {
        Assert.That(Play("xfer 06", "--vcd", _folder.PathOf("script.spi")).ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(_folder.PathOf("script.spi")), Is.EqualTo("xfer 06"));
    }

    private Outcome Play(string script, params string[] flags)
    {
        Outcome outcome = Tool.Run(["spi", _folder.Write("script.spi", script.Replace(';', '\n')), .. flags]);
        return new Outcome(
            outcome.ExitCode,
            outcome.Output.ReplaceLineEndings("\n"),
            outcome.Errors.ReplaceLineEndings("\n")
        );
    }
}
