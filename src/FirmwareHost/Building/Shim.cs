using System.Reflection;

namespace EmgHil.FirmwareHost.Building;

/// <summary>The shim's sources, which ship inside the tool, unpacked into the cache and compiled there once for each compiler.</summary>
internal sealed class Shim
{
    private const string ResourcePrefix = "firmware/";
    private static readonly SortedDictionary<string, string> Files = ReadFiles();
    private readonly BuildCache _cache;
    private readonly IReadOnlyList<string> _parts;
    private readonly SortedDictionary<string, string> _madeHeaders = new(StringComparer.Ordinal);
    private readonly string _madeFolder;

    /// <param name="cache">Where it is unpacked.</param>
    /// <param name="parts">The folders to use beside runtime/. The headers of an earlier one hide those of a later one.</param>
    /// <param name="madeHeaders">More headers for the firmware, by name, with their text.</param>
    public Shim(BuildCache cache, IReadOnlyList<string> parts, IEnumerable<KeyValuePair<string, string>> madeHeaders)
    {
        _cache = cache;
        _parts = parts;
        foreach ((string name, string text) in madeHeaders)
        {
            _madeHeaders[name] = text;
        }

        Folder = Unpack("shim", Files);
        _madeFolder = Unpack("include", _madeHeaders);
    }

    public string Folder { get; }

    /// <summary>Changes when the shim or the choice of its parts does.</summary>
    public string Identity => string.Join('\n', [Folder, .. _parts]);

    public string[] IncludeFlags => [.. OwnIncludeFlags, "-isystem", _madeFolder];

    /// <summary>The names by which its headers are included.</summary>
    public IEnumerable<string> Headers =>
        IncludeFolders
            .SelectMany(folder => FilesIn(folder).Select(name => name[(folder.Length + 1)..]))
            .Concat(_madeHeaders.Keys);

    /// <summary>Each gives one object file, which serves every profile: those reach the shim when it starts.</summary>
    public IEnumerable<Func<string>> CompileSteps(Compiler compiler) =>
        _parts.Prepend("runtime").Select(part => (Func<string>)(() => Compile(compiler, part)));

    private IEnumerable<string> IncludeFolders => _parts.Select(part => $"{part}/include").Append("include");

    private string[] OwnIncludeFlags =>
        [
            .. IncludeFolders.SelectMany(folder => (string[])["-isystem", Path.Combine(Folder, folder)]),
            "-include",
            "emghil/prelude.h",
            "-U_FORTIFY_SOURCE",
        ];

    private static IEnumerable<string> FilesIn(string folder) =>
        Files.Keys.Where(name => name.StartsWith($"{folder}/", StringComparison.Ordinal));

    private static SortedDictionary<string, string> ReadFiles()
    {
        SortedDictionary<string, string> files = new(StringComparer.Ordinal);
        Assembly assembly = typeof(Shim).Assembly;
        foreach (string name in assembly.GetManifestResourceNames())
        {
            if (name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            {
                using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
                files[name[ResourcePrefix.Length..].Replace('\\', '/')] = reader.ReadToEnd();
            }
        }

        return files;
    }

    private string Unpack(string kind, SortedDictionary<string, string> files) =>
        _cache.GetOrMake(kind, files.SelectMany(file => (string[])[file.Key, file.Value]), folder =>
            SourceText.WriteAll(folder, files)
        );

    private string Compile(Compiler compiler, string part)
    {
        string together = string.Concat(
            FilesIn(part)
                .Where(name => name.EndsWith(".cpp", StringComparison.Ordinal))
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
            "-fno-omit-frame-pointer",
            "-fno-builtin",
            .. OwnIncludeFlags,
        ];
        return _cache.GetOrMake("o", [compiler.Identity, part, .. flags], path =>
            compiler.Run([.. flags, "-x", "c++", "-c", "-", "-o", path], together, Folder)
        );
    }
}
