using System.Net;
using EmgHil.IntegrationTests.HilRunner.Serving;

namespace EmgHil.IntegrationTests.HilRunner.Live;

/// <summary><c>emghil live</c> in a process of its own.</summary>
internal sealed class LiveTool : RunningTool
{
    private static readonly HttpClient Client = new(new HttpClientHandler { UseProxy = false });

    public LiveTool(params string[] arguments)
        : base(Tool.StartInfo(["live", .. arguments])) =>
        Address = new Uri(Process.StandardOutput.ReadLine() ?? throw new AssertionException(Finish().Errors));

    public Uri Address { get; }

    public string Origin => Address.GetLeftPart(UriPartial.Authority);

    public string Token => Address.Fragment[1..];

    /// <summary>Calls as the page does, but for one header.</summary>
    public async Task<(HttpStatusCode Status, string Text)> Call(
        HttpMethod method,
        string call,
        string header = "Accept",
        string value = "*/*"
    )
    {
        using var request = new HttpRequestMessage(method, $"{Origin}/api/{call}")
        {
            Headers = { Authorization = new("Bearer", Token) },
        };
        request.Headers.Remove(header);
        request.Headers.Add(header, value);
        using HttpResponseMessage response = await Client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
