namespace EmgHil.Ads1298Emulator;

/// <summary>
/// What the electrodes see, as a band-limited stream that the chip pulls a little ahead of its own time.
/// Any rate works; four times the chip's is quickest, and a tone that is to alias needs about eight samples a cycle.
/// </summary>
public interface IElectrodeSource
{
    /// <summary>The stream's own rate.</summary>
    double SampleRateHz { get; }

    /// <summary>How many channels it feeds, counting on from one chip to the next. The others rest at 0 V.</summary>
    int ChannelCount { get; }

    /// <summary>Writes the next samples to the start of <paramref name="block"/>, and returns how many. After 0, the last value is held.</summary>
    int Read(ElectrodeBlock block);
}

/// <summary>
/// A stretch of samples, and the electrodes' contact during it. Channels are indexed from 0. The contact keeps its values from one read
/// to the next, and a change acts from the block's first sample: end a block early to place a change exactly.
/// </summary>
public sealed class ElectrodeBlock
{
    internal const int Length = 128;
    private readonly double[] _differential;
    private readonly double[] _commonMode = new double[Length];
    private readonly double[] _positive,
        _negative,
        _imbalance;

    /// <summary>A silent block with perfect contact.</summary>
    public ElectrodeBlock(int channelCount)
    {
        _differential = new double[(channelCount + 8) * Length];
        _positive = new double[channelCount];
        _negative = new double[channelCount];
        _imbalance = new double[channelCount];
    }

    /// <summary>The most samples that fit.</summary>
    public int Capacity => _commonMode.Length;

    /// <summary>The body's voltage against mid-supply, before right-leg drive lowers it.</summary>
    public Span<double> CommonModeVolts => _commonMode;

    /// <summary>Each channel's P electrode; infinite when it is off.</summary>
    public Span<double> PositiveOhms => _positive;

    /// <summary>Each channel's N electrode; infinite when it is off.</summary>
    public Span<double> NegativeOhms => _negative;

    /// <summary>For each channel, the share of common mode that unequal electrodes turn into a differential voltage.</summary>
    public Span<double> CommonModeToDifferential => _imbalance;

    /// <summary>The right-leg electrode; infinite when it is off.</summary>
    public double RightLegOhms { get; set; }

    /// <summary>One channel's INP - INN.</summary>
    public Span<double> DifferentialVolts(int index) =>
        _differential.AsSpan(0, _positive.Length * Length).Slice(index * Length, Length);

    /// <summary>A chip's worth of channels, one after the other. Zeros follow the block's last.</summary>
    internal ReadOnlySpan<double> EightChannels(int first) => _differential.AsSpan(first * Length, 8 * Length);
}
