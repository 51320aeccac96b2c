using EmgHil.Ads1298Emulator;
using static EmgHil.Ads1298Emulator.ChipPin;
using static EmgHil.UnitTests.Ads1298Emulator.Host;

namespace EmgHil.UnitTests.Ads1298Emulator;

internal sealed class RuleTests
{
    private static IEnumerable<TestCaseData> Hosts =>
        RuleCases.All.Select(c => new TestCaseData(c.Rule, c.Play).SetArgDisplayNames(c.Rule, c.Case));

    [TestCaseSource(nameof(Hosts))]
    public void Outside_its_limit_a_rule_is_named_and_no_other(string rule, Func<bool, Host> play)
    {
        Host host = play(true);
        Assert.That(host.Broken, Is.EqualTo(new[] { rule }), string.Join('\n', host.Bus.Violations));
        Assert.That(
            host.Bus.Violations[0].ToString(),
            Does.Match(
                $@"^\d+\.\d+ ms: {rule} \[(datasheet [\d.]+|datasheet [A-Z][\w -]+|lost data|repeated data)\]: \S[^\n]+\. [A-Z][^\n]+\.( \(\d+ times\))?$"
            )
        );
    }

    [TestCaseSource(nameof(Hosts))]
    public void Just_inside_its_limit_nothing_is_reported(string rule, Func<bool, Host> play) =>
        Assert.That(play(false).Bus.Violations, Is.Empty, rule);

    [Test]
    public void Every_rule_has_a_case() =>
        Assert.That(RuleCases.All.Select(c => c.Rule).Distinct(), Is.EquivalentTo(Rule.All.Select(rule => rule.Name)));

    [Test]
    public void Repeats_are_counted_on_one_line()
    {
        var host = new Host();
        List<RuleViolation> announced = [];
        host.Bus.RuleBroken += announced.Add;
        host.Boot().Send("10, 20 00 00, 21 00 00, 22 00 00");
        Assert.That(announced, Is.EqualTo(host.Bus.Violations));
        Assert.That(
            announced.Single().ToString(),
            Is.EqualTo(
                "150.026789 ms: rreg-in-rdatac [datasheet 9.5.2.6]: RREG ID came in RDATAC mode, which power-up and every reset select; "
                    + "it is ignored, and the host reads frame bits. Send SDATAC (11h) first, and again after every reset. (3 times)"
            )
        );
    }

    [Test]
    public void Reads_are_judged_even_if_every_command_came_too_early()
    {
        Host host = new Host()
            .Ms(100)
            .Send("11, 43 00 C0, 10, 08")
            .Ms(200)
            .Drdy()
            .Low(Cs)
            .Us(1)
            .Clock("00*27")
            .High(Cs);
        Assert.That(host.Broken, Does.Contain("cs-hold"));
    }

    [Test]
    public void A_chain_counts_a_shared_mistake_once() =>
        Assert.That(Booted(chips: 3).Send("09, 09").Bus.Violations.Single().Count, Is.EqualTo(2));

    [Test]
    public void A_waived_rule_is_kept_apart()
    {
        Host host = Booted(Ideal with { AllowedRules = ["unknown-command"] }).Send("09, 41 00 07");
        Assert.That(host.Broken, Is.EqualTo(new[] { "forbidden-value" }));
        Assert.That(host.Bus.WaivedViolations.Single().Rule.Name, Is.EqualTo("unknown-command"));
    }

    [TestCase("41 00 0E", "reserved-bits")]
    [TestCase("41 00 16", "reserved-bits")]
    [TestCase("41 00 9E", "reserved-bits")]
    [TestCase("41 00 97", "reserved-bits forbidden-value")]
    [TestCase("42 00 08", "reserved-bits")]
    [TestCase("42 00 C8", "reserved-bits")]
    [TestCase("44 00 68", "")]
    [TestCase("45 00 08", "reserved-bits")]
    [TestCase("45 00 78", "forbidden-value reserved-bits")]
    [TestCase("4C 00 68", "ads1299-value")]
    [TestCase("4D 00 68", "")]
    [TestCase("55 00 40", "reserved-bits")]
    [TestCase("56 00 21", "")]
    [TestCase("56 00 60", "reserved-bits")]
    [TestCase("57 00 10", "reserved-bits")]
    [TestCase("57 00 01", "reserved-bits")]
    [TestCase("58 01 FF FF", "")]
    public void A_written_value_is_judged_field_by_field(string write, string rules) =>
        Assert.That(string.Join(' ', Booted().Send(write).Broken), Is.EqualTo(rules));

    [Test]
    public void A_breach_tells_its_chip_and_time()
    {
        Host host = new Host(Ideal, 2, ChipWiring.Cascade).Ms(150).Send("06", chip: 1).Us(10).Send("11", chip: 1);
        long endsPs = host.Bus.NowPs + 2_000_000;
        RuleViolation violation = host.Send("09", chip: 1).Bus.Violations.Single();
        Assert.That(
            (violation.Chip, violation.TimePs, violation.Count, $"{violation.Rule}"),
            Is.EqualTo((1, endsPs, 1L, "unknown-command"))
        );
        Assert.That(violation.ToString(), Does.Contain(": chip 2: 09h").And.EndWith("a whole command."));
    }

    [Test]
    public void A_lasting_mistake_counts_once_and_a_spoiled_frame_each_time()
    {
        Host[] hosts =
        [
            Streaming("45 01 05 05").Read(3),
            Booted(Ideal with { ExternalClock = true, ClockHz = 1.9e6 }).Send("11"),
            new Host().Ms(150).Send("11, 20 00 00, 20 00 00"),
            Booted().Send("10, 08").Read(3),
            Streaming().At(new(400e3)).Read(2),
        ];
        Assert.That(hosts.Select(host => host.Bus.Violations.Single().Count), Is.EqualTo(new[] { 1, 1, 1, 3, 2 }));
    }

    [Test]
    public void A_listener_can_leave()
    {
        Host host = Booted();
        List<RuleViolation> announced = [];
        host.Bus.RuleBroken += announced.Add;
        host.Send("09").Bus.RuleBroken -= announced.Add;
        Assert.That((host.Send("41 00 07").Broken.Length, announced.Count), Is.EqualTo((2, 1)));
    }
}
