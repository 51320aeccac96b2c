using System.Text;

namespace EmgHil.FirmwareHost.Building;

/// <summary>C and C++ source as its bytes, held as Latin-1 text: a string in the firmware must reach the wire as it was saved.</summary>
internal static class SourceText
{
    private const int MostBytes = 16 << 20;

    public static string Read(string path)
    {
        if (new FileInfo(path).Length > MostBytes)
        {
            throw new FirmwareInputException(path, $"a source file may have at most {MostBytes >> 20} MiB.");
        }

        byte[] bytes = File.ReadAllBytes(path);
        string text = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.Latin1.GetString(bytes.AsSpan(3)),
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] => FromUnicode(File.ReadAllText(path)),
            _ => Encoding.Latin1.GetString(bytes),
        };
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new FirmwareInputException(path, "this is not text: it holds zero bytes. Save it as UTF-8.")
            : text.TrimEnd('\x1A');
    }

    /// <summary>The file, headed so that the compiler gives its own name and lines.</summary>
    public static string ReadWithPlace(string path)
    {
        string name = FromUnicode(path)
            .Replace("\\", "\\\\")
            .Replace("\"", "\\\"")
            .Replace("\n", "\\n")
            .Replace("\r", "\\r");
        return $"#line 1 \"{name}\"\n{Read(path)}\n\n";
    }

    public static void WriteAll(string folder, IEnumerable<KeyValuePair<string, string>> files)
    {
        Directory.CreateDirectory(folder);
        foreach ((string name, string text) in files)
        {
            string path = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, text);
        }
    }

    private static string FromUnicode(string text) => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));
}
