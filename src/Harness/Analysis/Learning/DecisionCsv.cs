using System.Text;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Models;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>Decides on windows and writes them as <c>start_s,label</c>. A window that is invalid or idle has no label.</summary>
internal sealed class DecisionCsv(TextWriter output, PipelineModel model, double rateHz)
{
    // The console flushes at every write.
    private const int CharactersAtOnce = 1 << 15;

    private readonly StringBuilder _pending = new("start_s,label\n");
    private readonly Decider _decisions = model.NewDecider();
    private readonly string[] _cells = [.. model.Labels.Select(label => CsvCell.Text(label)), ""];
    private readonly long[] _counts = new long[model.Labels.Count + 1];

    /// <summary>The share of each label, commonest first.</summary>
    public string Summary =>
        $"{_counts.Sum()} windows: "
        + string.Join(
            ", ",
            from share in model.Labels.Append("no decision (invalid or idle)").Zip(_counts)
            where share.Second > 0
            orderby share.Second descending
            select $"{share.First} {TextTable.Percent((double)share.Second / _counts.Sum())} %"
        );

    public void Write(FeatureWindow window)
    {
        int cell = _decisions.Decide(window) ?? model.Labels.Count;
        _counts[cell]++;
        if (
            _pending.Append(window.StartSample / rateHz).Append(',').Append(_cells[cell]).Append('\n').Length
            >= CharactersAtOnce
        )
        {
            Flush();
        }
    }

    public void Flush()
    {
        output.Write(_pending);
        _pending.Clear();
    }
}
