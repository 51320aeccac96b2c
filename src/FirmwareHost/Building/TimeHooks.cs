using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>
/// Writes the calls of emghil/hooks.h into loops and over inline assembly. Counting passes in the source, and not in the machine code,
/// makes virtual time the same under every compiler, and gives an endless loop its line.
/// </summary>
internal static partial class TimeHooks
{
    public static void Apply(PreprocessedSource source)
    {
        Stack<int> depthsOfDo = [];
        for (int i = 0, depth = 0; i < source.Tokens.Count; i++)
        {
            Token token = source.Tokens[i];
            switch (token.Written)
            {
                case "{" or "}":
                    depth += token.Written == "{" ? 1 : -1;
                    break;
                case "do":
                    depthsOfDo.Push(depth);
                    break;
                case "while"
                    when source[i + 1] == "("
                        && source[i - 1] is ";" or "}"
                        && depthsOfDo.TryPeek(out int depthOfDo)
                        && depthOfDo == depth:
                    depthsOfDo.Pop();
                    bool runsOnce = source[i + 2] is "0" or "false" && source[i + 3] == ")";
                    source.Tokens[i + 1].Text += runsOnce ? "" : $"emghil_loop({token.QuotedPlace}), ";
                    break;
                case "while" or "for" when source[i + 1] == "(":
                    // An `if` with its own `else` can head any statement without capturing an `else` that follows.
                    source.Tokens[source.Closing(i + 1)].Text +=
                        $" if ({(IsHalt(source, i) ? "emghil_halt" : "emghil_loop")}({token.QuotedPlace})) {{}} else ";
                    break;
                case "goto":
                    token.Text = $"if (emghil_loop({token.QuotedPlace})) {{}} else goto";
                    break;
                case "asm"
                or "__asm"
                or "__asm__" when depth > 0 && source[i - 1] is ";" or "{" or "}" or ")" or ":" or "else" or "do":
                    i = ReplaceAssembly(source, i);
                    break;
            }
        }
    }

    private static bool IsHalt(PreprocessedSource source, int loop)
    {
        const int LongestHalt = 24;
        return Halt().IsMatch(string.Concat(Enumerable.Range(loop, LongestHalt).Select(i => source[i])));
    }

    private static int ReplaceAssembly(PreprocessedSource source, int keyword)
    {
        int open = keyword + 1;
        while (open < source.Tokens.Count && source.Tokens[open].IsName)
        {
            open++;
        }

        int close = source.Closing(open);
        string instructions = string.Join(
            ' ',
            source.Tokens.Skip(open + 1).TakeWhile(token => token.IsString).Select(token => token.Written)
        );
        source.Erase(keyword, close);
        source.Tokens[keyword].Text = $"emghil_assembly({instructions}, {source.Tokens[keyword].QuotedPlace})";
        return close;
    }

    // A loop with no way out, whose body at most waits.
    [GeneratedRegex(
        @"^(?:while\((?:1|true)\)|for\(;;\))(?:\{(?:(?:yield\(\)|delay\(\d+\))?;)*\}|(?:yield\(\)|delay\(\d+\))?;)"
    )]
    private static partial Regex Halt();
}
