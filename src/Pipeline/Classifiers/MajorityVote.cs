using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>Steadies a stream of decisions: each becomes the commonest of the last few, a tie going to the most recent.</summary>
public sealed class MajorityVote
{
    /// <summary>The most decisions that can vote.</summary>
    public const int MostVoters = 1000;

    private readonly int[] _recent,
        _votes = new int[LabelledRows.MostClasses];
    private long _seen;

    /// <param name="length">How many successive decisions vote; 1 changes nothing.</param>
    public MajorityVote(int length)
    {
        Require.That(length is > 0 and <= MostVoters, $"a vote takes from 1 to {MostVoters} decisions.");
        _recent = new int[length];
    }

    /// <summary>Takes a decision and returns the vote's. Allocates nothing.</summary>
    public int Add(int label)
    {
        ref int oldest = ref _recent[_seen % _recent.Length];
        if (_seen++ >= _recent.Length)
        {
            _votes[oldest]--;
        }

        _votes[oldest = label]++;
        int winner = label;
        for (long back = 2; back <= Math.Min(_seen, _recent.Length); back++)
        {
            int earlier = _recent[(_seen - back) % _recent.Length];
            winner = _votes[earlier] > _votes[winner] ? earlier : winner;
        }

        return winner;
    }

    /// <summary>Forgets the decisions so far, as after a gap in the signal.</summary>
    public void Reset()
    {
        Array.Clear(_votes);
        _seen = 0;
    }
}
