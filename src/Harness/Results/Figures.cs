using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Results;

/// <summary>What a run's figures are about, in the order in which the report shows them.</summary>
internal enum Topic
{
    BrokenRule,
    Signal,
    FrameAge,
    CloseUp,
    Spectra,
    Decisions,
    Delay,
    Registers,
}

/// <summary>Collects the plots and tables of one run.</summary>
internal sealed class Figures(IReadOnlyList<Verdict> verdicts)
{
    private readonly List<Figure> _figures = [];

    public IReadOnlyList<Verdict> Verdicts => verdicts;

    public void Add(Topic topic, Part part) => _figures.Add(new Figure(topic, part));

    public Part[] InOrder() => [.. _figures.OrderBy(figure => (int)figure.Topic).Select(figure => figure.Part)];

    private sealed record Figure(Topic Topic, Part Part);
}
