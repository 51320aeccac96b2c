using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>Tells the user's code in an image from that of the Arduino core and the compiler's libraries.</summary>
internal sealed partial class AvrCode(FirmwareImage image)
{
    private const int MostPlaces = 3;
    private bool? _isSketch;

    public bool HasSymbols => image.Symbols.All.Count > 0;

    /// <summary>Whether the main() is the Arduino core's, and its lines are known.</summary>
    public bool IsSketch => _isSketch ??= Addresses().Any(IsInMainOfCore);

    public static bool IsOfToolchain(string file) => ToolchainFolder().IsMatch(file.Replace('\\', '/'));

    public ushort OpcodeAt(uint address) =>
        address + 1 < image.Flash.Length ? BitConverter.ToUInt16(image.Flash, (int)address) : ushort.MaxValue;

    /// <summary>Whether the instruction is a load or store, POP or PUSH, IN or OUT, or a test of a bit of an I/O register.</summary>
    public bool TouchesMemory(uint address)
    {
        ushort opcode = OpcodeAt(address);
        return (opcode & 0xD000) == 0x8000 || (opcode & 0xFC00) is 0x9000 or 0x9800 || (opcode & 0xF000) == 0xB000;
    }

    /// <summary>Whether the instruction is part of the core's loop around loop().</summary>
    public bool IsInMainOfCore(uint address) =>
        image
            .Symbols.PlacesAt(address)
            .TakeWhile(place => !IsUsers(place))
            .Any(place => IsInCoreFile(place, "main.cpp"));

    /// <summary>Whether the instruction reads the clock or a serial port, so that a loop around it may end with time or the next byte.</summary>
    public bool IsPatient(uint address) =>
        image
            .Symbols.PlacesAt(address)
            .Any(place =>
                (IsInCoreFile(place, "wiring.c") && place.Function != "delayMicroseconds")
                || IsInCoreFile(place, "HardwareSerial.cpp")
            );

    /// <summary>The instructions of these functions of a sketch, wherever they were inlined.</summary>
    public uint[] AddressesOf(params string[] functions) =>
        IsSketch
            ?
            [
                .. Addresses()
                    .Where(address => image.Symbols.PlacesAt(address).Any(place => functions.Contains(place.Function))),
            ]
            : [];

    /// <summary>Such as "in read (a.ino:7), called from loop (a.ino:20)", with as little of the core as can be.</summary>
    public string Describe(AvrStack stack) =>
        UsersPlaces(stack) is { Length: > 0 } places
            ? $"in {string.Join(", called from ", places.AsEnumerable())}"
            : image.Symbols.Describe(stack.ToArray());

    public CodePlace[] UsersPlaces(AvrStack stack) => [.. PlacesOf(stack).Where(IsUsers).Distinct().Take(MostPlaces)];

    /// <summary>The function that a sample of the processor's time counts for. The compiler's routines are named by their caller.</summary>
    public string FunctionOf(AvrStack stack)
    {
        string[] functions = [.. PlacesOf(stack).Select(place => place.Function)];
        if (functions is [] || image.Symbols.PlacesAt(stack.Here).Count == 0)
        {
            return $"code near 0x{stack.Here & ~0xFFu:X}";
        }

        if (
            !ImageSymbol.IsRoutineName(functions[0])
            || functions.FirstOrDefault(function => !ImageSymbol.IsRoutineName(function)) is not { } caller
        )
        {
            return functions[0];
        }

        return $"{(functions.Any(FloatRoutine().IsMatch) ? "floating-point" : "integer")} arithmetic for {caller}";
    }

    private static bool IsInCoreFile(CodePlace place, string name) =>
        place.File is { } file && Path.GetFileName(file) == name && IsOfToolchain(file);

    private static bool IsUsers(CodePlace place) => place.File is { } file && !IsOfToolchain(file);

    [GeneratedRegex("/cores/arduino/|/variants/|/avr/([^/]+/)?libraries/|/avr/include/|/libgcc/|/avr-libc")]
    private static partial Regex ToolchainFolder();

    [GeneratedRegex("^__(fp_|.*sf)")]
    private static partial Regex FloatRoutine();

    private IEnumerable<CodePlace> PlacesOf(AvrStack stack) => stack.ToArray().SelectMany(image.Symbols.PlacesAt);

    // All of them are looked up at once, which spares later questions a run of addr2line each.
    private uint[] Addresses()
    {
        uint[] addresses =
        [
            .. Enumerable
                .Range(0, image.Flash.Length / 2)
                .Select(word => (uint)(2 * word))
                .Where(address => image.Symbols.FunctionAt(address) is not null),
        ];
        image.Symbols.LookUp(addresses);
        return addresses;
    }
}
