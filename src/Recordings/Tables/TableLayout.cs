using System.Globalization;
using EmgHil.Recordings.Tables.Exports;
using EmgHil.Recordings.Text;
using EmgHil.Recordings.Timing;

namespace EmgHil.Recordings.Tables;

/// <summary>All that a table's first lines say: its columns, their names and units, and the rate.</summary>
internal sealed class TableLayout
{
    private readonly TableShape _shape;
    private readonly Row _row;

    public TableLayout(TableFile file, ReadOptions options)
    {
        Path = file.Path;
        Options = options;
        _shape = new TableShape(file, options);
        _row = new Row(Punctuation);
        FirstRow = _shape.FirstRow;
        Header = new TableHeader(_shape, Path);
        FirstRow += Header.TookFirstRow ? 1 : 0;
        Columns =
        [
            .. Enumerable
                .Range(0, Math.Max(_shape.Pattern.Length, Header.Names.Length))
                .Select(index => new Column(index)),
        ];
        DropFragment();
        foreach (Column column in Columns.Take(Header.Names.Length))
        {
            column.Head(
                CsvCell.Unguard(Header.Names[column.Index]),
                Header.Units.ElementAtOrDefault(column.Index) ?? ""
            );
        }

        ReadSample();
        ReclaimSignals();
        if (Header.Titles.Count > 0)
        {
            ToolExport.Describe(this);
        }

        UnnamedColumns.Describe(this);
        foreach (
            Column column in Columns.Where(column =>
                column.Role == Role.Channel && column.Sample.Count == 0 && column.Unit is null
            )
        )
        {
            column.Role = Role.Text;
        }

        ChannelValues.Judge(
            Array.FindAll(Columns, column => column.Role == Role.Channel),
            searches => Search(file, searches),
            Path,
            options
        );
        NameAndLeaveOut();
    }

    public string Path { get; }

    public ReadOptions Options { get; }

    public Punctuation Punctuation => _shape.Punctuation;

    public TableHeader Header { get; }

    public Column[] Columns { get; }

    /// <summary>How many lines come before the samples.</summary>
    public int FirstRow { get; private set; }

    /// <summary>The rate that the lines above the table state.</summary>
    public double? RateHz { get; set; }

    /// <summary>Whether rows may have cells past the last column.</summary>
    public bool IsRagged { get; set; }

    /// <summary>Whether a line of text ends the samples, and starts another table.</summary>
    public bool HasSections { get; set; }

    /// <summary>Whether this is what came from a serial port, which starts and stops in mid-line.</summary>
    public bool IsSerialLog => Header.Names.Length == 0 || Punctuation.IsLabelled || Punctuation.IsStamped;

    /// <summary>The sampled rows. Each is valid until the next.</summary>
    public IEnumerable<Row> SampleRows() =>
        _shape
            .Lines.Skip(FirstRow)
            .Where(line => !TableShape.IsComment(line))
            .Select(line => _row.Split(line))
            .Where(row => row.Count > 0);

    private void NameAndLeaveOut()
    {
        int number = 0;
        foreach (Column column in Columns)
        {
            column.IsClock =
                column.Role == Role.Time
                || (
                    column.Role == Role.Counter
                    && (column.Sample.Count < 8 || column.Sample.Min() < column.Sample.Max())
                );
            if (column.Role != Role.Channel)
            {
                column.LeaveOut(
                    column.Role == Role.Text ? ChannelChoice.HoldsNoNumbers : "named as a time or a counter"
                );
            }

            bool isNumbered = column is { Role: Role.Channel, IsBiopotential: true };
            number += isNumbered ? 1 : 0;
            if (column.Name.Length == 0)
            {
                column.Name = isNumbered
                    ? string.Create(CultureInfo.InvariantCulture, $"ch{number}")
                    : string.Create(CultureInfo.InvariantCulture, $"column{column.Index + 1}");
            }
        }
    }

    // Index_Flexor is no counter, and T may be the trapezius.
    private void ReclaimSignals()
    {
        foreach (Column column in Columns)
        {
            bool isMisnamed = column.Role switch
            {
                Role.Counter => SampleCounter.Learn(column.Sample) is null,
                Role.Time => column.Index > 0 && !column.Heading.Contains("time", StringComparison.OrdinalIgnoreCase),
                _ => false,
            };
            if (isMisnamed && column.Notation != Notation.Clock && ChannelValues.Swings(column.Sample))
            {
                column.Role = Role.Channel;
            }
        }
    }

    private void Search(TableFile file, ChannelValues.StepSearch[] searches)
    {
        LineReader lines = file.Lines();
        while (
            lines.Number < ChannelValues.MostRowsSearched
            && !Array.TrueForAll(searches, search => search.HasFailed)
            && lines.TryRead(out ArraySegment<byte> line)
        )
        {
            if (lines.Number <= FirstRow || TableShape.IsComment(line))
            {
                continue;
            }

            _row.Split(line);
            foreach (ChannelValues.StepSearch search in searches)
            {
                if (Columns[search.Channel.Index].TryRead(_row[search.Channel.Index], 0, out double value))
                {
                    search.Add(value);
                }
            }
        }
    }

    private void DropFragment()
    {
        byte[] first = _shape.Lines.ElementAtOrDefault(FirstRow)
            ?? throw Problem.In(Path, $"there are no samples below the header. Record or export it again.");
        bool isShort = _row.Split(first).Count < _shape.Pattern.Length || _row[0].IsEmpty != (_shape.Pattern[0] == ' ');
        if (IsSerialLog && isShort)
        {
            Options.Tell(Problem.Line(Path, ++FirstRow), $"left out this first row, which is incomplete.");
        }
    }

    private void ReadSample()
    {
        Notation numbers = _shape.IsHex ? Notation.HexCode : FindDecimalMark();
        foreach (Column column in Columns)
        {
            column.Notation = numbers;
        }

        bool isFirst = true;
        foreach (Row row in SampleRows())
        {
            foreach (Column column in Columns)
            {
                if (isFirst && Cell.TryClock(row[column.Index], out _))
                {
                    column.Notation = Notation.Clock;
                    column.SecondsPerUnit = 1;
                    column.Role = column.Unit is null ? Role.Time : column.Role;
                }

                if (column.TryRead(row[column.Index], 0, out double value))
                {
                    column.Sample.Add(value);
                }
            }

            isFirst = false;
        }
    }

    private Notation FindDecimalMark()
    {
        if (Punctuation.Separator == ',' && !_shape.Lines.Skip(FirstRow).Any(line => line.Contains((byte)'"')))
        {
            return Notation.DecimalPoint;
        }

        int points = 0,
            commas = 0,
            small = 0,
            certain = 0;
        string? doubtful = null;
        foreach (Row row in SampleRows())
        {
            for (int column = 0; column < Math.Min(row.Count, Columns.Length); column++)
            {
                ReadOnlySpan<byte> digits = row[column].TrimStart((byte)'-');
                int mark = digits.IndexOfAny(".,"u8);
                if (Cell.TryNumber(digits, mark < 0 ? (byte)'.' : digits[mark], 0, out _))
                {
                    points += mark >= 0 && digits[mark] == '.' ? 1 : 0;
                    commas += mark >= 0 && digits[mark] == ',' ? 1 : 0;
                    bool couldBeThousands = mark is >= 1 and <= 3 && digits.Length == mark + 4 && digits[0] != '0';
                    doubtful ??= couldBeThousands ? row.Text(column) : null;
                    small += mark < 0 && digits.Length == 3 ? 1 : 0;
                    certain += mark >= 0 && !couldBeThousands ? 1 : 0;
                }
            }
        }

        // Among numbers like 987, 1,024 is likely a thousand and twenty-four.
        if (doubtful is not null && certain == 0 && small > 0 && (commas > 0 || Punctuation.Separator == ';'))
        {
            throw Problem.In(
                Path,
                $"the mark in {Problem.Quote(doubtful)} may separate decimals or thousands. Save the file without thousands separators."
            );
        }

        return commas > points ? Notation.DecimalComma : Notation.DecimalPoint;
    }
}
