using EmgHil.SignalSynth.Streams;

namespace EmgHil.UnitTests.SignalSynth;

public class TranspositionTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(9, 16)]
    [InlineData(31, 6)]
    public void EachValueChangesItsRowForItsColumn(int rows, int columns)
    {
        const int FromStride = 16;
        const int ToStride = 64;
        double[] from = [.. Enumerable.Range(0, 32 * FromStride).Select(index => (double)index)];
        double[] to = new double[16 * ToStride];

        Transposition.Copy(from, FromStride, to, ToStride, rows, columns);

        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                Assert.Equal((row * FromStride) + column, to[(column * ToStride) + row]);
            }
        }
    }
}
