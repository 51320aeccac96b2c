using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>The compiler refused the code. The message is its own.</summary>
internal sealed class CompilerException(string message) : Exception(message);

/// <summary>The PC's C++ compiler, GCC or Clang, and the flags that make it as forgiving as Arduino's.</summary>
internal sealed class Compiler
{
    private const string HowToInstall =
        "Install GCC 9 or Clang 9, or later (Debian, Ubuntu: apt install g++; Fedora: dnf install gcc-c++; "
        + "macOS: xcode-select --install), or name one in the variable CXX.";

    private static readonly Lazy<Compiler> Found = new(() => Find(Environment.GetEnvironmentVariable("CXX")));
    private readonly string _program;
    private readonly string[] _leadingArguments;
    private readonly string _macros;

    private Compiler(string program, string[] leadingArguments)
    {
        _program = program;
        _leadingArguments = leadingArguments;
        (bool succeeded, _macros, string errors) = HostProgram.Run(
            program,
            [.. leadingArguments, "-dM", "-E", "-x", "c++", "-"]
        );
        if (!succeeded || Math.Max(Macro("__GNUC__"), Macro("__clang_major__")) < 9)
        {
            throw new FirmwareInputException(
                $"{program} is too old, or no C++ compiler. {HowToInstall} {errors}".Trim()
            );
        }
    }

    public static Compiler OfHost => Found.Value;

    /// <summary>Changes when the compiler, its version or its target does.</summary>
    public string Identity =>
        string.Join('\n', [_program, .. _leadingArguments, .. _macros.Split('\n').Order(StringComparer.Ordinal)]);

    public bool HasSignedWideChar => Macro("__WCHAR_UNSIGNED__") == 0 && Macro("__SIZEOF_WCHAR_T__") == 4;

    public static string[] LinkFlags =>
        OperatingSystem.IsMacOS()
            ? ["-Wl,-dead_strip", "-Wl,-U,__Z11serialEventv,-U,__Z12serialEvent1v,-U,_INT0_vect,-U,_INT1_vect"]
            : ["-Wl,--gc-sections", "-no-pie", "-static-libgcc", "-Wl,--as-needed", "-ldl"];

    /// <summary>Has each basic block call the shim's runtime/loops.cpp.</summary>
    public string[] LoopCountingFlags =>
        [IsClang ? "-fsanitize-coverage=bb,trace-pc,no-prune" : "-fsanitize-coverage=trace-pc"];

    private bool IsClang => Macro("__clang_major__") > 0;

    /// <param name="command">A program, with arguments if need be; null for the first that is installed.</param>
    public static Compiler Find(string? command)
    {
        if (OperatingSystem.IsWindows())
        {
            throw new FirmwareInputException(
                "firmware runs on Linux and macOS. On Windows, run emghil in WSL, with g++ installed there."
            );
        }

        if (string.IsNullOrWhiteSpace(command))
        {
            string? installed = HostProgram.Find("g++") ?? HostProgram.Find("clang++") ?? HostProgram.Find("c++");
            return new(
                installed
                    ?? throw new FirmwareInputException(
                        $"running firmware needs a C++ compiler, and none was found. {HowToInstall}"
                    ),
                []
            );
        }

        string[] words = File.Exists(command) ? [command] : command.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new(
            HostProgram.Find(words[0])
                ?? throw new FirmwareInputException(
                    $"CXX names the compiler '{words[0]}', which was not found. {HowToInstall}"
                ),
            words[1..]
        );
    }

    /// <summary>For the user's code, unoptimised: it builds fastest, a crash has an exact line, and a missing return does no harm.</summary>
    public List<string> SketchFlags(bool isC)
    {
        List<string> flags =
        [
            isC ? "-std=gnu11" : "-std=gnu++17",
            "-O0",
            "-w",
            "-fwrapv",
            "-ffp-contract=off",
            "-ffunction-sections",
            "-fdata-sections",
            "-fvisibility=hidden",
            "-fstack-protector-strong",
            "-fsanitize=integer-divide-by-zero,bounds",
        ];
        if (IsClang)
        {
            flags.AddRange(["-ferror-limit=8", "-fno-strict-return", "-Wno-everything"]);
        }
        else
        {
            flags.AddRange([
                "-fmax-errors=8",
                "-ftrack-macro-expansion=0",
                .. isC ? (string[])[] : ["-fpermissive", "-Wno-narrowing"],
            ]);
            flags.AddRange(Macro("__GNUC__") >= 13 ? ["-fno-unreachable-traps"] : []);
        }

        // So that firmware which reads a variable it never set still repeats.
        flags.AddRange(
            (IsClang ? Macro("__clang_major__") >= 16 : Macro("__GNUC__") >= 12) ? ["-ftrivial-auto-var-init=zero"] : []
        );
        return flags;
    }

    /// <exception cref="CompilerException">It reported errors.</exception>
    public string Run(IEnumerable<string> arguments, string input = "", string folder = "")
    {
        (bool succeeded, string output, string errors) = HostProgram.Run(
            _program,
            [.. _leadingArguments, .. arguments],
            input,
            folder
        );
        return succeeded ? output : throw new CompilerException(errors.Trim());
    }

    private int Macro(string name) =>
        Regex.Match(_macros, $@"#define {name} (\d+)") is { Success: true } match
            ? int.Parse(match.Groups[1].Value)
            : 0;
}
