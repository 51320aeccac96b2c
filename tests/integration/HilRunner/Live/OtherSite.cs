using System.Net;
using System.Net.Sockets;

namespace EmgHil.IntegrationTests.HilRunner.Live;

/// <summary>An empty page on another loopback port, which stands for any other page that is open in the browser.</summary>
internal sealed class OtherSite : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public OtherSite()
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Answer(await _listener.AcceptTcpClientAsync());
            }
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public string Origin => $"http://127.0.0.1:{Port}";

    public void Dispose() => _listener.Dispose();

    private static async Task Answer(TcpClient client)
    {
        using var reader = new StreamReader(client.GetStream());
        while (await reader.ReadLineAsync() is { Length: > 0 }) { }

        await reader.BaseStream.WriteAsync(
            "HTTP/1.0 200 OK\r\nContent-Type: text/html\r\nContent-Length: 6\r\n\r\n<body>"u8.ToArray()
        );
    }
}
