using EmgHil.Pipeline.Classifiers;

namespace EmgHil.Pipeline.Selection;

/// <summary>
/// The normalised cross-correlation between channels, which shows crosstalk: two channels that hear the same muscle add little to each other.
/// It expects band-passed samples, whose mean is 0.
/// </summary>
internal sealed class ChannelCorrelation(int channelCount, int mostLag)
{
    // The sum of first[t] x second[t - lag], at [first][lag][second].
    private readonly double[][] _products =
    [
        .. Enumerable.Range(0, channelCount).Select(_ => new double[(mostLag + 1) * channelCount]),
    ];

    // The latest frames, newest first.
    private readonly double[] _recent = new double[(mostLag + 1) * channelCount];

    /// <summary>Takes interleaved frames that follow on from the last ones.</summary>
    public void Add(ReadOnlySpan<double> frames)
    {
        for (; frames.Length > 0; frames = frames[channelCount..])
        {
            Array.Copy(_recent, 0, _recent, channelCount, mostLag * channelCount);
            frames[..channelCount].CopyTo(_recent);
            for (int channel = 0; channel < channelCount; channel++)
            {
                Kernels.AddScaled<double>(_recent, frames[channel], _products[channel]);
            }
        }
    }

    /// <summary>Says that the next frames do not follow on.</summary>
    public void Break() => Array.Clear(_recent);

    /// <summary>The largest size of the correlation at any lag either way; 0 for a flat channel.</summary>
    public double Peak(int first, int second)
    {
        double power = Math.Sqrt(_products[first][first] * _products[second][second]);
        double peak = Enumerable
            .Range(0, mostLag + 1)
            .Max(lag =>
                Math.Max(
                    Math.Abs(_products[first][lag * channelCount + second]),
                    Math.Abs(_products[second][lag * channelCount + first])
                )
            );
        return power > 0 ? peak / power : 0;
    }
}
