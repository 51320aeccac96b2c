namespace EmgHil.Harness.Input;

/// <summary>Where long work tells the user how it is going. The engine itself never writes to the console. Any thread may call it.</summary>
internal interface IFeedback
{
    void Warn(string message);

    /// <summary>A line that stands as it is, such as a broken rule or a request to the person at the bench.</summary>
    void Tell(string line);

    /// <summary>Takes the share of <paramref name="work"/> that is done.</summary>
    IProgress<double> Track(string work);
}

/// <summary>Feedback for a caller that wants only the result.</summary>
internal sealed class NoFeedback : IFeedback, IProgress<double>
{
    public static NoFeedback Instance { get; } = new();

    public void Warn(string message) { }

    public void Tell(string line) { }

    public IProgress<double> Track(string work) => this;

    public void Report(double value) { }
}
