using EmgHil.BoardLink.Host;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Generators;

/// <param name="DelaySeconds">From the command to play until the board converted the stimulus's start.</param>
/// <param name="Drift">The share by which the board's clock is faster than the generator's.</param>
/// <param name="MarkerGain">The marker's size at the board over the size that it should have; negative if it is inverted.</param>
internal sealed record Alignment(double DelaySeconds, double Drift, double MarkerGain);

/// <summary>Plays a scenario's signal into a physical board, finds the markers in the capture, and so puts the capture on the signal's clock.</summary>
internal sealed class Playback : IDisposable
{
    /// <summary>Twice the oscillator's tolerance, so that a bad clock is measured and not just missed.</summary>
    private const double WidestDrift = 0.05;

    /// <summary>The sinc3's delay stays in the capture, as it does in a simulated one.</summary>
    private const double FilterDelaySamples = 1.5;

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    private readonly Stimulus _stimulus;
    private readonly IGenerator _generator;
    private readonly Action<double> _beginInSeconds;

    public Playback(ScenarioSection scenario, RunOptions options, Action<double> beginInSeconds)
    {
        _beginInSeconds = beginInSeconds;
        GeneratorSection section = scenario.Generator!;
        _stimulus = new Stimulus(
            scenario,
            section.Scpi is null ? SoundCard.SampleRateHz : scenario.Chip.RateHz * BoardSession.Oversampling
        );
        _generator = section.Scpi is null
            ? new SoundCard(section, _stimulus, options)
            : new ScpiGenerator(section, _stimulus, options.Surroundings);
    }

    /// <summary>Null until <see cref="Record"/> has found it.</summary>
    public Alignment? Alignment { get; private set; }

    /// <summary>Takes over a stream that has just started, and stops it. Only then does it fill <paramref name="frames"/> and deliver them, with their time of arrival.</summary>
    public void Record(Acquisition run, FrameBlock frames, Action<double> deliver, IProgress<double>? progress)
    {
        BoardClient client = run.Client;
        double rateHz = run.RateHz;
        SyncMarker marker = _stimulus.Marker;
        var capture = new UnalignedCapture(client.Format, run.Signal.ChannelNames.Count);
        long begun = run.Session.Time.GetTimestamp();
        double Now() => run.Session.Time.GetElapsedTime(begun).TotalSeconds;
        void ReadUntil(Func<bool> isDone, double deadlineSeconds)
        {
            while (!isDone() && Now() < deadlineSeconds)
            {
                run.StopIfInterrupted();
                _generator.RequireWorking();
                if (client.Read(frames, ReadTimeout))
                {
                    capture.Add(frames, Now());
                }
            }
        }

        ReadUntil(() => capture.Count > 0, _generator.StartTimeout.TotalSeconds);
        int playedAt = capture.Count,
            searchedTo = 0;
        _generator.Play();
        (int Channel, Sighting Sighting)? found = null;
        ReadUntil(
            () => (found = Search(capture, ref searchedTo)) is not null,
            Now() + _generator.StartTimeout.TotalSeconds + (2 * _stimulus.LeadSeconds)
        );
        (int channel, Sighting opening) = found ?? throw NoMarker(client, capture.Count);

        double leadSeconds = _stimulus.LeadSeconds - ((capture.Count - opening.Sample) / rateHz),
            originSeconds = Now() + leadSeconds;
        double span = _stimulus.SpanSeconds * rateHz,
            latest = opening.Sample + (span * (1 + WidestDrift));
        _beginInSeconds(leadSeconds);
        ReadUntil(
            () => Report(progress, run.Session.ElapsedSeconds / run.Signal.DurationSeconds),
            double.PositiveInfinity
        );
        run.Session.End();
        ReadUntil(
            () => capture.Count > latest + marker.Reach,
            Now() + (2 * (WidestDrift * _stimulus.SpanSeconds + _stimulus.LeadSeconds)) + 5
        );
        client.Stop();

        Sighting closing = marker.Find(capture[channel], opening.Sample + (span * (1 - WidestDrift)), latest)
            ?? throw new GeneratorException(
                $"the closing sync marker was not found. The generator stopped early, the board lost it, or their clocks differ by more than {Unit.Share.Format(WidestDrift)}."
            );
        double stretch = (closing.Sample - opening.Sample) / span;
        opening = marker.Refine(capture[channel], opening, stretch);
        closing = marker.Refine(capture[channel], closing, stretch);
        stretch = (closing.Sample - opening.Sample) / span;

        // Without a counter, a lost frame passes for a slower clock. That cannot be helped.
        double markerSample = opening.Sample - FilterDelaySamples;
        Alignment = new Alignment(
            ((markerSample - playedAt) / (rateHz * stretch)) - Stimulus.PauseSeconds,
            stretch - 1,
            Math.CopySign(opening.Size, opening.Match)
                * client.Format.Channels[channel].MicrovoltsPerCode
                / _stimulus.PeakMicrovolts
        );
        double first = markerSample + (_stimulus.LeadSeconds * rateHz * stretch) + (FilterDelaySamples * (1 - stretch));
        capture.Replay(first, stretch, run.SampleCount, frames, arrival => deliver(arrival - originSeconds));
    }

    public void Dispose() => _generator.Dispose();

    private static bool Report(IProgress<double>? progress, double shareDone)
    {
        progress?.Report(shareDone);
        return shareDone >= 1;
    }

    private (int Channel, Sighting Sighting)? Search(UnalignedCapture capture, ref int searchedTo)
    {
        int reach = _stimulus.Marker.Reach,
            from = searchedTo,
            to = capture.Count - reach;
        if (to - from < reach / 8)
        {
            return null;
        }

        searchedTo = to;
        foreach (int channel in _stimulus.Channels)
        {
            if (_stimulus.Marker.Find(capture[channel], from, to) is { } sighting)
            {
                return (channel, sighting);
            }
        }

        return null;
    }

    private GeneratorException NoMarker(BoardClient client, int frames)
    {
        client.Stop();
        return new GeneratorException(
            frames == 0
                ? "the board sent no frame, so the generator's signal could not be found. Try emghil selftest."
                : $"the sync marker did not reach the board within {_generator.StartTimeout.TotalSeconds} s. "
                    + $"Check the generator's output, the attenuator, and the wires to input {string.Join(" and ", _stimulus.Channels.Select(channel => channel + 1))}."
        );
    }
}
