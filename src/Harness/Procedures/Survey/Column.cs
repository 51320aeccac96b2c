namespace EmgHil.Harness.Procedures.Survey;

/// <summary>One way to read a number at one place of every record.</summary>
/// <param name="Position">A byte offset, or the number of a text column.</param>
/// <param name="Type">As a description names it.</param>
/// <param name="Width">How many places it takes.</param>
/// <param name="Step">The smallest difference that it can show; 0 for a float.</param>
/// <param name="ValueAt">By row. NaN where the text is no such number.</param>
internal sealed record Column(int Position, string Type, int Width, double Step, Func<int, double> ValueAt);

/// <summary>Which frames some rows of records carry.</summary>
/// <param name="FirstRow">The first of the rows.</param>
/// <param name="Rows">How many there are.</param>
/// <param name="FirstFrame">The first row's.</param>
/// <param name="FramesPerRow">More than 1 where a packet holds several.</param>
internal readonly record struct Alignment(int FirstRow, int Rows, int FirstFrame, int FramesPerRow)
{
    public IEnumerable<int> Steps => Enumerable.Range(0, Rows);

    public int FrameAt(int step) => FirstFrame + (step * FramesPerRow);
}

/// <summary>A column that is a channel: value = <paramref name="Slope"/> x code + <paramref name="Offset"/>.</summary>
internal sealed record ChannelColumn(Column Column, int Channel, double Slope, double Offset)
{
    /// <summary>Whether the values are the codes themselves.</summary>
    public bool IsExact => Math.Abs(Math.Abs(Slope) - 1) < 1e-6;
}
