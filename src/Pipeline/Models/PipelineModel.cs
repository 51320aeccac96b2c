using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Models;

/// <summary>Everything between samples and decisions.</summary>
/// <param name="Signal">The rate, channels and unit that it was trained on.</param>
/// <param name="Pipeline">The filters, windows and features.</param>
/// <param name="Classifier">The selection, scaling and classifier.</param>
/// <param name="Labels">The name of each class.</param>
/// <param name="Vote">How many successive decisions vote on each.</param>
public sealed record PipelineModel(
    SignalLayout Signal,
    PipelineSettings Pipeline,
    TrainedClassifier Classifier,
    IReadOnlyList<string> Labels,
    int Vote = 1
)
{
    /// <summary>Reads what <see cref="ToJson"/> wrote, in this or an earlier version.</summary>
    /// <exception cref="InvalidDataException">The text is not a model, or is damaged.</exception>
    public static PipelineModel FromJson(string json) => ModelJson.Read(json);

    /// <summary>The model as versioned JSON. Read again, it gives the same decisions.</summary>
    public string ToJson() => ModelJson.Write(this);

    /// <summary>Starts deciding on the windows of one stream.</summary>
    public Decider NewDecider() => new(Classifier, new MajorityVote(Vote));
}

/// <summary>Turns the successive windows of one stream into decisions.</summary>
public sealed class Decider
{
    private readonly TrainedClassifier _classifier;
    private readonly MajorityVote _vote;

    internal Decider(TrainedClassifier classifier, MajorityVote vote)
    {
        _classifier = classifier;
        _vote = vote;
    }

    /// <summary>The index of the label, or null for a window that is invalid or idle, after which the vote starts afresh. Allocates nothing.</summary>
    public int? Decide(FeatureWindow window)
    {
        if (window.IsValid && !window.IsIdle)
        {
            return _vote.Add(_classifier.Predict(window.Row));
        }

        _vote.Reset();
        return null;
    }
}
