using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Runs.Probes.Deciding;

/// <summary>The decisions that a board makes itself, and sends in its records' <c>decision</c> field.</summary>
internal sealed class FirmwareDecisions(IReadOnlyList<string> labels, double windowSeconds, double rateHz)
    : IDecisionSource
{
    public event Action<Decision>? Decided;

    public IReadOnlyList<string> Labels => labels;

    public double WindowSeconds { get; } = windowSeconds;

    public double StartUpSeconds { get; init; } = windowSeconds;

    public SourceFailure? Failure { get; private set; }

    public string DescribeTiming() => "the firmware's own windows and computing time";

    public void OnSamples(SampleBlock block)
    {
        for (int frame = 0; frame < block.Count; frame++)
        {
            Take(block.Frames.DecisionOf(frame), block.FirstSample + frame + 1);
        }
    }

    /// <summary>Takes a field's value, which came with the sample before <paramref name="endSample"/>.</summary>
    public void Take(int label, long endSample)
    {
        if (label == FrameBlock.NoDecision)
        {
            return;
        }

        if (label >= 0 && label < labels.Count)
        {
            Decided?.Invoke(Decision.EndingAt(label, endSample, WindowSeconds * rateHz));
            return;
        }

        double seconds = (endSample - 1) / rateHz;
        string sent = label >= 0 ? $"the decision {label}" : "a decision that is no whole number";
        Failure ??= new SourceFailure(
            $"at {Unit.Seconds.Format(seconds)} the board sent {sent}, and the labels count from 0 to {labels.Count - 1} "
                + $"({string.Join(", ", labels)}). For no decision, send -1 or 255. Check 'labels', and the field's place in the record.",
            seconds
        );
    }

    public void OnWindow(FeatureWindow window) { }

    public void Finish(Readings readings) { }
}
