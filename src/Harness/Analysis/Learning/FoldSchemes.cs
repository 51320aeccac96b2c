using EmgHil.Harness.Input;
using EmgHil.Pipeline.Evaluation;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>The ways to test a classifier, by the names that users write.</summary>
internal static class FoldSchemes
{
    private static readonly (string Name, string Meaning)[] Schemes =
    [
        ("trials", "whole trials held out"),
        ("sessions", "whole sessions held out"),
        ("subjects", "whole subjects held out"),
        ("early-late", "trained on the first 80 % of each recording and tested on the rest"),
        ("shuffled", "k-fold over shuffled windows"),
        ("shuffled-2-to-10", "the mean of 2- to 10-fold over shuffled windows"),
        ("shuffled-50-50", "a 50/50 split of shuffled windows"),
        ("shuffled-50-30-20", "a 50/30/20 split of shuffled windows"),
    ];

    public static IEnumerable<string> Names => Schemes.Select(scheme => scheme.Name);

    public static string NameOf(FoldScheme scheme) => Schemes[(int)scheme].Name;

    public static string Describe(Protocol protocol) =>
        Schemes[(int)protocol.Scheme].Meaning.Replace("k-fold", $"{protocol.Folds ?? Protocol.UsualShuffledFolds}-fold")
        + (protocol.Repeats > 1 ? $", {protocol.Repeats} times" : "")
        + (protocol.Vote > 1 ? $", vote of {protocol.Vote}" : "");

    public static FoldScheme Parse(string text, Place place)
    {
        string name = Spelling.Match(text, Names, "fold scheme", place);
        return (FoldScheme)Array.FindIndex(Schemes, known => known.Name == name);
    }
}
