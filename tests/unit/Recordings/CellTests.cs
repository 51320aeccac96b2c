using System.Globalization;
using System.Text;
using EmgHil.Recordings.Text;

namespace EmgHil.UnitTests.Recordings;

public class CellTests
{
    [Test]
    public void Every_short_cell_is_read_as_the_runtime_reads_it()
    {
        // Besides what a number holds, the neighbours of the digits in ASCII.
        const string Letters = "0159-+./:";
        IEnumerable<string> cells = [""];
        for (int length = 0; length < 5; length++)
        {
            cells = [.. cells.SelectMany(cell => Letters.Select(letter => cell + letter))];
            Assert.That(cells.Where(cell => Ours(cell) != Runtimes(cell)), Is.Empty);
        }

        static long? Ours(string cell) =>
            Cell.TryNumber(Encoding.ASCII.GetBytes(cell), (byte)'.', 0, out double value)
                ? BitConverter.DoubleToInt64Bits(value)
                : null;

        static long? Runtimes(string cell) =>
            double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? BitConverter.DoubleToInt64Bits(value)
                : null;
    }

    [Test]
    public void A_plain_line_of_any_length_is_split_at_each_separator_and_no_further()
    {
        var random = new Random(1);
        for (int length = 0; length < 200; length++)
        {
            string line = new(random.GetItems("12,".AsSpan(), length));
            byte[] buffer = Encoding.ASCII.GetBytes($"9,{line}\n{new string(',', 80)}");

            Row row = new Row(new Punctuation(',')).Split(new ArraySegment<byte>(buffer, 2, length));

            Assert.That(Enumerable.Range(0, row.FullCount).Select(row.Text), Is.EqualTo(line.Split(',')));
        }
    }
}
