namespace EmgHil.FirmwareHost.Building;

/// <summary>
/// Declares the functions of .ino files that are used before they are defined, as the Arduino IDE does. Each prototype goes just ahead
/// of its first use, so it may name types that the sketch declares further down than the IDE would allow.
/// </summary>
internal sealed class Prototypes
{
    private readonly PreprocessedSource _source;
    private readonly List<Declaration> _declarations = [];
    private readonly Dictionary<string, int> _typesKnownFrom = [];
    private readonly Dictionary<string, List<int>> _uses = [];

    private Prototypes(PreprocessedSource source)
    {
        _source = source;
        for (int first = 0; first < source.Tokens.Count; first = _declarations[^1].Last + 1)
        {
            _declarations.Add(ReadDeclaration(first));
            NoteNames(_declarations[^1]);
        }
    }

    public static void Apply(PreprocessedSource source) => new Prototypes(source).Insert();

    private static bool IsInTab(Token token) => CodeFolder.IsTab(token.QuotedFile[1..^1]);

    private void Insert()
    {
        List<(Token Before, string Text)> insertions = [];
        foreach (Declaration function in _declarations.Where(d => d.Parameters > 0 && IsInTab(_source.Tokens[d.First])))
        {
            int earliest = Enumerable
                .Range(function.First, function.Body - function.First)
                .Max(i => _typesKnownFrom.GetValueOrDefault(_source[i]));
            int user = _uses
                .GetValueOrDefault(_source[function.Parameters - 1], [])
                .FirstOrDefault(first => first >= earliest, int.MaxValue);
            if (user < function.First)
            {
                Token defined = _source.Tokens[function.First];
                Token before = _source.Tokens[user];
                string prototype = string.Concat(
                    Enumerable.Range(function.First, function.Body - function.First).Select(Spaced)
                );
                insertions.Add(
                    (
                        before,
                        $"\n# {defined.Line} {defined.QuotedFile}\n{prototype};\n# {before.Line} {before.QuotedFile}\n"
                    )
                );
                EraseDefaultArguments(function.Parameters);
            }
        }

        insertions.ForEach(insertion => insertion.Before.Text = insertion.Text + insertion.Before.Text);
    }

    private string Spaced(int i) =>
        _source.Tokens[i].Text + (_source.Tokens[i + 1].Start > _source.Tokens[i].Start + _source[i].Length ? " " : "");

    // They may be given only once, and now stand in the prototype.
    private void EraseDefaultArguments(int open)
    {
        bool isDefault = false;
        for (int i = open + 1, close = _source.Closing(open); i < close; i++)
        {
            isDefault = _source[i] == "=" || (isDefault && _source[i] != ",");
            int last = _source[i] is "(" or "{" or "[" ? _source.Closing(i) : i;
            if (isDefault)
            {
                _source.Erase(i, last);
            }

            i = last;
        }
    }

    private Declaration ReadDeclaration(int first)
    {
        int parameters = 0;
        bool isInitialised = false;
        for (int i = first; i < _source.Tokens.Count; i++)
        {
            if (_source[i] == ";")
            {
                return new(first, i);
            }

            isInitialised |= _source[i] == "=" && _source[first] != "template" && _source[i - 1] != "operator";
            bool opensParameters =
                _source[i] == "(" && _source[i - 1] is not ("__attribute__" or "alignas" or "decltype");
            parameters = parameters == 0 && opensParameters && !isInitialised ? i : parameters;
            int open = i;
            i = _source[i] is "(" or "[" or "{" ? _source.Closing(i) : i;
            bool isBlock = _source[first] == "namespace" || (_source[first] == "extern" && open == first + 2);
            if (_source[open] == "{" && (isBlock || (parameters > 0 && _source[i + 1] is not ("{" or ","))))
            {
                bool isFreeFunction =
                    parameters > first + 1
                    && _source.Tokens[parameters - 1].IsName
                    && _source[parameters - 2] is not ("::" or "~" or "operator");
                return isFreeFunction ? new(first, i, parameters, open) : new(first, i);
            }
        }

        return new(first, _source.Tokens.Count - 1);
    }

    private void NoteNames(Declaration declaration)
    {
        for (int i = declaration.First; i <= declaration.Last; i++)
        {
            Token token = _source.Tokens[i];
            if (!token.IsName)
            {
                continue;
            }

            string before = _source[i - 1];
            if (
                before is "struct" or "class" or "enum" or "union" or "using"
                || (_source[declaration.First] == "typedef" && i == declaration.Last - 1)
            )
            {
                // Not the T of template <class T>.
                if (_source[i - 2] is not ("<" or ","))
                {
                    _typesKnownFrom.TryAdd(token.Written, declaration.Last + 1);
                }
            }
            else if (
                IsInTab(token)
                && before is not ("." or "->")
                && (i == 0 || !_source.Tokens[i - 1].IsName || before is "return" or "else" or "do")
            )
            {
                _uses.TryAdd(token.Written, []);
                _uses[token.Written].Add(declaration.First);
            }
        }
    }

    // Token indices. Only the definition of a free function has the brackets that open its parameters and its body.
    private sealed record Declaration(int First, int Last, int Parameters = 0, int Body = 0);
}
