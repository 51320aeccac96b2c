using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Electrodes;

/// <summary>All that is not the wanted signal: a column for each channel, and a last one for the body's common mode.</summary>
internal sealed class InterferenceStream : FrameStream
{
    private const double HumBurstEdgeSeconds = 0.005;

    private readonly double _humMicrovolts;
    private readonly Drive? _drive;
    private readonly Contacts _contacts;
    private readonly ElectrodePair[] _pairs;
    private readonly Mains _mains;
    private readonly Heart _heart;
    private readonly Queue<ElectrodeEvent> _transients;
    private readonly Queue<double> _heelStrikes;
    private readonly ElectrodeEvent[] _humBursts;
    private readonly ArraySegment<double> _columns;
    private readonly double[] _ecg = new double[Tick.Frames];
    private long _tick;

    public InterferenceStream(ElectrodeSettings settings, IReadOnlyList<string> channels, Seeds seeds, Drive? drive)
        : base(Tick.FrameRateHz, channels.Count + 1, Tick.FlatShare)
    {
        _humMicrovolts = settings.HumMicrovolts;
        _drive = drive;
        _columns = Aligned.Zeros<double>(Aligned.WholeEights(Columns) * Tick.Frames);
        _contacts = new Contacts(settings, channels, seeds);
        _pairs = [.. channels.Select((name, channel) => new ElectrodePair(settings, name, _contacts[channel], seeds))];
        _mains = new Mains(settings.MainsHz, seeds.OfTrial.For("mains"));
        _heart = new Heart(seeds);
        _transients = new(
            settings
                .Events.Where(e => e.Kind is ElectrodeEventKind.Pop or ElectrodeEventKind.Jolt)
                .OrderBy(e => e.AtSeconds)
        );
        _heelStrikes = new(settings.HeelStrikeSeconds.Order());
        _humBursts = [.. settings.Events.Where(e => e.Kind == ElectrodeEventKind.HumBurst)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Next(Span<double> frames, int stride)
    {
        double seconds = _tick / Tick.RateHz;
        Span<double> hum = Column(_pairs.Length);
        _mains.Next(seconds, hum);
        _heart.Next(_ecg);
        _contacts.MoveTo(_tick);
        StartTransients();
        for (int channel = 0; channel < _pairs.Length; channel++)
        {
            Span<double> wave = Column(channel);
            _pairs[channel].Next(seconds, _contacts[channel], wave);
            AddHumBursts(channel, seconds, hum, wave);
        }

        // In a loop of its own, since a vector cannot be read at once from values that were just written one by one.
        ReadOnlySpan<Vector512<double>> ecg = MemoryMarshal.Cast<double, Vector512<double>>(_ecg.AsSpan());
        Span<Vector512<double>> columns = Aligned.Eights(_columns, 0, _columns.Count);
        for (int i = 0; i < ecg.Length; i++)
        {
            for (int channel = 0; channel < _pairs.Length; channel++)
            {
                columns[(channel * ecg.Length) + i] += _pairs[channel].EcgMicrovolts * ecg[i];
            }

            columns[(_pairs.Length * ecg.Length) + i] *= _humMicrovolts;
        }

        Transposition.Copy(_columns, Tick.Frames, frames, stride, Columns, Tick.Frames);
        _tick++;
    }

    private Span<double> Column(int column) => _columns.AsSpan(column * Tick.Frames, Tick.Frames);

    private long FramesUntil(double seconds) => (long)Math.Round(seconds * Tick.FrameRateHz) - (_tick * Tick.Frames);

    private void StartTransients()
    {
        if (_drive?.At(_tick).Impact is > 0 and double impact)
        {
            StrikeHeel(impact, 0);
        }

        while (_heelStrikes.TryPeek(out double seconds) && FramesUntil(seconds) < Tick.Frames)
        {
            StrikeHeel(1, (int)FramesUntil(_heelStrikes.Dequeue()));
        }

        while (_transients.TryPeek(out ElectrodeEvent? next) && FramesUntil(next.AtSeconds) < Tick.Frames)
        {
            int wait = (int)FramesUntil(_transients.Dequeue().AtSeconds);
            Transient transient =
                next.Kind == ElectrodeEventKind.Pop
                    ? Transient.Pop(next.PeakMicrovolts, next.LengthSeconds, wait)
                    : Transient.Jolt(next.PeakMicrovolts, next.LengthSeconds, wait);
            for (int channel = 0; channel < _pairs.Length; channel++)
            {
                if (next.Reaches(channel))
                {
                    _pairs[channel].Start(transient);
                }
            }
        }
    }

    private void StrikeHeel(double impact, int framesToWait)
    {
        foreach (ElectrodePair pair in _pairs)
        {
            pair.StrikeHeel(impact, framesToWait);
        }
    }

    private void AddHumBursts(int channel, double seconds, ReadOnlySpan<double> hum, Span<double> wave)
    {
        foreach (ElectrodeEvent burst in _humBursts)
        {
            double into = seconds - burst.AtSeconds,
                length = burst.LengthSeconds;
            if (into > -Tick.Seconds && into < length && burst.Reaches(channel))
            {
                for (int i = 0; i < wave.Length; i++, into += 1 / Tick.FrameRateHz)
                {
                    wave[i] +=
                        burst.PeakMicrovolts
                        * Curves.SmoothStep(Math.Min(into, length - into) / HumBurstEdgeSeconds)
                        * hum[i];
                }
            }
        }
    }
}
