using EmgHil.Harness.Input;

namespace EmgHil.Harness.Procedures.BusScripts;

/// <summary>The words of one line of a bus script, taken from left to right.</summary>
internal sealed class ScriptLine(string text, Place place)
{
    private readonly Queue<string> _words = new(
        text.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
    );

    public Place Place => place;

    /// <summary>A well-written line of this kind, for messages.</summary>
    public string Example { get; set; } = "";

    public bool IsDone => _words.Count == 0;

    public bool NextIsNumber => _words.TryPeek(out string? word) && !char.IsLetter(word[0]);

    public InputException Error(string message) => new(place, $"{message} Write it like: {Example}");

    public string Take(string what) => _words.TryDequeue(out string? word) ? word : throw Error($"{what} is missing.");

    public string? TakeIf(params string[] choices)
    {
        string? choice = _words.TryPeek(out string? word) ? Spelling.Find(word, choices) : null;
        if (choice is not null)
        {
            _words.Dequeue();
        }

        return choice;
    }

    public string Choose(string what, params string[] choices) =>
        Spelling.Match(Take($"the {what}"), choices, what, place);

    public int Number(string what, int least, int most) => NumberIn(Take($"the {what}"), what, least, most);

    public int NumberIn(string word, string what, int least, int most) =>
        int.TryParse(word, out int number) && number >= least && number <= most
            ? number
            : throw Error($"the {what} must be from {least} to {most}, not '{Shorten(word)}'.");

    /// <summary>A number and its unit, with or without a space between them.</summary>
    public double Quantity(string what, Unit unit, double least, double most)
    {
        string written = Take($"the {what}");
        if (char.IsAsciiDigit(written[^1]) && _words.TryPeek(out string? next) && char.IsLetter(next[0]))
        {
            written += _words.Dequeue();
        }

        double value = unit.Parse(Shorten(written), place);
        return value >= least && value <= most
            ? value
            : throw Error($"the {what} must be from {unit.Format(least)} to {unit.Format(most)}, not {written}.");
    }

    public void End()
    {
        if (_words.TryPeek(out string? word))
        {
            throw Error($"'{Shorten(word)}' is one word too many; a comment starts with #.");
        }
    }

    public static string Shorten(string word) => word.Length > 40 ? word[..40] + "..." : word;
}
