using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Boards;
using EmgHil.Pipeline.Filters;
using EmgHil.Pipeline.Models;

namespace EmgHil.HilRunner.Live;

/// <summary>What can be drawn of a signal.</summary>
internal sealed class SignalView(int channelCount, double rateHz)
{
    public TraceHistory History { get; } = new(channelCount, rateHz);

    public RecentSpectrum Spectrum { get; } = new(channelCount, rateHz);

    public void Add(long firstSample, ReadOnlySpan<double> frames)
    {
        History.Add(firstSample, frames);
        Spectrum.Add(frames);
    }
}

/// <summary>All that the page shows of one stream, which lasts until the settings change or the board is lost. Its size is fixed.</summary>
internal sealed class LiveStream
{
    private readonly LiveSetup _setup;
    private readonly SampleBlock _block;
    private readonly SignalFilter _filter;
    private readonly double[] _filtered;
    private double[]? _offsets;

    public LiveStream(LiveSetup setup, BoardClient client, IReadOnlyList<string> names)
    {
        _setup = setup;
        Format = client.Format;
        Names = names;
        ActiveChannels = [.. Enumerable.Range(0, names.Count).Where(channel => Format.Channels[channel].IsActive)];
        _block = new SampleBlock(names.Count, setup.GainStage);
        _filter = new SignalFilter(setup.Filter, Format.SampleRateHz, names.Count);
        _filtered = new double[Frames.Capacity * names.Count];
        Raw = new(names.Count, Format.SampleRateHz);
        Filtered = new(names.Count, Format.SampleRateHz);
        Lamps = new LeadLamps(Format, client.Abilities.HasStatus);
    }

    public AcquisitionFormat Format { get; }

    /// <summary>The channels that are shown, from the board's first, whether powered or not.</summary>
    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<int> ActiveChannels { get; }

    /// <summary>That of a trial recorded now.</summary>
    public SignalLayout Layout =>
        new(
            Format.SampleRateHz,
            [.. ActiveChannels.Select((channel, column) => InputName.ForColumn(Names[channel], channel, column))]
        );

    /// <summary>The gain between the electrodes and the chip.</summary>
    public double GainStage => _setup.GainStage;

    /// <summary>To be filled before each <see cref="Add"/>.</summary>
    public FrameBlock Frames => _block.Frames;

    public long EndSample => _block.EndSample;

    public SignalView Raw { get; }

    public SignalView Filtered { get; }

    public LeadLamps Lamps { get; }

    /// <summary>Null until there is a model.</summary>
    public LiveDecision? Decision { get; private set; }

    public void Add()
    {
        _block.Fill(Frames.FirstSample, Frames.Count, arrivalSeconds: 0);
        Raw.Add(_block.FirstSample, _block.Microvolts);
        Filtered.Add(_block.FirstSample, Filter(_block.Microvolts));
        Lamps.Add(_block);
        if (Decision is null && _setup.Model.Ready is PipelineModel model)
        {
            Decision = new LiveDecision(model, this);
        }

        Decision?.Add();
    }

    private Span<double> Filter(ReadOnlySpan<double> frames)
    {
        // A high-pass removes the electrodes' offset anyway, but would first ring with it, far above the signal.
        _offsets ??= _setup.Filter.Band is { LowHz: > 0 } ? frames[..Names.Count].ToArray() : new double[Names.Count];
        Span<double> filtered = _filtered.AsSpan(0, frames.Length);
        for (int i = 0; i < frames.Length; i++)
        {
            filtered[i] = frames[i] - _offsets[i % _offsets.Length];
        }

        _filter.Process(filtered);
        return filtered;
    }
}
