using System.Globalization;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>
/// A channel's name with the board's input that it was recorded on. Trials and models keep only names, so a channel that is not where
/// its column's position says is called <c>name@3</c>. The default names, such as <c>ch3</c>, say their input anyway.
/// </summary>
/// <param name="Name">Without the input.</param>
/// <param name="Input">From 0, or null if the name does not say.</param>
internal readonly record struct InputName(string Name, int? Input)
{
    private const int MostInputs = 32;

    public static string Default(int input) => $"ch{input + 1}";

    public static InputName Parse(string text)
    {
        int at = text.LastIndexOf('@');
        if (at > 0 && InputOf(text[(at + 1)..]) is { } marked)
        {
            return new(text[..at], marked);
        }

        return new(text, text.StartsWith("ch", StringComparison.Ordinal) ? InputOf(text[2..]) : null);
    }

    /// <summary>What to call the channel on <paramref name="input"/> when it is a recording's column <paramref name="position"/>.</summary>
    public static string ForColumn(string name, int input, int position) =>
        input == position || name == Default(input) ? name : $"{name}@{input + 1}";

    /// <summary>A model's channel as a scenario or board would call it. There the name itself tells the input.</summary>
    public static string Among(IReadOnlyList<string> names, string column) =>
        names.Contains(column, StringComparer.OrdinalIgnoreCase) ? column : Parse(column).Name;

    public static SignalLayout Among(IReadOnlyList<string> names, SignalLayout model) =>
        model with
        {
            Channels = [.. model.Channels.Select(column => Among(names, column))],
        };

    /// <summary>The names of a board's inputs from its first up to the last that these columns use. Null if two claim one input.</summary>
    public static string[]? OnBoard(IReadOnlyList<string> columns)
    {
        Dictionary<int, string> names = [];
        foreach ((int position, InputName column) in columns.Select(Parse).Index())
        {
            if (!names.TryAdd(column.Input ?? position, column.Name))
            {
                return null;
            }
        }

        return
        [
            .. Enumerable
                .Range(0, names.Keys.Max() + 1)
                .Select(input => names.GetValueOrDefault(input, Default(input))),
        ];
    }

    private static int? InputOf(string digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
        && number is >= 1 and <= MostInputs
            ? number - 1
            : null;
}
