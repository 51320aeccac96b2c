using System.Text;
using System.Text.Unicode;

namespace EmgHil.Recordings.Text;

/// <summary>
/// Guesses the code page of a table that is not Unicode. Its only letters are a few names, too few for a detector that counts
/// their frequencies, so the guess goes by which script's words the bytes can form.
/// </summary>
internal static class CodePages
{
    public const int Western = 1252;
    private const int Cyrillic = 1251;
    private const int Japanese = 932;
    private const int Chinese = 936;
    private const int Korean = 949;
    private const int TraditionalChinese = 950;

    public static Encoding Of(int codePage) => CodePagesEncodingProvider.Instance.GetEncoding(codePage)!;

    /// <summary>By name or number; null if there is none such.</summary>
    public static Encoding? Named(string name)
    {
        string digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        return (
            ushort.TryParse(digits, out ushort number) && number > 0
                ? CodePagesEncodingProvider.Instance.GetEncoding(number)
                : CodePagesEncodingProvider.Instance.GetEncoding(name)
        )
            ?? Encoding
                .GetEncodings()
                .FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?.GetEncoding()
            ?? (name.Equals("latin1", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1 : null);
    }

    /// <summary>Null for UTF-8.</summary>
    /// <param name="lines">Whole lines from the start of the file.</param>
    public static int? Guess(ReadOnlySpan<byte> lines)
    {
        if (Utf8.IsValid(lines))
        {
            return null;
        }

        // Accented letters stand among plain ones.
        string[] western = Words(Of(Western).GetString(lines));
        if (western.All(IsWesternWord))
        {
            return Western;
        }

        if (
            Words(Of(Cyrillic).GetString(lines)) is [_, ..] words
            && words.All(IsCyrillicWord)
            && HasOnlyUsualSigns(lines)
        )
        {
            return Cyrillic;
        }

        foreach (int codePage in (int[])[Japanese, Korean, Chinese, TraditionalChinese])
        {
            if (IsEverydayText(lines, codePage))
            {
                return codePage;
            }
        }

        return Western;
    }

    // The runs of letters that are not all ASCII.
    private static string[] Words(string text) =>
        [
            .. string.Concat(text.Select(c => char.IsLetter(c) && c != '\u00B5' ? c : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Where(word => !Ascii.IsValid(word)),
        ];

    private static bool IsWesternWord(string word) =>
        (word.Length == 1 || 2 * word.Count(char.IsAscii) >= word.Length) && !word.Any("ƒŠŽŸˆªº".Contains);

    // Russian letters only, with capitals at the start alone, but for units such as мВ.
    private static bool IsCyrillicWord(string word) =>
        word.All(c => c is (>= 'А' and <= 'я') or 'ё' or 'Ё' or 'і' or 'ї' or 'є')
        && (word.All(char.IsUpper) || !word.Skip(1).Any(char.IsUpper) || SignalUnits.Parse(word) is not null);

    private static bool HasOnlyUsualSigns(ReadOnlySpan<byte> lines) =>
        Of(Cyrillic).GetString(lines).All(c => char.IsAscii(c) || char.IsLetter(c) || "°№«»–—\u00A0".Contains(c));

    // Each double-byte code page keeps its common characters in a few rows.
    private static bool IsEverydayText(ReadOnlySpan<byte> lines, int codePage)
    {
        int letters = 0;
        for (int at = 0; at < lines.Length; at++)
        {
            if (lines[at] < 0x80)
            {
                continue;
            }

            int lead = lines[at];
            int trail = ++at < lines.Length ? lines[at] : 0;
            bool isEveryday = codePage switch
            {
                Japanese => lead is (>= 0x81 and <= 0x9F) or (>= 0xE0 and <= 0xEA) && trail is >= 0x40 and <= 0xFC,
                Korean => lead is (>= 0xA1 and <= 0xA7) or (>= 0xB0 and <= 0xC8) && trail >= 0xA1,
                Chinese => lead is (>= 0xA1 and <= 0xA9) or (>= 0xB0 and <= 0xF7) && trail >= 0xA1,
                _ => lead is >= 0xA1 and <= 0xF9 && trail >= 0x40,
            };
            if (!isEveryday)
            {
                return false;
            }

            letters++;
        }

        return letters > 0;
    }
}
