using System.Collections.Immutable;
using System.Collections.Specialized;
using System.Globalization;
using EmgHil.Harness.Input;

namespace EmgHil.HilRunner.Live;

/// <summary>Checks and carries out what the page asks.</summary>
internal sealed class PageCalls(LiveSession session)
{
    private const int MostColumns = 4000;
    private static readonly object Done = new();

    /// <inheritdoc cref="PageServer.Call"/>
    public object? Answer(string method, string name, NameValueCollection fields)
    {
        lock (session.Gate)
        {
            switch (method, name)
            {
                case ("GET", "state"):
                    return PageState.Of(
                        session,
                        View(fields),
                        Number(fields, "seconds", 1, TraceHistory.LongestSeconds),
                        (int)Number(fields, "columns", 1, MostColumns)
                    );
                case ("GET", "spectrum"):
                    return PageState.Spectrum(session.Board.Stream, View(fields));
                case ("POST", "settings"):
                    session.Wanted = Changed(session.Wanted, fields);
                    return Done;
                case ("POST", "trial"):
                    Require(session.IsStreaming, "The board is not streaming. Record when it is.");
                    session.Trials.Start(
                        session.Board.Stream,
                        fields["subject"],
                        fields["label"],
                        Number(fields, "seconds", 1, TrialRecorder.LongestSeconds)
                    );
                    return Done;
                case ("POST", "cancel"):
                    session.Trials.Abandon("The trial was cancelled.");
                    return Done;
                default:
                    return null;
            }
        }
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(otherwise);
        }
    }

    private static double Number(NameValueCollection fields, string name, double least, double most) =>
        double.TryParse(fields[name], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && value >= least
        && value <= most
            ? value
            : throw new InputException($"'{name}' must be a number from {least} to {most}.");

    private static int? OneOf(NameValueCollection fields, string name, int[] choices) =>
        fields[name] is not { } text ? null
        : int.TryParse(text, out int value) && choices.Contains(value) ? value
        : throw new InputException($"'{name}' must be one of {string.Join(", ", choices)}.");

    private SignalView View(NameValueCollection fields) =>
        fields["view"] == "raw" ? session.Board.Stream.Raw : session.Board.Stream.Filtered;

    // A call names only what it changes, so that two tabs do not undo each other.
    private BoardChoice Changed(BoardChoice choice, NameValueCollection fields)
    {
        StartedBoard board = session.Board;
        Require(board.Abilities.SetsUpBoard, "This board's protocol cannot change its settings.");
        Require(session.Trials.Progress is null, "A trial is being recorded. Change the settings after it.");
        int[] channels = [.. Enumerable.Range(0, board.Stream.Names.Count)];
        ImmutableHashSet<int> off =
            OneOf(fields, "off", channels) is { } switchedOff ? choice.ChannelsOff.Add(switchedOff)
            : OneOf(fields, "on", channels) is { } switchedOn ? choice.ChannelsOff.Remove(switchedOn)
            : choice.ChannelsOff;
        Require(off.Count < channels.Length, "One channel must stay on.");
        return new(
            OneOf(fields, "rate", board.Rates) ?? choice.RateHz,
            OneOf(fields, "gain", board.Gains) ?? choice.Gain,
            off
        );
    }
}
