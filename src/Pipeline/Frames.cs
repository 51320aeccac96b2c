namespace EmgHil.Pipeline;

/// <summary>Samples come interleaved: a frame has one sample of each channel.</summary>
internal static class Frames
{
    public static int Count(ReadOnlySpan<double> frames, int channels) =>
        frames.Length % channels == 0
            ? frames.Length / channels
            : throw new ArgumentException(
                $"{frames.Length} samples are not whole frames of {channels} channels.",
                nameof(frames)
            );
}
