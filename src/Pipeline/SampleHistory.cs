using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline;

/// <summary>The newest samples of every <see cref="ChannelGroup"/>, kept in a row so that a window is a span and is never copied.</summary>
internal sealed class SampleHistory
{
    private readonly int _groups;
    private readonly int _kept;
    private readonly int _capacity;
    private readonly VectorBuffer _buffer;
    private int _end;

    public SampleHistory(int groups, int kept, int mostAppended)
    {
        (_groups, _kept, _end) = (groups, kept, kept);
        _capacity = 2 * kept + mostAppended;
        _buffer = new VectorBuffer(groups * _capacity);
    }

    /// <summary>Makes room for samples, which the caller then writes to <see cref="Newest"/>.</summary>
    public void Append(int count)
    {
        if (_end + count > _capacity)
        {
            for (int group = 0; group < _groups; group++)
            {
                Newest(group, _kept).Span.CopyTo(_buffer.Span[(group * _capacity)..]);
            }

            _end = _kept;
        }

        _end += count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VectorBuffer Newest(int group, int count) => _buffer.Slice(group * _capacity + _end - count, count);
}
