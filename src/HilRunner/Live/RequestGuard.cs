using System.Collections.Specialized;
using System.Security.Cryptography;
using System.Text;

namespace EmgHil.HilRunner.Live;

/// <summary>Keeps out other pages in the user's browser, and other users of the computer. All of them can reach a loopback port.</summary>
/// <param name="host">The server's own address and port.</param>
internal sealed class RequestGuard(string host)
{
    private const int TokenDigits = 32;

    /// <summary>It travels in a header, and not in a cookie, which the browser would also give to every other port of this computer.</summary>
    public string Token { get; } = RandomNumberGenerator.GetHexString(TokenDigits, lowercase: true);

    /// <summary>Why a request is refused, or null.</summary>
    /// <param name="headers">The request's.</param>
    /// <param name="needsToken">False for the page's own files, which hold no data.</param>
    public string? Refusal(NameValueCollection headers, bool needsToken)
    {
        // Another Host is a site that has pointed its own name at this computer.
        if (headers["Host"] != host || (headers["Origin"] is { } origin && origin != $"http://{host}"))
        {
            return "Only the page that emghil live serves may ask this.";
        }

        byte[] given = Encoding.UTF8.GetBytes(headers["Authorization"] ?? ""),
            expected = Encoding.UTF8.GetBytes($"Bearer {Token}");
        return needsToken && !CryptographicOperations.FixedTimeEquals(given, expected)
            ? "This address lacks the right token, which is new at each start. Open the whole address that emghil live printed."
            : null;
    }
}
