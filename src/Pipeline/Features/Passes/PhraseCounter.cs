namespace EmgHil.Pipeline.Features.Passes;

/// <summary>The Lempel-Ziv (1976) count of phrases in the bits x > median, an unfinished last phrase included.</summary>
internal sealed class PhraseCounter(int length)
{
    private readonly byte[] _bits = new byte[length];

    public int Count(ReadOnlySpan<double> x, double median)
    {
        for (int i = 0; i < length; i++)
        {
            _bits[i] = x[i] > median ? (byte)1 : (byte)0;
        }

        // A phrase is the longest copy of something that starts earlier, and one bit more.
        int phrases = 0;
        for (int start = 0; start < length; phrases++)
        {
            int copied = 0;
            for (int from = 0; start + copied < length; from++)
            {
                int found = _bits.AsSpan(from, start + copied - from).IndexOf(_bits.AsSpan(start, copied + 1));
                if (found < 0)
                {
                    break;
                }

                from += found;
                copied = _bits.AsSpan(from).CommonPrefixLength(_bits.AsSpan(start));
            }

            start += copied + 1;
        }

        return phrases;
    }
}
