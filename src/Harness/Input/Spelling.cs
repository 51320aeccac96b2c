namespace EmgHil.Harness.Input;

/// <summary>Matches a name against the valid ones, and suggests the nearest when it is none of them.</summary>
internal static class Spelling
{
    private const int MostNamesListed = 24;
    private const int LongestTextCompared = 64;

    /// <summary>The valid spelling of <paramref name="text"/>, ignoring letter case and the choice of hyphen or underscore.</summary>
    public static string Match(string text, IEnumerable<string> valid, string what, Place place)
    {
        string[] names = [.. valid];
        return Find(text, names) ?? throw new InputException(place, Unknown(text, names, what));
    }

    public static string? Find(string text, IEnumerable<string> valid) =>
        valid.FirstOrDefault(name => Fold(name) == Fold(text));

    public static string Unknown(string text, IReadOnlyCollection<string> valid, string what)
    {
        string shown = text.Length > LongestTextCompared ? text[..LongestTextCompared] + "..." : text;
        string? nearest = valid.MinBy(name => Distance(Fold(shown), Fold(name)));
        string suggestion = nearest is null ? "" : $" Did you mean '{nearest}'?";
        string list = valid.Count is > 1 and <= MostNamesListed ? $" Valid: {string.Join(", ", valid)}." : "";
        return $"unknown {what} '{shown}'.{suggestion}{list}";
    }

    private static string Fold(string name) => name.Trim().Replace('-', '_').ToLowerInvariant();

    // Edit distance in which swapping two neighbours counts once, and a shortened name is near its full form.
    private static double Distance(string typed, string name)
    {
        if (typed.Length >= 3 && name.Contains(typed, StringComparison.Ordinal))
        {
            return 1.5;
        }

        int[,] cost = new int[typed.Length + 1, name.Length + 1];
        for (int i = 0; i <= typed.Length; i++)
        {
            for (int j = 0; j <= name.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (typed[i - 1] == name[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[typed.Length, name.Length];
    }
}
