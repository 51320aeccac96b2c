using EmgHil.BoardLink.Described;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>A description that explains what firmware sent.</summary>
/// <param name="Format">Without its scale and offset, which <see cref="ValueScale"/> works out.</param>
/// <param name="Channels">In the order of the record.</param>
/// <param name="Frames">For how many frames in a row it was seen to hold.</param>
internal sealed record FoundFormat(WireFormat Format, IReadOnlyList<ChannelColumn> Channels, int Frames);

/// <summary>Collects a record's fields, and joins the neighbours that one field can describe.</summary>
internal sealed class FieldList(string defaultChannelType)
{
    private readonly List<string> _fields = [];
    private int _skipped;
    private int _inRow;
    private int _nextChannel;
    private string _type = "";

    public void Skip(int count)
    {
        _skipped += count;
        EndChannels(when: count > 0);
    }

    public void Add(string field)
    {
        Flush();
        _fields.Add(field);
    }

    public void Add(ChannelColumn match)
    {
        string type = match.Column.Type == defaultChannelType ? "" : $" {match.Column.Type}";
        if (match.Channel != _nextChannel)
        {
            Add($"channel {match.Channel + 1}{type}");
        }
        else
        {
            if (_skipped > 0 || type != _type)
            {
                Flush();
            }

            _inRow++;
        }

        _type = type;
        _nextChannel = match.Channel + 1;
    }

    public string[] ToArray()
    {
        Flush();
        return [.. _fields];
    }

    private void EndChannels(bool when)
    {
        if (when && _inRow > 0)
        {
            _fields.Add($"channels {_inRow}{_type}");
            _inRow = 0;
        }
    }

    private void Flush()
    {
        EndChannels(when: true);
        for (; _skipped > 0; _skipped -= Math.Min(_skipped, byte.MaxValue))
        {
            _fields.Add($"skip {Math.Min(_skipped, byte.MaxValue)}");
        }
    }
}
