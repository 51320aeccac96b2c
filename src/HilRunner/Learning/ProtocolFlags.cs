using System.CommandLine;
using EmgHil.HilRunner.Input;
using EmgHil.Pipeline.Evaluation;

namespace EmgHil.HilRunner.Learning;

/// <summary>The flags that say how a classifier is tested.</summary>
internal sealed class ProtocolFlags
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

    private readonly Option<string> _scheme = new("--folds")
    {
        Description = $"What is held out: {string.Join(", ", Schemes.Select(scheme => scheme.Name))}. Default: trials.",
        HelpName = "SCHEME",
    };

    private readonly CountFlag _count;
    private readonly CountFlag _repeats;

    public ProtocolFlags(Command command)
    {
        command.Add(_scheme);
        _count = new(command, "--fold-count", "The most folds. Default: one for each trial, session or subject; 10 of shuffled windows.", 2, 1000);
        _repeats = new(command, "--repeats", "How often to repeat a shuffled scheme. Default: 1.", 1, 1000);
    }

    public static string NameOf(FoldScheme scheme) => Schemes[(int)scheme].Name;

    public static string Describe(Protocol protocol) => Schemes[(int)protocol.Scheme].Meaning.Replace("k-fold", $"{protocol.Folds ?? Protocol.UsualShuffledFolds}-fold")
        + (protocol.Repeats > 1 ? $", {protocol.Repeats} times" : "") + (protocol.Vote > 1 ? $", vote of {protocol.Vote}" : "");

    public Protocol Read(ParseResult arguments, int vote, long seed)
    {
        var place = new Place(_scheme.Name);
        string name = Spelling.Match(arguments.GetValue(_scheme) ?? Schemes[0].Name, Schemes.Select(scheme => scheme.Name), "fold scheme", place);
        var scheme = (FoldScheme)Array.FindIndex(Schemes, known => known.Name == name);
        return Explained.At(place, new Protocol(scheme) { Folds = _count.Read(arguments), Repeats = _repeats.Read(arguments) ?? 1, Vote = vote, Seed = seed }.Validated);
    }
}
