namespace EmgHil.Harness.Input;

/// <summary>Gathers the mistakes of one input, so that the user can mend them all before the next run.</summary>
internal sealed class Mistakes
{
    private const int MostListed = 20;

    private readonly List<string> _messages = [];

    public bool Any => _messages.Count > 0;

    /// <summary>Takes one step of reading, and keeps its mistakes for later. Returns whether it had none.</summary>
    public bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (InputException mistake)
        {
            Add(mistake);
            return false;
        }
    }

    public void Add(Exception mistake)
    {
        _messages.AddRange((mistake as InputException)?.Messages ?? [mistake.Message]);
        if (_messages.Count > MostListed * MostListed)
        {
            ThrowIfAny();
        }
    }

    public void ThrowIfAny()
    {
        string[] distinct = [.. _messages.Distinct()];
        if (distinct.Length > 0)
        {
            IEnumerable<string> rest =
                distinct.Length > MostListed ? ["there are more mistakes. Mend these first."] : [];
            throw new InputException(
                string.Join($"{Environment.NewLine}error: ", distinct.Take(MostListed).Concat(rest))
            )
            {
                Messages = distinct,
            };
        }
    }
}
