using System.Collections.Specialized;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Web;
using EmgHil.Harness.Input;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Live;

/// <summary>Serves the page's files and its calls on loopback. It keeps nothing for a tab.</summary>
internal sealed class PageServer : IDisposable
{
    private const string ApiPath = "/api/";
    private const int MostTries = 5;

    private static readonly Dictionary<string, string> MediaTypes = new()
    {
        [".html"] = "text/html",
        [".css"] = "text/css",
        [".js"] = "text/javascript",
    };

    private static readonly Dictionary<string, string> SafetyHeaders = new()
    {
        ["Content-Security-Policy"] =
            "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
        ["Cross-Origin-Opener-Policy"] = "same-origin",
        ["Cross-Origin-Resource-Policy"] = "same-origin",
        ["X-Content-Type-Options"] = "nosniff",
        ["Cache-Control"] = "no-store",
    };

    private readonly HttpListener _listener;
    private readonly RequestGuard _guard;
    private readonly Call _call;

    /// <param name="port">Null for any free one.</param>
    /// <param name="call">Answers the page's calls.</param>
    public PageServer(int? port, Call call)
    {
        (_listener, string host) = Listen(port);
        _guard = new RequestGuard(host);
        _call = call;
        Address = $"http://{host}/#{_guard.Token}";
        _ = Task.Run(Accept);
    }

    /// <summary>Returns what to send as JSON, or null if there is no such call. Throws <see cref="InputException"/> to refuse.</summary>
    public delegate object? Call(string method, string name, NameValueCollection fields);

    /// <summary>With the token.</summary>
    public string Address { get; }

    public void Dispose() => _listener.Close();

    private static (HttpListener, string Host) Listen(int? port)
    {
        for (int tries = 1; ; tries++)
        {
            string host = $"{IPAddress.Loopback}:{port ?? FreePort()}";
            var listener = new HttpListener { Prefixes = { $"http://{host}/" }, IgnoreWriteExceptions = true };
            try
            {
                listener.Start();
                return (listener, host);
            }
            catch (HttpListenerException error)
            {
                listener.Close();
                if (port is not null || tries == MostTries)
                {
                    throw new InputException(
                        $"the page cannot be served at {host} ({error.Message.TrimEnd('.')}). Choose another port with --listen."
                    );
                }
            }
        }
    }

    // HttpListener cannot be asked for any free port.
    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    private static bool MeansClosed(Exception error) =>
        error is HttpListenerException or IOException or InvalidOperationException;

    private static Reply Text(HttpStatusCode status, string text) =>
        new(status, "text/plain", Encoding.UTF8.GetBytes(text));

    private static Reply? PageFile(string name)
    {
        using Stream? file = typeof(PageServer).Assembly.GetManifestResourceStream($"live/{name}");
        if (file is null)
        {
            return null;
        }

        byte[] bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return new(HttpStatusCode.OK, MediaTypes[Path.GetExtension(name)], bytes);
    }

    private async Task Accept()
    {
        while (_listener.IsListening)
        {
            try
            {
                HttpListenerContext context = await _listener.GetContextAsync();
                _ = Task.Run(() => Respond(context));
            }
            catch (Exception error) when (MeansClosed(error))
            {
                // The server is stopping, or a client left in mid-request.
            }
        }
    }

    private async Task Respond(HttpListenerContext context)
    {
        HttpListenerResponse response = context.Response;
        try
        {
            Reply reply = Answer(context.Request);
            response.StatusCode = (int)reply.Status;
            response.ContentType = $"{reply.MediaType}; charset=utf-8";
            response.ContentLength64 = reply.Body.Length;
            foreach ((string name, string value) in SafetyHeaders)
            {
                response.Headers[name] = value;
            }

            await response.OutputStream.WriteAsync(reply.Body);
            response.Close();
        }
        catch (Exception error) when (MeansClosed(error))
        {
            response.Abort();
        }
    }

    private Reply Answer(HttpListenerRequest request)
    {
        string path = request.Url!.AbsolutePath;
        bool isCall = path.StartsWith(ApiPath, StringComparison.Ordinal);
        if (_guard.Refusal(request.Headers, needsToken: isCall) is { } refusal)
        {
            return Text(HttpStatusCode.Forbidden, refusal);
        }

        try
        {
            Reply? reply =
                !isCall ? PageFile(path == "/" ? "index.html" : path[1..])
                : _call(request.HttpMethod, path[ApiPath.Length..], HttpUtility.ParseQueryString(request.Url.Query))
                    is { } answer
                    ? new(
                        HttpStatusCode.OK,
                        "application/json",
                        JsonSerializer.SerializeToUtf8Bytes(answer, JsonSerializerOptions.Web)
                    )
                : null;
            return reply ?? Text(HttpStatusCode.NotFound, "There is no such page.");
        }
        catch (Exception error)
        {
            return ExitCode.Of(error) is null
                ? Text(HttpStatusCode.InternalServerError, $"This is a fault in emghil: {error}")
                : Text(HttpStatusCode.BadRequest, error.Message);
        }
    }

    private sealed record Reply(HttpStatusCode Status, string MediaType, byte[] Body);
}
