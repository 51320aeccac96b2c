using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Running;

/// <summary>Turns the addresses on a dead firmware's stack into the user's source lines.</summary>
internal static class CrashPlace
{
    private const int MostPlaces = 3;

    /// <summary>Such as " at a.cpp:7, called from a.ino:20"; empty when they cannot be found.</summary>
    public static string Describe(string program, IReadOnlyList<ulong> addresses)
    {
        if (
            addresses.Count == 0
            || (HostProgram.Find("addr2line") ?? HostProgram.Find("llvm-addr2line")) is not { } tool
        )
        {
            return "";
        }

        // The shim's headers lie in the cache, beside the program.
        string cache = Path.GetDirectoryName(program)!;
        string output = HostProgram
            .Run(tool, ["-i", "-e", program, .. addresses.Select(address => $"0x{address:x}")])
            .Output;
        string[] places =
        [
            .. Regex
                .Matches(
                    System.Text.Encoding.UTF8.GetString(System.Text.Encoding.Latin1.GetBytes(output)),
                    @"^/.*:[1-9]\d*",
                    RegexOptions.Multiline
                )
                .Select(match => match.Value)
                .Where(place => !place.StartsWith(cache, StringComparison.Ordinal))
                .Distinct()
                .Take(MostPlaces),
        ];
        return places.Length == 0 ? "" : $" at {string.Join(", called from ", places)}";
    }
}
