using System.Text;
using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Running;

/// <summary>Turns the addresses on the firmware's stack into the user's source lines.</summary>
internal static class SourcePlaces
{
    private const int MostPlaces = 3;

    /// <summary>Such as "a.cpp:7, called from a.ino:20"; null when they cannot be found.</summary>
    /// <param name="program">The path of the firmware's program.</param>
    /// <param name="addresses">The innermost first.</param>
    /// <param name="folder">Paths are written from here; null leaves them whole.</param>
    public static string? Describe(string program, IReadOnlyList<ulong> addresses, string? folder = null)
    {
        if (
            addresses.Count == 0
            || (HostProgram.Find("addr2line") ?? HostProgram.Find("llvm-addr2line")) is not { } tool
        )
        {
            return null;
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
                    Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(output)),
                    @"^/.*:[1-9]\d*",
                    RegexOptions.Multiline
                )
                .Select(match => match.Value)
                .Where(place => !place.StartsWith(cache, StringComparison.Ordinal))
                .Where(place => !place.Contains("/include/c++/", StringComparison.Ordinal))
                .Distinct()
                .Take(MostPlaces)
                .Select(place => folder is null ? place : Path.GetRelativePath(folder, place)),
        ];
        return places.Length == 0 ? null : string.Join(", called from ", places);
    }
}
