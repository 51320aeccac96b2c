using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace EmgHil.IntegrationTests.HilRunner;

/// <summary>A headless Chromium whose tabs share one profile. Starting it takes seconds, so a fixture keeps one.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser chromium, IBrowserContext profile) : IAsyncDisposable
{
    private const float TimeoutMs = 60_000;

    private static readonly string[] Offline =
    [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ];

    /// <summary>Uncaught script errors, from every tab.</summary>
    public ConcurrentQueue<string> ScriptErrors { get; } = new();

    /// <summary>The address of everything that any tab asked for.</summary>
    public ConcurrentQueue<string> Requests { get; } = new();

    /// <summary>Skips the test when Chromium is not installed.</summary>
    public static async Task<Browser> Start()
    {
        string program = ExternalProgram.Require("chromium", "chromium");
        Assertions.SetDefaultExpectTimeout(TimeoutMs);
        IPlaywright playwright = await Playwright.CreateAsync();
        IBrowser chromium = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = Offline });
        IBrowserContext profile = await chromium.NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 800 },
            }
        );
        profile.SetDefaultTimeout(TimeoutMs);
        return new Browser(playwright, chromium, profile);
    }

    /// <summary>Loads a URL, or the full path of a file, in a new tab.</summary>
    public async Task<IPage> Open(string address)
    {
        IPage tab = await profile.NewPageAsync();
        tab.PageError += (_, error) => ScriptErrors.Enqueue(error);
        tab.Request += (_, request) => Requests.Enqueue(request.Url);
        await tab.GotoAsync(new Uri(address).AbsoluteUri);
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
    }
}
