using EmgHil.BoardLink.Chip;
using EmgHil.Pipeline;

namespace EmgHil.HilRunner.Live;

/// <summary>Copies out of a session what the page draws, in the shape that its scripts read.</summary>
internal static class PageState
{
    public static object Of(LiveSession session, SignalView view, double seconds, int columns)
    {
        StartedBoard board = session.Board;
        LinkCounts counts = session.Counts;
        BoardChoice wanted = session.Wanted;
        TrialRecorder trials = session.Trials;
        LiveStream stream = board.Stream;
        return new
        {
            Board = new
            {
                board.Name,
                session.State,
                session.Notice,
                Filter = Describe(session.Setup.Filter, stream.Format.SampleRateHz),
            },
            Settings = new
            {
                Rate = wanted.RateHz,
                wanted.Gain,
                board.Rates,
                board.Gains,
                IsLocked = !board.Abilities.SetsUpBoard || trials.Progress is not null,
            },
            Link = new
            {
                counts.Received,
                Lost = board.Abilities.CounterBits > 0 ? counts.Lost : (long?)null,
                counts.Damaged,
                counts.Interruptions,
            },
            Channels = stream
                .Names.Select(
                    (name, channel) =>
                        new
                        {
                            Name = name,
                            IsOn = !wanted.ChannelsOff.Contains(channel),
                            Positive = stream.Lamps.Contact(channel, Electrodes.Positive),
                            Negative = stream.Lamps.Contact(channel, Electrodes.Negative),
                            IsClipped = stream.Lamps.IsClipped(channel),
                            Trace = stream.ActiveChannels.Contains(channel)
                                ? view.History.Thin(channel, seconds, columns)
                                : null,
                        }
                )
                .ToArray(),
            Decision = new
            {
                Label = session.IsStreaming ? stream.Decision?.Label : null,
                Note = session.IsStreaming
                    ? stream.Decision?.Obstacle ?? session.Setup.Model.Note
                    : "There is no signal to decide on.",
                Truth = session.IsStreaming ? session.Setup.Simulation?.Activity() : null,
            },
            Trials = new
            {
                Manifest = trials.ManifestPath,
                trials.Progress,
                trials.Message,
                trials.IsWarning,
                trials.Labels,
            },
        };
    }

    public static object Spectrum(LiveStream stream, SignalView view) =>
        new
        {
            view.Spectrum.BinHz,
            Channels = stream
                .Names.Select(
                    (_, channel) => stream.ActiveChannels.Contains(channel) ? view.Spectrum.Of(channel) : null
                )
                .ToArray(),
        };

    private static string Describe(PipelineSettings filter, double rateHz)
    {
        string band = filter.Band switch
        {
            { LowHz: > 0 } edges => edges.HighHz < rateHz / 2
                ? $"band-pass {edges.LowHz}–{edges.HighHz} Hz"
                : $"high-pass {edges.LowHz} Hz",
            { } edges when edges.HighHz < rateHz / 2 => $"low-pass {edges.HighHz} Hz",
            _ => "no band-pass",
        };
        return filter.NotchHz is { } notch ? $"{band}, notch {notch} Hz" : band;
    }
}
