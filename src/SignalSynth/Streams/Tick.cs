namespace EmgHil.SignalSynth.Streams;

/// <summary>The model's own clock, which is why its signal does not depend on the rate that is asked for. Slow things change once a tick.</summary>
internal static class Tick
{
    public const double FrameRateHz = 4000;
    public const int Frames = 16;
    public const double RateHz = FrameRateHz / Frames;
    public const double Seconds = 1 / RateHz;

    /// <summary>Surface EMG ends well below 1200 Hz, which allows a short resampling kernel.</summary>
    public const double FlatShare = 0.3;
}
