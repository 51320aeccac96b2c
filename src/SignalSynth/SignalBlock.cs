using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmgHil.SignalSynth;

/// <summary>A stretch of signal with the truth about it, one value for each sample. <see cref="SignalSource.Read(SignalBlock)"/> refills it.</summary>
public sealed class SignalBlock
{
    private readonly ArraySegment<double>[] _planes;
    private readonly int _stride;

    /// <summary>Makes room for <paramref name="capacity"/> samples of each channel.</summary>
    public SignalBlock(int channelCount, int capacity)
    {
        Require.Between(channelCount, 1, SignalSource.MostChannels);
        Require.Between(capacity, 1, 1 << 25);
        ChannelCount = channelCount;
        Capacity = capacity;
        _stride = Aligned.WholeEights(capacity) + Vector512<double>.Count;
        _planes =
        [
            .. Enum.GetValues<Plane>()
                .Select(plane =>
                    Aligned.Zeros<double>(
                        plane is Plane.CommonMode or Plane.GaitPhase ? _stride : _stride * channelCount
                    )
                ),
        ];
        Steps = new int[capacity];
    }

    internal enum Plane
    {
        Differential,
        Clean,
        PositiveOhms,
        NegativeOhms,
        CommonModeShare,
        Activation,
        Fatigue,
        CommonMode,
        GaitPhase,
    }

    /// <summary>The number of channels.</summary>
    public int ChannelCount { get; }

    /// <summary>The most samples that one read gives.</summary>
    public int Capacity { get; }

    /// <summary>The number of samples that the last read gave.</summary>
    public int Length { get; internal set; }

    /// <summary>The number of the first sample, counted from the start of the signal.</summary>
    public long StartSample { get; internal set; }

    /// <summary>The body's voltage against the amplifier's ground, before any right-leg drive.</summary>
    public ReadOnlySpan<double> CommonModeMicrovolts => Of(Plane.CommonMode);

    /// <summary>Truth: from 0 at heel strike up to 1; NaN outside gait.</summary>
    public ReadOnlySpan<double> GaitPhase => Of(Plane.GaitPhase);

    /// <summary>Truth: the index in <see cref="SignalSource.Steps"/> of what the person is doing; -1 unless the signal is synthetic.</summary>
    public ReadOnlySpan<int> Step => Steps.AsSpan(0, Length);

    internal int[] Steps { get; }

    /// <summary>The voltage between a channel's inputs, after any input filter and gain stage, without the common mode that leaks in.</summary>
    public ReadOnlySpan<double> DifferentialMicrovolts(int channel) => Of(Plane.Differential, channel);

    /// <summary>The share of the common mode that unequal electrodes, and any gain stage, add to the differential voltage.</summary>
    public ReadOnlySpan<double> CommonModeShare(int channel) => Of(Plane.CommonModeShare, channel);

    /// <summary>The impedance of a channel's positive electrode; infinite when it is off.</summary>
    public ReadOnlySpan<double> PositiveOhms(int channel) => Of(Plane.PositiveOhms, channel);

    /// <summary>The impedance of a channel's negative electrode; infinite when it is off.</summary>
    public ReadOnlySpan<double> NegativeOhms(int channel) => Of(Plane.NegativeOhms, channel);

    /// <summary>Truth: the muscles, recording or bench signal alone, after the input filter and before the gain stage.</summary>
    public ReadOnlySpan<double> CleanMicrovolts(int channel) => Of(Plane.Clean, channel);

    /// <summary>Truth: the force asked of the muscle, as a share of its fresh maximum; NaN unless the signal is synthetic.</summary>
    public ReadOnlySpan<double> Activation(int channel) => Of(Plane.Activation, channel);

    /// <summary>Truth: from 0, fresh, to 1, exhausted; NaN unless the signal is synthetic.</summary>
    public ReadOnlySpan<double> Fatigue(int channel) => Of(Plane.Fatigue, channel);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<double> Of(Plane plane, int channel = 0) => _planes[(int)plane].AsSpan(channel * _stride, Length);

    /// <summary>Room for samples, in whole vectors. It may reach past them, so a block must be written from its start to its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<Vector512<double>> Room(Plane plane, int channel, int start, int length) =>
        Aligned.Eights(_planes[(int)plane], (channel * _stride) + start, length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Fill(Plane plane, int channel, int start, int length, double value)
    {
        foreach (ref Vector512<double> eight in Room(plane, channel, start, length))
        {
            eight = Vector512.Create(value);
        }
    }
}
