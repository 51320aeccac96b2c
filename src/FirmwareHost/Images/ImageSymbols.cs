using System.Text;
using System.Text.RegularExpressions;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Images;

/// <param name="Name">As the linker knows it.</param>
/// <param name="Address">In bytes, as the processor sees it: without the Thumb bit, or the offset of an AVR's RAM.</param>
/// <param name="Size">0 for a label.</param>
/// <param name="IsFunction">False for a variable or a label.</param>
internal sealed record ImageSymbol(string Name, uint Address, uint Size, bool IsFunction)
{
    public bool IsInRam { get; init; }

    public bool IsCompilersRoutine => IsRoutineName(Name);

    public static bool IsRoutineName(string name) =>
        name.StartsWith("__", StringComparison.Ordinal) && !name.StartsWith("__vector_", StringComparison.Ordinal);

    /// <summary>A variable's name as the source has it, without its namespaces. C++ writes each part as its length and its letters.</summary>
    public string PlainName
    {
        get
        {
            string name = Name.Split('.')[0];
            string plain = name;
            for (int at = 0; name.StartsWith("_Z", StringComparison.Ordinal) && at < name.Length; at++)
            {
                string digits = string.Concat(name.Skip(at).TakeWhile(char.IsAsciiDigit));
                if (int.TryParse(digits, out int length) && length > 0 && length <= name.Length - at - digits.Length)
                {
                    plain = name.Substring(at + digits.Length, length);
                    at += digits.Length + length - 1;
                }
            }

            return plain;
        }
    }
}

/// <summary>A place in the user's code.</summary>
/// <param name="Function">Without its parameters.</param>
/// <param name="Line">Such as main.c:12; null when it is not known.</param>
internal sealed record CodePlace(string Function, string? Line)
{
    /// <summary>The path of the source file; null when it is not known.</summary>
    public string? File { get; init; }

    public override string ToString() => Line is null ? Function : $"{Function} ({Line})";
}

/// <summary>
/// Names the code at an address. Functions come from the image's symbols. Lines, C++ names and inlined functions come from
/// addr2line, if one is installed.
/// </summary>
internal sealed partial class ImageSymbols
{
    private const int MostPlaces = 3;
    private const uint LongestUnsizedBytes = 256;
    private static readonly TimeSpan ToolTimeout = TimeSpan.FromMinutes(1);
    private readonly string _path = "";
    private readonly Mcu? _mcu;
    private readonly ImageSymbol[] _functions = [];
    private readonly uint[] _starts = [];
    private readonly Dictionary<uint, CodePlace[]> _places = [];
    private bool _toolHasFailed;

    public ImageSymbols(string path, Mcu mcu, IEnumerable<ImageSymbol> symbols)
    {
        _path = Path.GetFullPath(path);
        _mcu = mcu;
        All = [.. symbols];
        _functions =
        [
            .. All.Where(symbol => symbol.IsFunction)
                .OrderBy(symbol => symbol.Address)
                .ThenByDescending(symbol => symbol.Size)
                .DistinctBy(symbol => symbol.Address),
        ];
        _starts = [.. _functions.Select(symbol => symbol.Address)];
    }

    private ImageSymbols() { }

    public static ImageSymbols None { get; } = new();

    public IReadOnlyList<ImageSymbol> All { get; } = [];

    /// <summary>The addr2line of the toolchain that built the image, if that is known.</summary>
    public string? Tool { get; set; }

    public ImageSymbol? Find(string name) => All.FirstOrDefault(symbol => symbol.Name == name);

    public ImageSymbol? FunctionAt(uint address)
    {
        int index = Array.BinarySearch(_starts, address);
        index = index < 0 ? ~index - 1 : index;
        if (index < 0)
        {
            return null;
        }

        ImageSymbol function = _functions[index];
        return address - function.Address < (function.Size > 0 ? function.Size : LongestUnsizedBytes) ? function : null;
    }

    /// <summary>Such as "in read (ads.c:7), called from main (main.c:20)", or "at address 0x1A4" without symbols.</summary>
    /// <param name="stack">Where the processor is, and then an address inside each call that led there.</param>
    public string Describe(params IReadOnlyList<uint> stack)
    {
        LookUp(stack);
        CodePlace[] places = [.. stack.SelectMany(PlacesAt).Distinct().Take(MostPlaces)];
        string chain = string.Join(", called from ", places.AsEnumerable());
        if (PlacesAt(stack[0]).Count > 0)
        {
            return $"in {chain}";
        }

        return places.Length == 0 ? $"at address 0x{stack[0]:X}" : $"at address 0x{stack[0]:X}, called from {chain}";
    }

    /// <summary>The function at an address, and then those that it was inlined into. Empty if the address has no name.</summary>
    public IReadOnlyList<CodePlace> PlacesAt(uint address)
    {
        LookUp([address]);
        return _places.GetValueOrDefault(address, []);
    }

    /// <summary>Sums a profile by function, the largest share first.</summary>
    /// <param name="timeByAddress">The time spent at each address, in any unit.</param>
    /// <param name="total">The time that the shares are of.</param>
    public IReadOnlyList<FunctionTime> Profile(IReadOnlyDictionary<uint, long> timeByAddress, long total)
    {
        LookUp(timeByAddress.Keys);
        return
        [
            .. timeByAddress
                .GroupBy(
                    entry =>
                        PlacesAt(entry.Key) is [var place, ..] ? place.Function : $"code near 0x{entry.Key & ~0xFFu:X}",
                    entry => entry.Value
                )
                .Select(function => new FunctionTime(function.Key, (double)function.Sum() / total))
                .OrderByDescending(function => function.Share)
                .ThenBy(function => function.Name, StringComparer.Ordinal),
        ];
    }

    /// <summary>Finds many addresses with one run of addr2line, so that later questions about them are quick.</summary>
    public void LookUp(IEnumerable<uint> addresses)
    {
        // Debug information for code that the linker dropped stays in the file, so only the symbols say what is code.
        uint[] unknown =
        [
            .. addresses.Distinct().Where(address => !_places.ContainsKey(address) && FunctionAt(address) is not null),
        ];
        if (_mcu is null || unknown.Length == 0)
        {
            return;
        }

        string[] answers = AddressLine().Split(AskAddr2Line(_mcu, unknown));
        foreach ((int index, uint address) in unknown.Index())
        {
            _places[address] = Parse(answers.ElementAtOrDefault(index + 1) ?? "", FunctionAt(address)!);
        }
    }

    private static CodePlace[] Parse(string answer, ImageSymbol symbol)
    {
        // The compiler's routines have no debug information, and addr2line may give them that of the function before.
        if (symbol.IsCompilersRoutine)
        {
            return [new CodePlace(symbol.Name, null)];
        }

        CodePlace[] places =
        [
            .. answer
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Chunk(2)
                .Where(pair => pair.Length == 2)
                .Select(pair => Place(pair[0] == "??" ? symbol.Name : pair[0], FileAndLine().Match(pair[1]))),
        ];
        return places.Length > 0 ? places : [new CodePlace(Plain(symbol.Name), null)];
    }

    private static CodePlace Place(string function, Match line) =>
        line.Success
            ? new(Plain(function), line.Groups["place"].Value) { File = line.Groups["file"].Value }
            : new(Plain(function), null);

    private static string Plain(string function) =>
        Decoration().Replace(function.Replace("(anonymous namespace)::", "", StringComparison.Ordinal), "");

    [GeneratedRegex(@"^0x[0-9a-f]+\r?$", RegexOptions.Multiline)]
    private static partial Regex AddressLine();

    [GeneratedRegex(@"^(?=(?<file>.+):\d)(.*[/\\])?(?<place>[^/\\]+:[1-9]\d*)(?= \(|$)")]
    private static partial Regex FileAndLine();

    // Parameters, and what the optimiser adds to the name of a copy, such as .constprop.3.
    [GeneratedRegex(@"(?<!operator)\(.*|\.[a-z_]+\.\d+.*|\.\d+$")]
    private static partial Regex Decoration();

    private string AskAddr2Line(Mcu mcu, uint[] addresses)
    {
        string[] names = [$"{mcu.ToolPrefix}addr2line", "llvm-addr2line", "addr2line"];
        if (
            _toolHasFailed
            || (Tool ?? names.Select(HostProgram.Find).FirstOrDefault(found => found is not null)) is not { } tool
        )
        {
            return "";
        }

        try
        {
            string input = string.Concat(addresses.Select(address => $"0x{address:x}\n"));
            string output = HostProgram
                .Run(tool, ["-a", "-f", "-i", "-C", "-e", _path], input, timeout: ToolTimeout)
                .Output;
            return Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(output));
        }
        catch (FirmwareInputException)
        {
            // Damaged debug information costs the lines, and not the run.
            _toolHasFailed = true;
            return "";
        }
    }
}
