using EmgHil.IntegrationTests.HilRunner.Learning;
using Microsoft.Playwright;

namespace EmgHil.IntegrationTests.HilRunner.Reports;

internal sealed class ReportInBrowserTests
{
    private const string Hostile = "<script>alert(1)</script>\"><img src=x>&amp;";
    private const string Channel = "<script>",
        Label = "</td></table><img src=x>";

    private Browser? _browser;

    [OneTimeSetUp]
    public async Task StartBrowser() => _browser = await Browser.Start();

    [OneTimeTearDown]
    public async Task StopBrowser() => await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);

    [Test]
    public async Task A_failure_comes_first_with_all_that_explains_it_and_names_stay_text()
    {
        using var folder = new ScratchFolder();
        folder.Write("noise.csv", ToyRecordings.Recording(label: 0, seed: 1, header: $"time_s,{Channel}_uV,idle_uV"));
        folder.Write("a.yaml", "name: Passes\nsignal: { synth: { muscles: [soleus], activity: [walk 1s] } }");
        string failing = folder.Write(
            "b.yaml",
            $$"""
            name: '{{Hostile}}'
            signal: { replay: noise.csv }
            chip: { lead_off: dc }
            faults: [{ at: 200ms, for: 100ms, lead_off: 2P }, { at: 1500ms, miss_drdy: 40 }]
            expect: { lost_frames: { max: 10 } }
            """
        );
        Assert.That(Tool.Run("run", folder.Root, "--out", folder.PathOf("out")).ExitCode, Is.EqualTo(1));

        IPage tab = await OpenHarmless(folder.PathOf("out/report.html"));

        Assert.That(
            await Texts(tab, "h1, h2, h3"),
            Is.EqualTo(new[] { "1 of 2 runs failed", "Failures", Hostile, "Runs", Hostile, "Passes" })
        );
        string[] cells = await Texts(tab, ".failure-card td");
        Assert.That(cells[..3], Is.EqualTo(new[] { "lost_frames", "40", "at most 10" }));
        Assert.That(cells[3], Does.Match(@"^1\.50?1? s$"));
        Assert.That(
            cells[4],
            Does.Contain("injects miss_drdy there").And.Contain("the board did not read 40 conversions")
        );
        Assert.That(
            (await Texts(tab, ".reproduce code")).Single(),
            Does.StartWith("emghil run ").And.Contain(failing).And.EndWith("--seed 1")
        );
        Assert.That(
            await Texts(tab, "#run-2 svg text"),
            Is.SupersetOf(
                new[]
                {
                    Channel,
                    "uV",
                    "time, s",
                    "frequency, Hz",
                    "median frequency, Hz",
                    "ms",
                    "lead_off",
                    "miss_drdy",
                }
            )
        );
        Assert.That(await Texts(tab, "#run-2 .legend span"), Does.Contain(Channel));

        // The run lasts 2 s, so the marks belong at these shares of a track's width.
        LocatorBoundingBoxResult track = (await tab.Locator("#run-2 .track").First.BoundingBoxAsync())!;
        async Task<double> ShareOf(string mark) =>
            ((await tab.Locator($"#run-2 {mark}").First.BoundingBoxAsync())!.X - track.X) / track.Width;
        Assert.That(await ShareOf("[data-lane=idle] rect.off"), Is.EqualTo(0.1).Within(0.005));
        Assert.That(await ShareOf("[data-track='lost frames'] .loss"), Is.EqualTo(0.75).Within(0.005));
        Assert.That(await ShareOf("[data-track=miss_drdy] .fault"), Is.EqualTo(0.75).Within(0.005));
        Assert.That(await tab.Locator($"[data-lane='{Channel}'] rect.off").CountAsync(), Is.Zero);

        Assert.That(await tab.Locator("#run-1 svg").First.IsVisibleAsync(), Is.False, "a run that passed is folded");
        await tab.GetByText("Passes").ClickAsync();
        Assert.That(await tab.Locator("#run-1").GetByText("gait phase").First.IsVisibleAsync(), Is.True);
    }

    [Test]
    public async Task An_evaluation_shows_its_confusion_matrix_and_labels_stay_text()
    {
        using var folder = new ScratchFolder();
        string manifest = folder.Write(
            "manifest.csv",
            File.ReadAllText(ToyRecordings.Write(folder, trials: 2)).Replace("flex", Label)
        );
        Assert.That(Tool.Run("evaluate", manifest, "--report", folder.PathOf("report.html")).ExitCode, Is.Zero);

        IPage tab = await OpenHarmless(folder.PathOf("report.html"));

        Assert.That(await Texts(tab, ".confusion th[scope]"), Is.EquivalentTo(new[] { Label, "=extend" }));
        Assert.That(
            await Texts(tab, ".confusion :is(.right, .wrong)"),
            Is.EqualTo(new[] { "100.0", "0.0", "0.0", "100.0" })
        );
    }

    private static async Task<string[]> Texts(IPage tab, string selector) =>
        [.. await tab.Locator(selector).AllTextContentsAsync()];

    private async Task<IPage> OpenHarmless(string path)
    {
        _browser!.Requests.Clear();
        IPage tab = await _browser.Open(path);
        Assert.That(_browser.Requests, Is.EqualTo(new[] { new Uri(path).AbsoluteUri }));
        Assert.That(_browser.ScriptErrors, Is.Empty);
        Assert.That(await tab.Locator("script, img, [src], a:not([href^='#'])").CountAsync(), Is.Zero);
        Assert.That(
            await tab.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"),
            Is.True,
            "nothing sticks out sideways"
        );
        Assert.That(File.ReadAllText(path), Does.Not.Contain("NaN").And.Not.Contain("Infinity"));
        return tab;
    }
}
