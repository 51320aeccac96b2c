using EmgHil.SignalSynth.Streams;

namespace EmgHil.UnitTests.SignalSynth;

public class TranspositionTests
{
    [TestCase(1, 1)]
    [TestCase(9, 16)]
    [TestCase(31, 6)]
    public void Each_value_changes_its_row_for_its_column(int rows, int columns)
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
                Assert.That(to[(column * ToStride) + row], Is.EqualTo((row * FromStride) + column));
            }
        }
    }
}
