using System.Reflection;

namespace EmgHil.FirmwareHost.Building;

/// <summary>The shim's sources, which ship inside the tool, unpacked into the cache and compiled there once for each compiler.</summary>
internal sealed class Shim
{
    private const string ResourcePrefix = "firmware/";

    // Headers of the real cores that add nothing to our Arduino.h.
    private static readonly string[] Aliases =
    [
        "WProgram.h",
        "Wiring.h",
        "wiring.h",
        "WConstants.h",
        "wiring_private.h",
        "pins_arduino.h",
        "variant.h",
        "core_pins.h",
        "usb_serial.h",
        "Printable.h",
        "digitalWriteFast.h",
        "pgmspace.h",
        "itoa.h",
        "avr/dtostrf.h",
        "avr_functions.h",
    ];

    private readonly BuildCache _cache;
    private readonly SortedDictionary<string, string> _files = new(StringComparer.Ordinal);

    public Shim(BuildCache cache)
    {
        _cache = cache;
        Assembly assembly = typeof(Shim).Assembly;
        foreach (
            string name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
        )
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            _files[name[ResourcePrefix.Length..].Replace('\\', '/')] = reader.ReadToEnd();
        }

        foreach (string alias in Aliases)
        {
            _files[$"include/{alias}"] = "#include <Arduino.h>\n";
        }

        Folder = cache.GetOrMake("shim", _files.SelectMany(file => (string[])[file.Key, file.Value]), folder =>
            SourceText.WriteAll(folder, _files)
        );
    }

    public string Folder { get; }

    public string IncludeFolder => Path.Combine(Folder, "include");

    public string[] IncludeFlags => ["-isystem", IncludeFolder, "-include", "emghil/prelude.h", "-U_FORTIFY_SOURCE"];

    /// <summary>The names by which its headers are included.</summary>
    public IEnumerable<string> Headers =>
        _files
            .Keys.Where(name => name.StartsWith("include/", StringComparison.Ordinal))
            .Select(name => name["include/".Length..]);

    /// <summary>Returns the object file, which serves every profile: those reach the shim when it starts.</summary>
    public string Compile(Compiler compiler)
    {
        string together = string.Concat(
            _files
                .Keys.Where(name => name.EndsWith(".cpp", StringComparison.Ordinal))
                .Select(name => $"#include \"{name}\"\n")
        );
        string[] flags =
        [
            "-std=gnu++17",
            "-O1",
            "-fwrapv",
            "-ffp-contract=off",
            "-ffunction-sections",
            "-fdata-sections",
            "-fvisibility=hidden",
            .. IncludeFlags,
        ];
        return _cache.GetOrMake("o", [compiler.Identity, .. flags], path =>
            compiler.Run([.. flags, "-x", "c++", "-c", "-", "-o", path], together, Folder)
        );
    }
}
