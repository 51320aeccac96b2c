using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Tables;

/// <summary>Follows a table's label and trial columns from row to row, without allocating while they stay the same.</summary>
internal sealed class RowMarks(StretchColumns stretches)
{
    private readonly int[] _columns = [.. stretches.Columns.OfType<FileChannel>().Select(column => column.Index)];
    private byte[][]? _cells;

    public bool Changes(Row row)
    {
        for (int i = 0; _cells is not null && i < _columns.Length; i++)
        {
            if (!row[_columns[i]].SequenceEqual(_cells[i]))
            {
                return true;
            }
        }

        return _cells is null;
    }

    public void Mark(long frame, Row row)
    {
        _cells = Array.ConvertAll(_columns, column => row[column].ToArray());
        stretches.Mark(frame, [.. stretches.Columns.Select(column => column is null ? "" : row.Text(column.Index))]);
    }
}
