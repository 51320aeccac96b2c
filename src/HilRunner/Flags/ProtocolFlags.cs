using System.CommandLine;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Input;
using EmgHil.Pipeline.Evaluation;

namespace EmgHil.HilRunner.Flags;

/// <summary>The flags that say how a classifier is tested.</summary>
internal sealed class ProtocolFlags
{
    private readonly Option<string> _scheme = new("--folds")
    {
        Description = $"What is held out: {string.Join(", ", FoldSchemes.Names)}. Default: trials.",
        HelpName = "SCHEME",
    };

    private readonly CountFlag _count;
    private readonly CountFlag _repeats;

    public ProtocolFlags(Command command)
    {
        command.Add(_scheme);
        _count = new(
            command,
            "--fold-count",
            "The most folds. Default: one for each trial, session or subject; 10 of shuffled windows.",
            2,
            1000
        );
        _repeats = new(command, "--repeats", "How often to repeat a shuffled scheme. Default: 1.", 1, 1000);
    }

    public Protocol Read(ParseResult arguments, int vote, long seed)
    {
        var place = new Place(_scheme.Name);
        FoldScheme scheme = arguments.GetValue(_scheme) is { } name ? FoldSchemes.Parse(name, place) : default;
        return Explained.At(
            place,
            new Protocol(scheme)
            {
                Folds = _count.Read(arguments),
                Repeats = _repeats.Read(arguments) ?? 1,
                Vote = vote,
                Seed = seed,
            }.Validated
        );
    }
}
