using System.Text.RegularExpressions;
using EmgHil.Harness.Input;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>Where a recording's events, as <see cref="LeadOffMarks"/> writes them, say that a channel had an electrode off or clipped.</summary>
internal sealed partial class DetachedStretches
{
    private const long ToTheEnd = long.MaxValue;

    private readonly IReadOnlyList<string> _channelNames;
    private readonly double _rateHz;

    // In the order of their starts. They may overlap.
    private readonly List<Detached> _stretches = [];
    private readonly List<Detached> _begun = [];
    private readonly SortedSet<string> _otherChannels = new(StringComparer.OrdinalIgnoreCase);
    private int _next;

    public DetachedStretches(IEnumerable<RecordingEvent> events, IReadOnlyList<string> channelNames, double rateHz)
    {
        _channelNames = channelNames;
        _rateHz = rateHz;
        Dictionary<(int Channel, string Electrode), Detached> open = [];
        foreach (RecordingEvent happened in events.OrderBy(happened => happened.StartSeconds))
        {
            Follow(happened, open);
        }
    }

    /// <summary>Reads a recording's events, and tells of those that it will act on or cannot place.</summary>
    public static DetachedStretches Of(RecordingReader reader, string path, Action<string>? warn)
    {
        var stretches = new DetachedStretches(reader.ReadEvents(), reader.ChannelNames, reader.RateHz);
        if (stretches._stretches is [var first, ..])
        {
            IEnumerable<string> names = stretches._stretches.Select(found => reader.ChannelNames[found.Channel]);
            warn?.Invoke(
                $"{path}: its events show an electrode off, or clipping, on {Problem.List(names.Distinct())}, first at "
                    + $"{Unit.Seconds.Format(first.StartSample / reader.RateHz)}. Windows that this touches are invalid."
            );
        }

        IEnumerable<string> inFile = reader.Source.Channels.All.Select(channel => channel.Name);
        if (stretches._otherChannels.Except(inFile, StringComparer.OrdinalIgnoreCase).ToList() is [_, ..] unknown)
        {
            warn?.Invoke(
                $"{path}: its events show an electrode off, or clipping, on {Problem.List(unknown)}, and it has no such "
                    + "channel, so they are not acted on. If a column was renamed, rename it in the events too."
            );
        }

        return stretches;
    }

    /// <summary>Makes the marked samples NaN, which the pipeline takes as missing. Blocks must come in order.</summary>
    /// <returns>Whether there was any.</returns>
    public bool Blank(Span<double> frames, long firstSample)
    {
        int channels = _channelNames.Count;
        long endSample = firstSample + (frames.Length / channels);
        while (_next < _stretches.Count && _stretches[_next].StartSample < endSample)
        {
            _begun.Add(_stretches[_next++]);
        }

        bool blanked = false;
        for (int index = _begun.Count - 1; index >= 0; index--)
        {
            Detached stretch = _begun[index];
            long end = Math.Min(stretch.EndSample, endSample);
            for (long sample = Math.Max(stretch.StartSample, firstSample); sample < end; sample++)
            {
                frames[((int)(sample - firstSample) * channels) + stretch.Channel] = double.NaN;
                blanked = true;
            }

            if (stretch.EndSample <= endSample)
            {
                _begun.RemoveAt(index);
            }
        }

        return blanked;
    }

    [GeneratedRegex(
        "^(?:(?<kind>lead-off|lead-on) (?<name>.+) (?<electrode>[PN])|(?<kind>clipped|in-range) (?<name>.+))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Mark();

    private void Follow(RecordingEvent happened, Dictionary<(int, string), Detached> open)
    {
        Match mark = Mark().Match(happened.Text.Trim());
        if (!mark.Success)
        {
            return;
        }

        string name = mark.Groups["name"].Value;
        int channel = ChannelNamed(name);
        if (channel < 0)
        {
            _otherChannels.Add(name);
            return;
        }

        (int, string) state = (channel, mark.Groups["electrode"].Value.ToUpperInvariant());
        long sample = SampleAt(happened.StartSeconds);
        if (mark.Groups["kind"].Value.ToLowerInvariant() is "lead-on" or "in-range")
        {
            if (open.Remove(state, out Detached? ended))
            {
                ended.EndSample = Math.Max(sample, ended.StartSample + 1);
            }
        }
        else if (happened.DurationSeconds > 0)
        {
            long end = SampleAt(happened.StartSeconds + happened.DurationSeconds);
            _stretches.Add(new Detached(channel, sample) { EndSample = end });
        }
        else if (!open.ContainsKey(state))
        {
            open[state] = new Detached(channel, sample);
            _stretches.Add(open[state]);
        }
    }

    private long SampleAt(double seconds) => (long)Math.Round(Math.Max(0, seconds) * _rateHz);

    private int ChannelNamed(string name)
    {
        List<string> names = [.. _channelNames];
        int exact = names.IndexOf(name);
        return exact >= 0 ? exact : names.FindIndex(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    private sealed record Detached(int Channel, long StartSample)
    {
        public long EndSample { get; set; } = ToTheEnd;
    }
}
