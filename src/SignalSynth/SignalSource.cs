using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Bench;
using EmgHil.SignalSynth.Electrodes;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;
using EmgHil.SignalSynth.Streams;
using Plane = EmgHil.SignalSynth.SignalBlock.Plane;

namespace EmgHil.SignalSynth;

/// <summary>
/// Streams a synthetic, replayed or bench signal as it reaches an amplifier. The same settings and seeds give the same band-limited
/// signal at any rate, and exactly the same samples for any block size.
/// </summary>
public sealed class SignalSource : IDisposable
{
    /// <summary>The model that settings get unless they ask for another. The samples of a model never change.</summary>
    public const int ModelVersion = 1;

    /// <summary>The newest value of <see cref="SynthSettings.Model"/>.</summary>
    public const int LatestModel = 2;

    /// <summary>The most channels that a source can have.</summary>
    public const int MostChannels = 32;

    internal const double LongestSeconds = 1e6;

    private static readonly Vector512<double>[] Silence = new Vector512<double>[
        Resampler.MostFramesPerRead / Vector512<double>.Count
    ];

    private readonly Resampler _clean;
    private readonly Resampler? _interference;
    private readonly Contacts _contacts;
    private readonly TruthWriter _truth;
    private readonly IRecording? _recording;
    private long _tick;

    private SignalSource(
        FrameStream clean,
        IReadOnlyList<string> names,
        double seconds,
        double sampleRateHz,
        ElectrodeSettings electrodes,
        Seeds seeds,
        Drive? drive = null,
        IRecording? recording = null
    )
    {
        Require.Between(sampleRateHz, 100, 1e6);
        Require.Between(names.Count, 1, MostChannels, "The number of channels");
        Require.Between(seconds, 0, LongestSeconds, "The length in seconds");
        electrodes.Validate(names.Count);
        SampleRateHz = sampleRateHz;
        ChannelNames = names;
        DurationSeconds = seconds;
        GainStage = electrodes.GainStage;
        Steps = drive?.Steps ?? [];
        _recording = recording;
        _truth = new TruthWriter(drive, sampleRateHz);
        _contacts = new Contacts(electrodes, names, seeds);
        _clean = new Resampler(clean, sampleRateHz, electrodes.InputFilterHz);
        if (!electrodes.IsSilent)
        {
            _interference = new Resampler(
                new InterferenceStream(electrodes, names, seeds, drive),
                sampleRateHz,
                electrodes.InputFilterHz
            );
        }
    }

    /// <summary>The rate of the samples that are read.</summary>
    public double SampleRateHz { get; }

    /// <summary>The channels, in order.</summary>
    public IReadOnlyList<string> ChannelNames { get; }

    /// <summary>The length of the signal. Reading may go on past it: the last activity or wave continues, and a recording holds its last value.</summary>
    public double DurationSeconds { get; }

    /// <summary>The number of samples in <see cref="DurationSeconds"/>.</summary>
    public long SampleCount => (long)Math.Round(DurationSeconds * SampleRateHz);

    /// <summary>The number of samples read so far.</summary>
    public long Position { get; private set; }

    /// <summary>The gain between the electrodes and the amplifier's inputs.</summary>
    public double GainStage { get; }

    /// <summary>What the person does; empty unless the signal is synthetic.</summary>
    public IReadOnlyList<ActivityStep> Steps { get; }

    /// <summary>Surface EMG from a model of muscles.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public static SignalSource Synthesise(SynthSettings settings, Seeds seeds, double sampleRateHz)
    {
        settings.Validate();
        Require.Between(settings.Muscles.Count, 1, MostChannels, "The number of muscles");
        var montage = new Montage(settings, seeds);
        var drive = new Drive(montage.Muscles, settings, seeds);
        string[] names = [.. settings.Muscles.Select(muscle => muscle.Name)];
        double seconds = settings.Steps.Sum(step => step.Seconds);
        return new(
            new MuscleStream(montage, drive, settings, seeds),
            names,
            seconds,
            sampleRateHz,
            settings.Electrodes,
            seeds,
            drive
        );
    }

    /// <summary>A recording, resampled without delay and flat to 0.45 of the lower rate. The source disposes of the recording.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public static SignalSource Replay(
        IRecording recording,
        ElectrodeSettings electrodes,
        Seeds seeds,
        double sampleRateHz
    )
    {
        Require.Between(recording.SampleRateHz, 1, 1e6, "The recording's rate in Hz");
        double seconds = recording.SampleCount / recording.SampleRateHz;
        return new(
            new ReplayStream(recording),
            recording.ChannelNames,
            seconds,
            sampleRateHz,
            electrodes,
            seeds,
            recording: recording
        );
    }

    /// <summary>A signal generator, with one wave on each of the channels ch1, ch2...</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public static SignalSource Generate(
        IReadOnlyList<BenchWave> waves,
        double seconds,
        ElectrodeSettings electrodes,
        Seeds seeds,
        double sampleRateHz
    )
    {
        string[] names = [.. waves.Select((_, index) => FormattableString.Invariant($"ch{index + 1}"))];
        return new(new BenchStream(waves, sampleRateHz), names, seconds, sampleRateHz, electrodes, seeds);
    }

    /// <summary>Fills the whole block with the next samples.</summary>
    public void Read(SignalBlock block) => Read(block, block.Capacity);

    /// <summary>Puts the next <paramref name="count"/> samples into the block.</summary>
    public void Read(SignalBlock block, int count)
    {
        Require.That(block.ChannelCount == ChannelNames.Count, "The block must have as many channels as the source.");
        Require.Between(count, 0, block.Capacity);
        block.StartSample = Position;
        block.Length = count;
        for (int done = 0; done < count; )
        {
            long tickEnd;
            while ((tickEnd = (long)Math.Ceiling((_tick + 1) * SampleRateHz / Tick.RateHz)) <= Position)
            {
                _tick++;
            }

            int length = (int)Math.Min(Math.Min(count - done, tickEnd - Position), Resampler.MostFramesPerRead);
            WriteSignal(block, done, length);
            _truth.Write(block, done, length, _tick);
            done += length;
            Position += length;
        }
    }

    /// <summary>Gives a channel of a block as an ideal amplifier without right-leg drive would see it at the electrodes.</summary>
    public void AtElectrodes(SignalBlock block, int channel, Span<double> microvolts)
    {
        ReadOnlySpan<double> differential = block.DifferentialMicrovolts(channel),
            share = block.CommonModeShare(channel),
            common = block.CommonModeMicrovolts;
        for (int i = 0; i < differential.Length; i++)
        {
            microvolts[i] = (differential[i] + (share[i] * common[i])) / GainStage;
        }
    }

    /// <summary>Closes the recording, if there is one.</summary>
    public void Dispose() => _recording?.Dispose();

    private void WriteSignal(SignalBlock block, int start, int length)
    {
        _clean.Read(length);
        _interference?.Read(length);
        _contacts.MoveTo(_tick);
        for (int channel = 0; channel < block.ChannelCount; channel++)
        {
            WriteChannel(block, channel, start, length);
        }

        Span<Vector512<double>> common = block.Room(Plane.CommonMode, 0, start, length);
        Interference(block.ChannelCount)[..common.Length].CopyTo(common);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteChannel(SignalBlock block, int channel, int start, int length)
    {
        ref readonly Contact contact = ref _contacts[channel];
        ReadOnlySpan<Vector512<double>> signal = _clean.Column(channel);
        ReadOnlySpan<Vector512<double>> interference = Interference(channel);
        Span<Vector512<double>> clean = block.Room(Plane.Clean, channel, start, length);
        Span<Vector512<double>> differential = block.Room(Plane.Differential, channel, start, length);
        for (int i = 0; i < clean.Length; i++)
        {
            clean[i] = signal[i];
            differential[i] = GainStage * ((contact.SignalShare * signal[i]) + interference[i]);
        }

        block.Fill(Plane.PositiveOhms, channel, start, length, contact.PositiveOhms);
        block.Fill(Plane.NegativeOhms, channel, start, length, contact.NegativeOhms);
        block.Fill(Plane.CommonModeShare, channel, start, length, GainStage * contact.CommonModeShare);
    }

    private ReadOnlySpan<Vector512<double>> Interference(int column) =>
        _interference is null ? Silence : _interference.Column(column);
}
