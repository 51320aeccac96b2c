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
        _groups = groups;
        _kept = kept;
        _end = kept;
        _capacity = 3 * kept + mostAppended;
        _buffer = new VectorBuffer(groups * _capacity);
    }

    /// <summary>Makes room for samples, which the caller then writes to <see cref="Newest"/>.</summary>
    /// <param name="count">How many.</param>
    /// <param name="untilRead">How many, with these, will be appended before a window is next read. Samples before that window may be dropped.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(int count, long untilRead)
    {
        int needed = (int)Math.Clamp(_kept - untilRead, 0, _kept);
        if (needed == 0 || _end + count > _capacity)
        {
            MoveToStart(needed);
        }

        _end += count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VectorBuffer Newest(int group, int count) => _buffer.Slice(group * _capacity + _end - count, count);

    private void MoveToStart(int needed)
    {
        for (int group = 0; group < _groups; group++)
        {
            Newest(group, needed).Span.CopyTo(_buffer.Span[(group * _capacity + _kept - needed)..]);
        }

        _end = _kept;
    }
}
