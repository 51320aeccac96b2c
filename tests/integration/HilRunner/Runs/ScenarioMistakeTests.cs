using System.Text;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

public class ScenarioMistakeTests
{
    [TestCase("sead: 3", "Did you mean 'seed'?")]
    [TestCase("chip: { gian: 6 }", "Did you mean 'gain'?")]
    [TestCase("chip: { lead_off: dv }", "Did you mean 'dc'?")]
    [TestCase("chip: { gain: 24 }", "Use one of 1, 2, 3, 4, 6, 8, 12")]
    [TestCase("chip: { count: 5 }", "at most 4 chips, not 5")]
    [TestCase("board: virtaul", "Did you mean 'virtual'?")]
    [TestCase("pipeline: locomtion", "Did you mean 'locomotion'?")]
    [TestCase("allow: [cs-hodl]", "Did you mean 'cs-hold'?")]
    [TestCase("expect: { lost_frame: 0 }", "Did you mean 'lost_frames'?")]
    [TestCase("expect: { rms.soleous: 0 }", "Did you mean 'soleus'?")]
    [TestCase("expect: { lead_off_delay: { max: 20 } }", "needs a unit")]
    [TestCase("expect: { frames: { min: 9, max: 1 } }", "Swap them")]
    [TestCase("expect: { frames: {} }", "needs either one value, or limits")]
    [TestCase("expect: { frames: .nan }", "not a usable number")]
    [TestCase("expect: { lost_frames: 0, lost-frames: 9 }", "already set")]
    [TestCase("signal: { replay: a.csv }", "already set on line 1")]
    [TestCase("faults: [{ at: 9s, drop_bytes: 1 }]", "would never happen")]
    [TestCase("faults: [{ at: 1s }]", "exactly one thing")]
    [TestCase("faults: [{ at: 1s, lead_off: 3P }]", "no electrode '3P'")]
    [TestCase("faults: [{ at: 1s, for: 1s, drop_bytes: 1 }]", "single event")]
    [TestCase("faults: [{ drop_bytes: -1 }]", "at least 1")]
    [TestCase("sweep: { chip.gian: [6] }", "Did you mean 'gain'?")]
    [TestCase("version: 3", "Update emghil")]
    [TestCase("\tseed: 3", "not valid YAML")]
    [TestCase("name: *nothing", "no anchor")]
    public void A_mistake_gets_its_file_its_line_and_the_fix(string thirdLine, string fix)
    {
        using var ran = Ran.Scenario(Ran.ShortWalk + thirdLine);

        Assert.That(ran.ExitCode, Is.EqualTo(2));
        Assert.That(ran.Errors, Does.Contain("case.yaml:3: ").And.Contain(fix).And.Not.Contain("   at "));
    }

    [Test]
    public void An_alias_bomb_is_refused()
    {
        IEnumerable<string> levels = Enumerable
            .Range(1, 30)
            .Select(level => $"k{level}: &a{level} [{string.Join(", ", Enumerable.Repeat($"*a{level - 1}", 9))}]");
        using var ran = Ran.Scenario($"k0: &a0 x\n{string.Join('\n', levels)}");

        Assert.That(ran.Errors, Does.Contain("limit of 100000 values"));
    }

    [TestCase("name: &a {0}\nsweep: {{ name: [*a, *a, *a] }}", "x", 300_000, "1048576 characters")]
    [TestCase(
        "name: &a [[[[[[[[[[[[[[[[[[[[{0}]]]]]]]]]]]]]]]]]]]]\nseed: [[[[[[[[[[[[[[[[[[[[*a]]]]]]]]]]]]]]]]]]]]",
        "x",
        1,
        "32 levels"
    )]
    [TestCase("expect: {{ {0} }}", "rms: 1, ", 513, "512 keys")]
    [TestCase("allow: [{0}]", "x, ", 10_001, "10000 items")]
    public void Size_is_limited_with_what_aliases_repeat(string frame, string piece, int times, string limit)
    {
        using var ran = Ran.Scenario(string.Format(frame, string.Concat(Enumerable.Repeat(piece, times))));

        Assert.That(ran.Errors, Does.Contain($"limit of {limit}"));
    }

    [TestCase(40)]
    [TestCase(200_000)]
    public void Deep_nesting_is_refused(int depth)
    {
        using var ran = Ran.Scenario($"name: {new string('[', depth)}{new string(']', depth)}");

        Assert.That(ran.Errors, Does.Contain("limit of 32 levels"));
    }

    [Test]
    public void An_empty_folder_is_not_a_pass()
    {
        using var folder = new ScratchFolder();

        Assert.That(Tool.Run("run", folder.Root).ExitCode, Is.EqualTo(2));
    }

    [Test]
    public void Text_pasted_from_a_web_page_runs_the_same()
    {
        using Ran clean = Ran.Scenario(Ran.ShortWalk),
            pasted = Ran.Scenario(Ran.ShortWalk.Replace(' ', '\u00A0'));

        pasted.AssertPassed();
        Assert.That(pasted["rms.soleus"], Is.EqualTo(clean["rms.soleus"]));
    }

    [Test]
    public void A_file_saved_by_notepad_runs_the_same()
    {
        using var folder = new ScratchFolder();
        using var clean = Ran.Scenario(Ran.ShortWalk, "--capture");
        File.WriteAllText(
            folder.PathOf("case.yaml"),
            Ran.ShortWalk.Replace("signal", "Signal").ReplaceLineEndings("\r\n"),
            Encoding.Unicode
        );

        Assert.That(Tool.Run("run", folder.Root, "--capture", "--out", folder.Root).ExitCode, Is.Zero);
        Assert.That(File.ReadAllText(folder.PathOf("case.capture.csv")), Is.EqualTo(clean.Text("case.capture.csv")));
    }
}
