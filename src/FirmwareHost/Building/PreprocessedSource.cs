using System.Text;
using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>A token of the user's code, and the text that is to stand in its place.</summary>
/// <param name="written">As the preprocessor gave it.</param>
/// <param name="start">Its offset in the preprocessor's output.</param>
/// <param name="quotedFile">Its file's name, as a string literal.</param>
/// <param name="line">Its line in that file.</param>
internal sealed class Token(string written, int start, string quotedFile, int line)
{
    public string Written { get; } = written;

    public int Start => start;

    public string QuotedFile => quotedFile;

    public int Line => line;

    public string Text { get; set; } = written;

    public bool IsName =>
        !IsString && Written[^1] != '\'' && (char.IsLetter(Written[0]) || Written[0] is '_' or '$' or > '\x7F');

    public bool IsString => Written[^1] == '"';

    /// <summary>"file:line", as a string literal.</summary>
    public string QuotedPlace => $"{QuotedFile[..^1]}:{Line}\"";
}

/// <summary>The preprocessor's output, with the user's part of it as tokens that can be changed. System headers and the shim stay as they are.</summary>
internal sealed partial class PreprocessedSource
{
    private readonly string _text;
    private readonly List<Token> _tokens = [];

    public PreprocessedSource(string text)
    {
        _text = text;
        HashSet<string> systemFiles = [];
        string file = "\"\"";
        int line = 1;
        bool isSystem = false;
        for (int at = 0; at < text.Length; at++, line++)
        {
            if (text[at] == '#' && LineMarker().Match(text, at) is { Success: true } marker)
            {
                file = marker.Groups["file"].Value;
                line = int.Parse(marker.Groups["line"].ValueSpan) - 1;
                if (marker.Groups["entersSystem"].Success)
                {
                    systemFiles.Add(file);
                }

                isSystem = systemFiles.Contains(file);
            }

            at = isSystem || text[at] == '#' ? EndOfLine(at) : ReadLine(at, file, ref line);
        }
    }

    public IReadOnlyList<Token> Tokens => _tokens;

    /// <summary>The token as written, or nothing past either end.</summary>
    public string this[int index] => index >= 0 && index < _tokens.Count ? _tokens[index].Written : "";

    /// <summary>The bracket that closes the one at <paramref name="open"/>; the last token if none does.</summary>
    public int Closing(int open)
    {
        for (int i = open, depth = 0; i < _tokens.Count; i++)
        {
            depth += this[i] switch
            {
                "(" or "[" or "{" => 1,
                ")" or "]" or "}" => -1,
                _ => 0,
            };
            if (depth <= 0)
            {
                return i;
            }
        }

        return _tokens.Count - 1;
    }

    /// <summary>Turns tokens into spaces, so that the columns of the compiler's errors stay right.</summary>
    public void Erase(int first, int last)
    {
        for (int i = first; i <= last; i++)
        {
            _tokens[i].Text = new string(' ', _tokens[i].Written.Length);
        }
    }

    public override string ToString()
    {
        var result = new StringBuilder(_text.Length);
        int copied = 0;
        foreach (Token token in _tokens)
        {
            result.Append(_text, copied, token.Start - copied).Append(token.Text);
            copied = token.Start + token.Written.Length;
        }

        return result.Append(_text, copied, _text.Length - copied).ToString();
    }

    [GeneratedRegex("""\G# (?<line>\d{1,9}) (?<file>"(?:[^"\\\n]|\\.)*")(?<entersSystem> 1 3)?""")]
    private static partial Regex LineMarker();

    [GeneratedRegex(
        """
            \G(?: (?:u8|[uUL])?R"([^(\s]*)\((?s:.*?)\)\1"
                | (?:u8|[uUL])?(?: "(?:[^"\\\n]|\\.)*" | '(?:[^'\\\n]|\\.)*' )
                | \.?[0-9](?:[eEpP][+-]|'[0-9A-Za-z]|[0-9A-Za-z_.])*
                | [A-Za-z_$\x80-\xFF][0-9A-Za-z_$\x80-\xFF]*
                | :: | -> | [=!<>]= | . )
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex NextToken();

    private int EndOfLine(int at) => _text.IndexOf('\n', at) is >= 0 and int end ? end : _text.Length;

    private int ReadLine(int at, string file, ref int line)
    {
        while (at < _text.Length && _text[at] != '\n')
        {
            if (_text[at] <= ' ')
            {
                at++;
                continue;
            }

            string written = NextToken().Match(_text, at).Value;
            _tokens.Add(new Token(written, at, file, line));
            line += written.AsSpan().Count('\n');
            at += written.Length;
        }

        return at;
    }
}
