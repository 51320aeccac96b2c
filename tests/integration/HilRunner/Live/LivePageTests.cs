using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace EmgHil.IntegrationTests.HilRunner.Live;

/// <summary>One simulated board, whose inputs are known, seen in Chromium.</summary>
internal sealed class LivePageTests : IAsyncDisposable
{
    private const string State = "state?seconds=1&columns=10";

    // At gain 12 the range ends at 200 mV, and at gain 6 at 400 mV.
    private const string Scenario = """
        name: <img src=x onerror=alert(1)>
        signal: { bench: { for: 1h, waves: [sine 100Hz 400uV, dc 300mV, dc 0mV] } }
        chip: { rate: 1000, lead_off: dc, ideal: true }
        faults: [{ lead_off: 3P }, { at: 50ms, miss_drdy: 7 }]
        """;

    private ScratchFolder _folder = null!;
    private Browser _browser = null!;
    private LiveTool _live = null!;

    [OneTimeSetUp]
    public async Task Start()
    {
        _folder = new ScratchFolder();
        _live = new LiveTool(_folder.Write("bench.yaml", Scenario), "--manifest", _folder.PathOf("manifest.csv"));
        _browser = await Browser.Start();
    }

    public async ValueTask DisposeAsync()
    {
        _live?.Dispose();
        _folder.Dispose();
        await (_browser?.DisposeAsync() ?? default);
    }

    [Test]
    [Order(1)]
    public async Task The_page_shows_what_is_at_the_electrodes_and_loads_nothing_from_elsewhere()
    {
        IPage tab = await _browser.Open(_live.Address.AbsoluteUri);
        await tab.SelectOptionAsync("#span", "1");

        await Expect(tab.Locator("#board")).ToContainTextAsync("<img src=x onerror=alert(1)>");
        await Expect(tab.Locator(".name")).ToHaveTextAsync(["ch1", "ch2", "ch3"]);
        await Expect(tab.Locator(".channel canvas").First).ToHaveAttributeAsync("aria-label", "From -500 µV to 500 µV");
        await Expect(tab.Locator(".lamp[data-contact=off]")).ToHaveTextAsync(["3P off"]);
        await Expect(tab.Locator("#lost")).ToHaveTextAsync("7");
        await Expect(tab.Locator("#decision-note")).ToContainTextAsync("There is no model");
        foreach (string canvas in (string[])[".channel canvas", "#spectrum"])
        {
            // Of all that is drawn, only the first channel's line has more than 200 of blue and less than 120 of red.
            await tab.WaitForFunctionAsync(
                """
                selector => {
                  const canvas = document.querySelector(selector), { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
                  return data.filter((red, i) => i % 4 === 0 && red < 120 && data[i + 2] > 200).length > 100;
                }
                """,
                canvas
            );
        }

        Assert.That(_browser.ScriptErrors, Is.Empty);
        Assert.That(_browser.Requests, Is.All.StartWith(_live.Origin + "/"));
        await tab.CloseAsync();
    }

    [Test]
    public async Task Controls_reach_the_chip_and_show_in_a_second_tab_which_outlives_the_first()
    {
        IPage first = await _browser.Open(_live.Address.AbsoluteUri),
            second = await _browser.Open(_live.Address.AbsoluteUri);
        ILocator offset = second.Locator(".channel").Nth(1);
        await second.SelectOptionAsync("#view", "raw");
        await second.SelectOptionAsync("#range", "10000");
        await Expect(offset.Locator(".clipped")).ToBeVisibleAsync();
        await Expect(offset.Locator("canvas")).ToHaveAttributeAsync("aria-label", "From 190 mV to 210 mV");

        await first.SelectOptionAsync("#gain", "6");
        await Expect(offset.Locator("canvas")).ToHaveAttributeAsync("aria-label", "From 290 mV to 310 mV");
        await Expect(offset.Locator(".clipped")).ToBeHiddenAsync();
        await first.GetByLabel("ch3").ClickAsync();
        await Expect(second.GetByLabel("ch3")).Not.ToBeCheckedAsync();
        await first.CloseAsync();
        await second.SelectOptionAsync("#rate", "250");
        await Expect(second.Locator("#filter")).ToHaveTextAsync("as the board sends them");
        await second.SelectOptionAsync("#view", "filtered");

        await Expect(second.Locator("#filter")).ToHaveTextAsync("high-pass 20 Hz");
        await Expect(second.Locator("#state")).ToHaveTextAsync("streaming");
        await Expect(second.Locator("#gain")).ToHaveValueAsync("6");
        JsonNode state = JsonNode.Parse((await _live.Call(HttpMethod.Get, State)).Text)!;
        Assert.That(
            state["channels"]!.AsArray().Select(channel => channel!["trace"] is null),
            Is.EqualTo(new[] { false, false, true })
        );
        await second.CloseAsync();
    }

    [Test]
    public async Task Another_page_can_neither_read_nor_control_it_even_with_the_token()
    {
        using var site = new OtherSite();
        IPage other = await _browser.Open(site.Origin);

        string[] outcomes = await other.EvaluateAsync<string[]>(
            """
            async ([origin, token, state]) => {
              const headers = { Authorization: `Bearer ${token}` }, change = `${origin}/api/settings?gain=1`;
              const read = (url, options) => fetch(url, options).then(response => response.text(), () => '');
              const load = (tag, fields) => new Promise(done =>
                document.body.append(Object.assign(document.createElement(tag), { ...fields, onload: () => done('loaded'), onerror: () => done('') })));
              await load('iframe', { src: `${origin}/#${token}`, name: 'frame' });
              return Promise.all([
                read(`${origin}/api/${state}`), read(`${origin}/api/${state}`, { headers }), read(`${origin}/`),
                read(change, { method: 'POST', headers }), read(change, { method: 'POST', mode: 'no-cors', headers }), read(change, { mode: 'no-cors' }),
                load('script', { src: `${origin}/api/${state}` }), load('link', { rel: 'stylesheet', href: `${origin}/style.css` })]);
            }
            """,
            new[] { _live.Origin, _live.Token, State }
        );

        Assert.That(outcomes, Has.Length.EqualTo(8).And.All.Empty);
        Assert.That(await other.Frames[1].Locator("#signals").CountAsync(), Is.Zero, "The page was shown in a frame.");
        Assert.That(
            (int)JsonNode.Parse((await _live.Call(HttpMethod.Get, State)).Text)!["settings"]!["gain"]!,
            Is.Not.EqualTo(1)
        );
        await other.GotoAsync(_live.Origin);
        await Expect(other.Locator("#notice")).ToContainTextAsync("lacks the right token");
        await Expect(other.Locator(".channel")).ToHaveCountAsync(0);
        await other.CloseAsync();
    }

    [TestCase("Authorization", "Bearer 00000000000000000000000000000000")]
    [TestCase("Origin", "null")]
    [TestCase("Origin", "http://127.0.0.1")]
    [TestCase("Host", "127.0.0.1")]
    [TestCase("Host", "rebound.test")]
    public async Task Each_guard_refuses_by_itself(string header, string value)
    {
        Assert.That(
            (await _live.Call(HttpMethod.Get, State, "Origin", _live.Origin)).Status,
            Is.EqualTo(HttpStatusCode.OK)
        );
        Assert.That(
            (await _live.Call(HttpMethod.Get, State, header, value)).Status,
            Is.AnyOf(HttpStatusCode.Forbidden, HttpStatusCode.NotFound)
        );
    }

    [TestCase("settings?gain=5", "one of 1, 2, 3, 4, 6, 8, 12")]
    [TestCase("settings?off=3", "one of 0, 1, 2")]
    [TestCase("trial?subject=a&label=b&seconds=NaN", "from 1 to 600")]
    public async Task A_bad_call_is_told_what_is_possible(string call, string advice)
    {
        (HttpStatusCode status, string text) = await _live.Call(HttpMethod.Post, call);

        Assert.That(status, Is.EqualTo(HttpStatusCode.BadRequest));
        Assert.That(text, Does.Contain(advice));
    }
}
