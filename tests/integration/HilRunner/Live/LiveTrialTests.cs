using EmgHil.IntegrationTests.HilRunner.Learning;
using EmgHil.IntegrationTests.HilRunner.Serving;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EmgHil.IntegrationTests.HilRunner.Live;

internal sealed class LiveTrialTests
{
    private const string Grip = "=1+1, \"<b>grip</b>\" ../é";

    [Test]
    public async Task Trials_recorded_before_and_after_the_board_is_lost_train_a_model_that_then_decides_live()
    {
        using var folder = new ScratchFolder();
        string Doing(string activity) =>
            folder.Write(
                $"{activity}.yaml",
                $"signal: {{ synth: {{ muscles: [supinator, extensor-digitorum], activity: [{activity} 10min] }} }}"
            );
        (string gripping, string manifest, string model) = (
            Doing("hand-open"),
            folder.PathOf("trials/manifest.csv"),
            folder.PathOf("model.json")
        );
        string older = folder.Write("trials/s1_rest_1.csv", "not to be overwritten");
        await using Browser browser = await Browser.Start();
        using var board = new Served(gripping, "--tcp", "0");
        using var live = new LiveTool(gripping, "--port", board.Port, "--manifest", manifest);
        IPage tab = await browser.Open(live.Address.AbsoluteUri);

        await Record(tab, Grip, seconds: 1, $"Saved trial 1 of “{Grip}”");
        await Record(tab, "cut short", seconds: 600, "Recording trial 1");
        await Expect(tab.Locator("#gain")).ToBeDisabledAsync();
        board.Stop("KILL");
        await Expect(tab.Locator("#state")).ToHaveTextAsync("board lost");
        await Expect(tab.Locator("#trial-message"))
            .ToHaveTextAsync("The board was lost. s1_cut-short_1.csv is kept, but not listed.");
        using var returned = new Served(Doing("rest"), "--tcp", $"{new Uri(board.Port).Port}");
        await Record(tab, "rest", seconds: 1, "Saved trial 1 of “rest”");
        await Expect(tab.Locator("#interruptions")).ToHaveTextAsync("1");
        await Expect(tab.Locator("#counts dt")).ToHaveTextAsync([Grip, "rest"]);
        Assert.That(live.Stop().ExitCode, Is.Zero);
        await Expect(tab.Locator("#state")).ToHaveTextAsync("no server");

        Assert.That(
            File.ReadAllText(manifest),
            Is.EqualTo(
                """"
                file,subject,label,trial
                s1_1-1-b-grip-b_1.csv,s1,"'=1+1, ""<b>grip</b>"" ../é",1
                s1_rest_1_2.csv,s1,rest,1

                """"
            )
        );
        Assert.That(File.ReadAllText(older), Is.EqualTo("not to be overwritten"));
        Assert.That(
            (int)ToyRecordings.Json("info", folder.PathOf("trials/s1_rest_1_2.csv"))["samples"]!,
            Is.EqualTo(2000)
        );
        Outcome trained = Tool.Run("train", manifest, "--features", "MAV", "--out", model);
        Assert.That(trained.Output, Does.Contain($"labels {Grip}, rest"), trained.Errors);

        using var deciding = new LiveTool(gripping, "--model", model, "--manifest", manifest);
        await tab.GotoAsync(deciding.Address.AbsoluteUri);
        await Expect(tab.Locator("#decision")).ToHaveTextAsync(Grip);
        await Expect(tab.Locator("#truth b")).ToHaveTextAsync("hand-open");
        await tab.GetByLabel("supinator").ClickAsync();
        await Expect(tab.Locator("#decision-note")).ToHaveTextAsync("The model needs the channel supinator.");
        await tab.FillAsync("#label", "rest");
        await tab.ClickAsync("#record");
        await Expect(tab.Locator("#trial-refusal")).ToContainTextAsync("could not be trained on with the others");
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [Test]
    public async Task A_model_from_trials_with_a_channel_switched_off_reads_the_same_inputs_again()
    {
        using var folder = new ScratchFolder();
        string manifest = folder.PathOf("trials/manifest.csv");
        string model = folder.PathOf("model.json");

        // Input 1 does the opposite of input 2, so a model that read it would always be wrong.
        string Doing(string activity) =>
            folder.Write(
                $"{activity}.yaml",
                $$"""
                signal:
                  synth:
                    muscles: [soleus, biceps-brachii]
                    define_activities:
                      bend: { kind: guided, muscles: { soleus: 1%, biceps-brachii: 40% } }
                      push: { kind: guided, muscles: { soleus: 90%, biceps-brachii: 1% } }
                    activity: [{{activity}} 10min]
                """
            );
        await using Browser browser = await Browser.Start();
        foreach (string activity in (string[])["push", "bend"])
        {
            using var live = new LiveTool(Doing(activity), "--manifest", manifest);
            IPage recording = await browser.Open(live.Address.AbsoluteUri);
            await recording.GetByLabel("soleus").ClickAsync();
            await Expect(recording.Locator(".channel.off")).ToHaveCountAsync(1);
            await Record(recording, activity, seconds: 1, "Saved trial 1");
            await recording.CloseAsync();
        }

        Assert.That(Tool.Run("train", manifest, "--features", "MAV", "--settled", "--out", model).ExitCode, Is.Zero);
        using var board = new Served(Doing("bend"), "--tcp", "0");
        using var deciding = new LiveTool("--port", board.Port, "--model", model, "--manifest", manifest);
        IPage tab = await browser.Open(deciding.Address.AbsoluteUri);

        await Expect(tab.Locator(".channel .name")).ToHaveTextAsync(["ch1", "biceps-brachii"]);
        await Expect(tab.Locator("#decision")).ToHaveTextAsync("bend");
        await Record(tab, "bend", seconds: 1, "Saved trial 2");
    }

    [Test]
    public async Task The_page_keeps_its_user_from_recording_bad_trials_unawares()
    {
        using var folder = new ScratchFolder();
        string scenario = folder.Write(
            "loose.yaml",
            """
            signal: { synth: { muscles: [soleus, biceps-brachii], activity: [rest 10min] } }
            chip: { rate: 1000, lead_off: dc }
            faults: [{ lead_off: 2N }]
            """
        );
        await using Browser browser = await Browser.Start();
        using var live = new LiveTool(scenario, "--manifest", folder.PathOf("manifest.csv"));
        IPage tab = await browser.Open(live.Address.AbsoluteUri);

        await tab.SetViewportSizeAsync(700, 400);
        await tab.FillAsync("#subject", "anna");
        await tab.Locator("#record").ScrollIntoViewIfNeededAsync();
        await Expect(tab.Locator("#alarms")).ToContainTextAsync("2N off");
        await Expect(tab.Locator("#alarms")).ToBeInViewportAsync();
        await tab.ReloadAsync();
        await Expect(tab.Locator("#subject")).ToHaveValueAsync("anna");

        await tab.FillAsync("#label", "#N/A");
        await tab.ClickAsync("#record");
        await Expect(tab.Locator("#trial-refusal")).ToBeInViewportAsync();
        await Record(
            tab,
            "rest",
            seconds: 1,
            "for most of the trial on biceps-brachii. anna_rest_1.csv is kept, but not listed."
        );
        await Expect(tab.Locator("#trial-refusal")).ToBeHiddenAsync();

        await Record(tab, "long", seconds: 600, "Recording trial 1");
        await tab.Locator("#cancel").DblClickAsync(new() { Delay = 150 });
        await Expect(tab.Locator("#trial-message")).ToContainTextAsync("The trial was cancelled.");
        await Record(tab, "last", seconds: 600, "Recording trial 1 of “last”");
        live.Stop();
        await Expect(tab.Locator("#trial-message")).ToContainTextAsync("emghil stopped answering");
        await Expect(tab.Locator("#progress")).ToBeHiddenAsync();
        Assert.That(Directory.GetFiles(folder.Root, "anna_long*1.csv"), Has.Length.EqualTo(1));
        Assert.That(folder.PathOf("manifest.csv"), Does.Not.Exist);
        Assert.That(browser.ScriptErrors, Is.Empty);
    }

    [TestCase("--port", "absent", 3, "absent")]
    [TestCase("--model", "notes.txt", 2, "notes.txt")]
    [TestCase("--manifest", "notes.txt", 2, "The first row must be file,subject,label,trial")]
    public void Bad_input_ends_it_before_a_page_is_served(string flag, string file, int exitCode, string message)
    {
        using var folder = new ScratchFolder();
        folder.Write("notes.txt", "some notes");

        Outcome outcome = Tool.Run("live", flag, folder.PathOf(file));

        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((exitCode, "")));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [Test]
    public void A_busy_port_for_the_page_is_named()
    {
        using var folder = new ScratchFolder();
        using var site = new OtherSite();

        Outcome outcome = Tool.Run(
            "live",
            folder.Write("dc.yaml", "signal: { bench: { for: 1s, waves: [dc 1mV] } }"),
            "--listen",
            $"{site.Port}"
        );

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain($"127.0.0.1:{site.Port}").And.Contain("--listen"));
    }

    private static async Task Record(IPage tab, string label, int seconds, string message)
    {
        await tab.FillAsync("#label", label);
        await tab.FillAsync("#seconds", $"{seconds}");
        await tab.ClickAsync("#record");
        await Expect(tab.Locator("#trial-message")).ToContainTextAsync(message);
    }
}
