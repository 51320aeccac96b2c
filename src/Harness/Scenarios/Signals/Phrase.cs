using EmgHil.Harness.Input;

namespace EmgHil.Harness.Scenarios.Signals;

/// <summary>Helps to read a name followed by quantities, like <c>hold 30% 5s</c>.</summary>
internal static class Phrase
{
    private const int LongestText = 200;

    /// <summary>The name, then each quantity, joined to its unit even if a space was left between them.</summary>
    public static string[] Words(string text, Place place)
    {
        if (text.Length > LongestText || string.IsNullOrWhiteSpace(text))
        {
            throw new InputException(
                place,
                $"write a name and its quantities in at most {LongestText} characters, and put commas between the items of a list."
            );
        }

        List<string> words = [];
        foreach (string word in text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            if (words.Count > 1 && char.IsAsciiDigit(words[^1][^1]) && (char.IsLetter(word[0]) || word == "%"))
            {
                words[^1] += word;
            }
            else
            {
                words.Add(word);
            }
        }

        return [.. words];
    }

    /// <summary>Gives the library's refusal of a setting the place where it was written.</summary>
    public static T Checked<T>(Place place, Func<T> make)
    {
        try
        {
            return make();
        }
        catch (ArgumentException error)
        {
            throw new InputException(place, error.Message);
        }
    }

    public static void Check(Place place, Action validate) => Checked(place, () =>
        {
            validate();
            return true;
        });
}
