namespace EmgHil.SignalSynth.Streams;

/// <summary>An endless signal at its own rate. A frame holds one value of each column.</summary>
/// <param name="rateHz">Frames in a second.</param>
/// <param name="columns">Values in a frame.</param>
/// <param name="flatShare">The share of the rate up to which resampling must leave it unchanged.</param>
internal abstract class FrameStream(double rateHz, int columns, double flatShare)
{
    public double RateHz => rateHz;

    public int Columns => columns;

    public double FlatShare => flatShare;

    /// <summary>Writes the next <see cref="Tick.Frames"/> frames, <paramref name="stride"/> values apart.</summary>
    public abstract void Next(Span<double> frames, int stride);
}
