using System.Numerics;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Results.Parts;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>One stretch of a run, thinned to a timeline's pixels: the channels, the gait, and what was wrong with the frames.</summary>
internal sealed class SignalSketch
{
    // With more strides than these, the lines of heel strikes crowd, and then the phase itself blurs into a bar.
    private const int MostStrikesDrawn = 80,
        MostStridesDrawn = 250;

    private readonly RunContext _run;
    private readonly Envelope[] _channels;
    private readonly Envelope _gait;
    private readonly bool[][] _off;
    private readonly bool[] _lost,
        _corrupt;
    private readonly List<double> _strikeSeconds = [];

    // Each channel's extremes in the bucket that is being filled.
    private readonly double[] _least;
    private readonly double[] _most;
    private int _bucket = -1;
    private double _phase = double.NaN;
    private long _endSample,
        _lostFrames,
        _corruptFrames;
    private bool _hasLastSample;

    public SignalSketch(RunContext run, long firstSample, long endSample)
    {
        _run = run;
        Buckets = new Buckets(firstSample, endSample, run.RateHz);
        _channels = [.. run.ChannelNames.Select(_ => new Envelope(Buckets))];
        _off = [.. run.ChannelNames.Select(_ => new bool[Buckets.Count])];
        _least = new double[_channels.Length];
        _most = new double[_channels.Length];
        _gait = new Envelope(Buckets);
        _lost = new bool[Buckets.Count];
        _corrupt = new bool[Buckets.Count];
    }

    public Buckets Buckets { get; }

    public void Add(SignalBlock block)
    {
        // The phase moves slowly, so a look each millisecond will do.
        double signalHz = _run.Acquisition.Signal.SampleRateHz;
        double fromSeconds = Buckets.FromSeconds;
        double toSeconds = Buckets.ToSeconds;
        ReadOnlySpan<double> phases = block.StartSample / signalHz < toSeconds ? block.GaitPhase : [];
        for (int index = 0, step = (int)Math.Ceiling(signalHz / 1000); index < phases.Length; index += step)
        {
            double seconds = (block.StartSample + index) / signalHz;
            if (!double.IsNaN(phases[index]) && seconds >= fromSeconds && seconds < toSeconds)
            {
                _gait.Add(Buckets.Of((long)(seconds * _run.RateHz)), 100 * phases[index]);
                if (phases[index] < _phase - 0.5 && _strikeSeconds.Count <= MostStridesDrawn)
                {
                    _strikeSeconds.Add(seconds);
                }
            }

            _phase = phases[index];
        }
    }

    public void Add(SampleBlock block)
    {
        long corruptFrames = _run.Audit?.Corrupt ?? 0;
        long first = _run.PlaceOnAxis(block.FirstSample);
        long end = first + block.Count;
        long lost = _run.Audit?.Lost ?? 0;
        if (block.MissingBefore > 0 || lost > _lostFrames)
        {
            Buckets.Mark(_lost, _endSample, Math.Max(first, _endSample + 1));
        }

        Buckets.Mark(_corrupt, first, corruptFrames > _corruptFrames ? end : 0);
        _endSample = Math.Max(_endSample, end);
        _hasLastSample = block.EndSample >= _run.Acquisition.SampleCount;
        _lostFrames = lost;
        _corruptFrames = corruptFrames;

        ReadOnlySpan<double> microvolts = block.Microvolts;
        for (long sample = Math.Max(first, Buckets.FirstSample); sample < Math.Min(end, Buckets.EndSample); sample++)
        {
            int frame = (int)(sample - first);
            int bucket = Buckets.Of(sample);
            Add(bucket, microvolts.Slice(frame * _channels.Length, _channels.Length));
            for (int channel = 0; block.HasDetached && channel < _channels.Length; channel++)
            {
                _off[channel][bucket] |= block.IsDetached(frame, channel);
            }
        }
    }

    public Timeline Draw(string title, IEnumerable<Track> above, IEnumerable<Track> below)
    {
        KeepExtremes();
        Buckets.Mark(_lost, _endSample, _hasLastSample ? 0 : Buckets.EndSample);
        bool[] anyOff = new bool[Buckets.Count];
        for (int bucket = 0; bucket < anyOff.Length; bucket++)
        {
            anyOff[bucket] = Array.Exists(_off, channel => channel[bucket]);
        }

        Track[] tracks =
        [
            .. above,
            new("off or clipped", TrackKind.LeadOff, Buckets.Periods(anyOff)),
            new("lost frames", TrackKind.Loss, Buckets.Periods(_lost)),
            new("corrupt frames", TrackKind.Loss, Buckets.Periods(_corrupt)),
            .. below,
        ];
        List<Lane> lanes =
            _gait.IsEmpty || _strikeSeconds.Count > MostStridesDrawn
                ? []
                : [_gait.ToLane("gait phase, from heel strike", "%") with { Height = 32 }];
        for (int channel = 0; channel < _channels.Length; channel++)
        {
            lanes.Add(
                _channels[channel].ToLane(_run.ChannelNames[channel], "uV") with
                {
                    Off = Buckets.Periods(_off[channel]),
                    Height = _channels.Length > 4 ? 60 : 90,
                }
            );
        }

        return new Timeline(
            title,
            Buckets.FromSeconds,
            Buckets.ToSeconds,
            [.. tracks.Where(track => track.Periods.Count > 0)],
            lanes
        )
        {
            StrikeSeconds = _strikeSeconds.Count > MostStrikesDrawn ? [] : [.. _strikeSeconds],
        };
    }

    private void Add(int bucket, ReadOnlySpan<double> frame)
    {
        Span<double> least = _least;
        Span<double> most = _most;
        if (bucket != _bucket)
        {
            KeepExtremes();
            _bucket = bucket;
            frame.CopyTo(least);
            frame.CopyTo(most);
        }

        int channel = 0;
        for (; channel <= frame.Length - Vector<double>.Count; channel += Vector<double>.Count)
        {
            Vector<double> values = Vector.Create(frame[channel..]);
            Vector.MinNative(Vector.Create<double>(least[channel..]), values).CopyTo(least[channel..]);
            Vector.MaxNative(Vector.Create<double>(most[channel..]), values).CopyTo(most[channel..]);
        }

        for (; channel < frame.Length; channel++)
        {
            least[channel] = double.MinNative(least[channel], frame[channel]);
            most[channel] = double.MaxNative(most[channel], frame[channel]);
        }
    }

    private void KeepExtremes()
    {
        for (int channel = 0; _bucket >= 0 && channel < _channels.Length; channel++)
        {
            _channels[channel].Add(_bucket, _least[channel]);
            _channels[channel].Add(_bucket, _most[channel]);
        }
    }
}
