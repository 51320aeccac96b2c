namespace EmgHil.Recordings.Writing;

/// <summary>What is to be written.</summary>
internal sealed record RecordingPlan(string Path, IReadOnlyList<string> Names, double RateHz, WriteOptions Options)
{
    /// <summary>How much signal a crash-safe writer may hold back.</summary>
    public const double HeldSeconds = 0.25;

    public IEnumerable<string> Headings => Names.Select(HeadingOf).Prepend("time_s");

    /// <summary>Enough that a lost sample can never be mistaken for rounding, and that the rate reads back as it was.</summary>
    public int TimeDecimals { get; } =
        RateHz <= 1e5 && double.IsInteger(1e6 / RateHz) ? 6
        : RateHz <= 1e5 ? 9
        : 12;

    public void Tell(FormattableString message) => Options.Warn?.Invoke(Problem.Say(Path, message));

    // Counts have no suffix, unless the bare name would read back as something else.
    private string HeadingOf(string name) =>
        Options.Unit == SignalUnit.Counts && ChannelNames.SplitUnit(name).Unit.Length == 0
            ? name
            : $"{name}_{Options.Unit.Symbol()}";
}
