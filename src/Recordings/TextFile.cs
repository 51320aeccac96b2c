using System.Text;
using System.Text.Unicode;

namespace EmgHil.Recordings;

/// <summary>Reads text as people save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252.</summary>
internal static class TextFile
{
    private const int SniffedBytes = 1024;

    /// <summary>The whole file, with every line end made a line feed.</summary>
    /// <param name="path">The file.</param>
    /// <param name="maxBytes">The size above which the file is refused.</param>
    /// <exception cref="IOException">The file is missing, or is a folder.</exception>
    /// <exception cref="InvalidDataException">The file is too large, or is not text.</exception>
    public static string Read(string path, int maxBytes = 1 << 20)
    {
        using FileStream file = InputFile.Open(path, maxBytes);
        if (file.Length > maxBytes)
        {
            throw Problem.In(
                path,
                $"this file has {file.Length >> 10} KiB, and the limit for its kind is {maxBytes >> 10} KiB. Is it the right file?"
            );
        }

        int limit = (int)file.Length;
        using Stream utf8 = AsUtf8(file, path);
        using var bytes = new MemoryStream(limit);
        utf8.CopyTo(bytes);
        string text = Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)).TrimEnd('\u001A');
        return text.Contains('\0')
            ? throw NotText(path)
            : text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    /// <summary>The text after any byte-order mark, in bytes in which ASCII is itself; <see cref="Decode"/> reads them.</summary>
    internal static Stream AsUtf8(Stream file, string path)
    {
        Span<byte> start = stackalloc byte[SniffedBytes];
        file.Position = 0;
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        (Encoding? wide, int markBytes) = start switch
        {
            [0xEF, 0xBB, 0xBF, 0xEF, 0xBB, 0xBF, ..] => (null, 6),
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ => (UnmarkedUtf16(start), 0),
        };
        if (wide is null && LooksBinary(start))
        {
            throw NotText(path);
        }

        file.Position = markBytes;
        return wide is null ? file : Encoding.CreateTranscodingStream(file, wide, Encoding.UTF8, leaveOpen: true);
    }

    internal static string Decode(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeLegacy(bytes);

    private static string DecodeLegacy(ReadOnlySpan<byte> bytes) =>
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);

    internal static bool IsWide(ReadOnlySpan<byte> start) =>
        start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] || UnmarkedUtf16(start) is not null;

    // Mostly-ASCII text in UTF-16 has a zero in every other byte.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> start)
    {
        int even = 0,
            odd = 0;
        for (int i = 0; i + 1 < start.Length; i += 2)
        {
            even += start[i] == 0 ? 1 : 0;
            odd += start[i + 1] == 0 ? 1 : 0;
        }

        return odd * 4 > start.Length && even * 20 < odd ? Encoding.Unicode
            : even * 4 > start.Length && odd * 20 < even ? Encoding.BigEndianUnicode
            : null;
    }

    // A few control bytes are allowed, because a serial log often starts with line noise.
    internal static bool LooksBinary(ReadOnlySpan<byte> start)
    {
        int controls = 0;
        foreach (byte value in start)
        {
            controls += value is < 9 or (> 13 and < 26) or (> 27 and < 32) ? 1 : 0;
        }

        return controls * 20 > start.Length || start.StartsWith("PK\x03\x04"u8);
    }

    private static InvalidDataException NotText(string path) =>
        Problem.In(
            path,
            $"this is not a text file. Check that it is the right file, or save it as plain text (UTF-8)."
        );
}
