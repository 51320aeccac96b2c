using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>Gives the user's code the 32-bit <c>long</c> of a microcontroller, on any compiler, with no need for a 32-bit toolchain.</summary>
internal static partial class LongNarrowing
{
    /// <param name="source">What is changed.</param>
    /// <param name="keepsTypesApart">
    /// Code that overloads on both int and long needs them to be different types. Then long and int32_t, which on the boards are one type,
    /// become wchar_t, and their unsigned forms char32_t: the only other 32-bit integers that C++ has.
    /// </param>
    public static void Apply(PreprocessedSource source, bool keepsTypesApart)
    {
        for (int i = 0; i < source.Tokens.Count; i++)
        {
            Token token = source.Tokens[i];
            if (token.Written == "long")
            {
                NarrowType(source, i, keepsTypesApart);
            }
            else if (
                char.IsAsciiDigit(token.Written[0]) && LongLiteral().Match(token.Written) is { Success: true } literal
            )
            {
                token.Text = NarrowLiteral(
                    literal.Groups["digits"].Value,
                    literal.Groups["unsigned"].Success,
                    keepsTypesApart
                );
            }
            else if (keepsTypesApart && token.Written is "int32_t" or "uint32_t" && source[i - 1] != "::")
            {
                token.Text = WideCharacter(isUnsigned: token.Written[0] == 'u');
            }
        }
    }

    private static void NarrowType(PreprocessedSource source, int at, bool keepsTypesApart)
    {
        int first = at;
        int last = at;
        while (IsSpecifier(source[first - 1]))
        {
            first--;
        }

        while (IsSpecifier(source[last + 1]))
        {
            last++;
        }

        int[] others = [.. Enumerable.Range(first, last - first + 1).Where(i => i != at)];
        if (others.Any(i => source[i] is "long" or "double"))
        {
            return;
        }

        source.Tokens[at].Text = keepsTypesApart ? WideCharacter(others.Any(i => source[i] == "unsigned")) : "int ";
        foreach (
            int i in others.Where(i => source[i] == "int" || (keepsTypesApart && source[i] is "signed" or "unsigned"))
        )
        {
            source.Erase(i, i);
        }
    }

    private static string NarrowLiteral(string digits, bool isUnsigned, bool keepsTypesApart)
    {
        string plain = digits + (isUnsigned ? "U " : " ");
        bool surelyFits = digits.Length <= 9;
        return keepsTypesApart && surelyFits ? $"(({WideCharacter(isUnsigned)}){plain})" : plain;
    }

    private static string WideCharacter(bool isUnsigned) => isUnsigned ? "char32_t" : "wchar_t";

    private static bool IsSpecifier(string word) =>
        word
            is "long"
                or "int"
                or "double"
                or "signed"
                or "unsigned"
                or "const"
                or "volatile"
                or "static"
                or "extern"
                or "register"
                or "constexpr";

    [GeneratedRegex(
        "^(?<digits>0[xX][0-9a-fA-F']+|0[bB][01']+|[0-9']+)(?:(?<unsigned>[uU])[lL]|[lL](?<unsigned>[uU])?)$"
    )]
    private static partial Regex LongLiteral();
}
