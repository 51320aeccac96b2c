using System.Runtime.CompilerServices;
using EmgHil.Recordings.Text;
using EmgHil.Recordings.Timing;

namespace EmgHil.Recordings.Tables;

/// <summary>Streams the samples of a table, and checks every row on the way.</summary>
internal sealed class TableSource : IFrameSource
{
    private readonly TableFile _file;
    private readonly TableLayout _table;
    private readonly Timeline _timeline;
    private readonly LineReader _lines;
    private readonly Row _row;
    private readonly Column[] _columns;
    private readonly int[] _exponents;
    private readonly Column? _time;
    private readonly int _widest;
    private readonly RowMarks? _marks;

    // The first frame after a gap waits here for the next block.
    private readonly double[] _held;
    private bool _isHeld;
    private long _missing;
    private long _frames;
    private bool _isBetweenParts;
    private bool _toldOfParts;
    private bool _started;
    private bool _ended;
    private int _cellsBefore;

    // Rows with no samples are harmless at the end of the file, and an error if samples follow them.
    private InvalidDataException? _ifSamplesFollow;
    private long _footerLine;

    public TableSource(TableFile file, ReadOptions options)
    {
        _file = file;
        _table = new TableLayout(file, options);
        Column[] channels = Array.FindAll(_table.Columns, column => column.Role == Role.Channel);
        MeasureOwnRates(channels);
        Column[] filled = FilledColumns();
        Stretches = StretchColumns.Find(filled, file.Path, options);
        _marks = Stretches is null ? null : new RowMarks(Stretches);
        Channels = new ChannelChoice(filled, file.Path, options);
        file.WarnOfCodePage(filled.Select(column => column.Name), options);
        _columns = [.. Channels.Read.Cast<Column>()];
        _exponents = [.. _columns.Select(Channels.ExponentOf)];
        _held = new double[_columns.Length];
        _time = Timeline.TimeOf(_table, _columns[0]);
        _timeline = new Timeline(_table, _columns[0], file, mayStartAgain: _marks is not null);
        _widest = _table.IsRagged ? int.MaxValue : _table.Columns.Length;
        _row = new Row(_table.Punctuation);
        _lines = file.Lines();
        while (_lines.Number < _table.FirstRow && _lines.TryRead(out _)) { }
    }

    public ChannelChoice Channels { get; }

    public double RateHz => _timeline.RateHz;

    public double ShareRead => _file.ShareRead;

    public DateTime? Start => null;

    public double FirstSeconds => _timeline.FirstSeconds;

    public StretchColumns? Stretches { get; }

    private string Place => Problem.Line(_file.Path, _lines.Number);

    public IEnumerable<RecordingEvent> ReadEvents() => EventsFile.Read(_file.Path);

    public bool StartNextPart()
    {
        bool hasNext = _isBetweenParts;
        _isBetweenParts = false;
        return hasNext;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Read(Span<double> frames, out long missingBefore)
    {
        int width = _columns.Length,
            room = frames.Length / width,
            count = 0;
        missingBefore = 0;
        if (_isBetweenParts)
        {
            return 0;
        }

        if (_isHeld)
        {
            _held.CopyTo(frames);
            missingBefore = _missing;
            _missing = 0;
            _isHeld = false;
            count = 1;
        }

        for (; count < room && ReadFrame(frames.Slice(count * width, width)); count++)
        {
            if (_isBetweenParts || (_missing > 0 && count > 0))
            {
                frames.Slice(count * width, width).CopyTo(_held);
                _isHeld = true;
                break;
            }

            missingBefore += _missing;
            _missing = 0;
        }

        return count;
    }

    public void Dispose() => _file.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadFrame(Span<double> frame)
    {
        while (!_ended && _lines.TryRead(out ArraySegment<byte> line))
        {
            Row row = _row.Split(line);
            if (row.Count == 0 || TableShape.IsComment(line) || (_lines.IsUnfinished && DropsCutOffRow()))
            {
                continue;
            }

            int read = 0;
            while (
                read < frame.Length
                && _columns[read].TryRead(row[_columns[read].Index], _exponents[read], out frame[read])
            )
            {
                read++;
            }

            if (read < frame.Length)
            {
                PassOverRow(_columns[read]);
                continue;
            }

            if (_ifSamplesFollow is not null || row.Count > _widest)
            {
                throw _ifSamplesFollow ?? RowProblems.TooWide(_table, row, _lines.Number);
            }

            Advance(row);
            _cellsBefore = row.Count;
            _started = true;
            return true;
        }

        if (_footerLine > 0 && !_ended)
        {
            _table.Options.Tell(
                Problem.Line(_file.Path, _footerLine),
                $"left out the text from here to the end of the file."
            );
        }

        _ended = true;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(Row row)
    {
        bool isNewStretch = _marks is not null && _marks.Changes(row);
        if (isNewStretch && _timeline.StartsAgain(row))
        {
            EndPart();
        }

        long missing = _timeline.Advance(row, _lines.Number);
        if (isNewStretch)
        {
            _marks!.Mark(_frames + missing, row);
        }

        _missing += missing;
        _frames += missing + 1;
    }

    private void EndPart()
    {
        _isBetweenParts = _table.Options.Marks is not null;
        if (!_isBetweenParts && !_toldOfParts && !_table.Options.OnlyDescribes)
        {
            _table.Options.Tell(
                Place,
                $"the time starts again with a new label or trial. The trials are joined end to end, so the signal jumps between them."
            );
        }

        _toldOfParts = true;
    }

    // An empty column without a name loses nothing, and neither does the one that LabVIEW keeps for comments.
    private Column[] FilledColumns()
    {
        bool[] isFilled = Array.ConvertAll(_table.Columns, column => column.Role != Role.Text);
        foreach (Row row in Array.TrueForAll(isFilled, filled => filled) ? [] : _table.SampleRows())
        {
            for (int column = 0; column < Math.Min(row.Count, isFilled.Length); column++)
            {
                isFilled[column] |= !row[column].IsEmpty;
            }
        }

        return Array.FindAll(_table.Columns, column =>
            isFilled[column.Index] || column.Heading is not ("" or "Comment")
        );
    }

    private void PassOverRow(Column bad)
    {
        bool hasTime = _time is not null && Cell.IsValue(_row[_time.Index]);
        bool allEmpty = Array.TrueForAll(_columns, column => _row[column.Index].IsEmpty);
        bool isText =
            !Enumerable
                .Range(0, _row.Count)
                .Any(column => Cell.IsValue(_row[column]) || Cell.IsMissingMark(_row[column]))
            && _row.Text(0) is not [(>= '0' and <= '9') or '-' or '(', ..];
        if (isText && _table.HasSections)
        {
            _ended = true;
        }
        else if (isText && _started)
        {
            _footerLine = _footerLine == 0 ? _lines.Number : _footerLine;
            _ifSamplesFollow ??= Problem.In(
                Place,
                $"{Problem.Quote(string.Join(' ', _row.Texts()))} is text among the samples. Remove the line, or split the file here if a new recording starts."
            );
        }
        else if (
            _table.Options.AllowGaps
            && Array.TrueForAll(_columns, IsNumberOrMissing)
            && !(allEmpty && !hasTime && _time is not null)
        )
        {
            Advance(_row);
            _missing++;
        }
        else if (allEmpty && !hasTime)
        {
            // Slower or longer channels run on below these.
            _ifSamplesFollow ??= _table.Options.AllowGaps
                ? null
                : RowProblems.BadCell(_table, _row, bad, _lines.Number);
        }
        else
        {
            throw _ifSamplesFollow
                ?? RowProblems.BadCell(
                    _table,
                    _row,
                    Array.Find(_columns, column => !IsNumberOrMissing(column)) ?? bad,
                    _lines.Number
                );
        }
    }

    private bool IsNumberOrMissing(Column column) =>
        _row[column.Index].IsEmpty
        || column.TryRead(_row[column.Index], 0, out _)
        || Cell.IsMissingMark(_row[column.Index]);

    // The last line has no line end. That is usual enough, so it takes fewer cells or fewer decimals than the rows above to show a cut.
    private bool DropsCutOffRow()
    {
        int last = _row.Count - 1;
        bool isCut =
            Cell.IsValue(_row[0])
            && (
                _row.FullCount < _cellsBefore
                || (
                    _row.FullCount == _cellsBefore
                    && _row.Count < _cellsBefore
                    && !Timeline.HasTimeForEachChannel(_table)
                )
            );
        if (!isCut && _started && _row.Count == _row.FullCount && _row.Count == _cellsBefore)
        {
            int[] decimals = [.. _table.SampleRows().SkipLast(1).Select(row => Cell.Decimals(row[last]))];
            isCut =
                _row[last] is [(byte)'-']
                || (
                    decimals.Length >= 20
                    && decimals.All(count => count == decimals[0])
                    && Cell.IsValue(_row[last])
                    && Cell.Decimals(_row[last]) < decimals[0]
                );
        }

        if (isCut && !_table.IsSerialLog && !_table.Options.AllowGaps)
        {
            throw Problem.In(
                Place,
                $"the last row is cut off. Copy or export the file again, remove the row, or use {_table.Options.Spell("allow-gaps")} to read the rest."
            );
        }

        if (isCut)
        {
            _table.Options.Tell(Place, $"left out the last row, which is cut off.");
        }

        return isCut;
    }

    // Channels with a time column each may differ in rate without the header's saying so.
    private void MeasureOwnRates(Column[] channels)
    {
        if (!Timeline.HasTimeForEachChannel(_table) || Array.Exists(channels, channel => channel.RateHz is not null))
        {
            return;
        }

        double?[] rates =
        [
            .. channels.Select(channel =>
                Timeline.TimeOf(_table, channel) is { Sample: [double first, .., double last] } time && last > first
                    ? RateFit.RoundToDigits((time.Sample.Count - 1) / ((last - first) * (time.SecondsPerUnit ?? 1)), 7)
                    : (double?)null
            ),
        ];
        if (rates.Max() > 1.01 * rates.Min())
        {
            foreach ((Column channel, double? rate) in channels.Zip(rates))
            {
                channel.RateHz = rate;
            }
        }
    }
}
