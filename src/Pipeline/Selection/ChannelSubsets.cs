using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Selection;

/// <summary>The subsets of channels that channel selection compares.</summary>
internal static class ChannelSubsets
{
    private const int MostSubsets = 1000;

    /// <summary>Every subset of a size, in dictionary order.</summary>
    public static int[][] Of(int channelCount, int size)
    {
        Require.That(
            size > 0 && size <= channelCount,
            $"a subset has from 1 to {channelCount} channels, which is all there are."
        );
        int[][] subsets = [.. From(0, channelCount, size).Take(MostSubsets + 1)];
        Require.That(
            subsets.Length <= MostSubsets,
            $"there are more than {MostSubsets} subsets of {size} among {channelCount} channels. Choose fewer channels."
        );
        return subsets;
    }

    private static IEnumerable<int[]> From(int first, int channelCount, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : Enumerable
                .Range(first, channelCount - size - first + 1)
                .SelectMany(head => From(head + 1, channelCount, size - 1).Select(rest => (int[])[head, .. rest]));
}
