using System.Globalization;
using EmgHil.Recordings;

namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>
/// The bytes that Saleae Logic 1 or 2 decoded, turned back into edges in SPI mode 1. Only each byte's start is a true time,
/// with Logic 2's enable and disable.
/// </summary>
internal sealed class SpiTable : ITrace
{
    private const ulong Cs = 1,
        Sclk = 2,
        Din = 4,
        Dout = 8;
    private const int RowsSurveyed = 2000;
    private const long LeadPs = 100_000_000;

    private readonly TraceText _text;
    private readonly TimeCell _times;
    private readonly char _separator;
    private readonly int _time,
        _type,
        _packet,
        _mosi,
        _miso;
    private readonly List<string[]> _firstRows = [];
    private readonly int _radix;
    private readonly long _halfClockPs;
    private readonly bool _hasEnables;
    private readonly bool _hasPackets;

    public SpiTable(TraceText text)
    {
        _text = text;
        _times = new TimeCell(text);
        string first = text.ReadLine()!;
        _separator = TraceText.SeparatorOf(first);
        string[] header = TraceText.Cells(first.ToLowerInvariant(), _separator);
        if (TimeCell.Parse(header[0]) is not null)
        {
            _firstRows.Add(TraceText.Cells(first, _separator));
            header = ["time", "packet id", "mosi", "miso"];
        }

        int Column(string part) => Array.FindIndex(header, name => name.Contains(part, StringComparison.Ordinal));
        _time = Column("time");
        _type = Column("type");
        _packet = Column("packet");
        _mosi = Column("mosi");
        _miso = Column("miso");
        while (_firstRows.Count < RowsSurveyed && ReadRow() is { } row)
        {
            _firstRows.Add(row);
        }

        string[][] bytes = [.. _firstRows.Where(IsByte)];
        _radix = RadixOf([
            .. bytes.SelectMany(row => (string[])[Cell(row, _mosi), Cell(row, _miso)]).Where(cell => cell.Length > 0),
        ]);
        _hasEnables = _firstRows.Any(row => Cell(row, _type) is "enable" or "disable");
        _hasPackets = bytes.Select(row => Cell(row, _packet)).Where(id => id.Length > 0).Distinct().Count() > 1;
        double[] starts = [.. _firstRows.Select(row => _times.SinceFirst(Cell(row, _time)))];
        double closestSeconds = Enumerable
            .Range(1, Math.Max(0, starts.Length - 1))
            .Where(row => IsByte(_firstRows[row - 1]))
            .Select(row => starts[row] - starts[row - 1])
            .DefaultIfEmpty(1)
            .Min();
        _halfClockPs = (long)Math.Clamp(closestSeconds * 1e12 / 18, 1000, 250_000);
        bool Has(int column) => bytes.Any(row => Cell(row, column).Length > 0);
        ChannelNames =
        [
            _hasEnables || _hasPackets ? "cs" : "",
            "sclk",
            Has(_mosi) ? "din" : "",
            Has(_miso) ? "dout" : "",
        ];
    }

    public string Format => "Saleae SPI table";

    public IReadOnlyList<string> ChannelNames { get; }

    public double? SamplePeriodPs => null;

    public double TimeUnitPs => 1000;

    public bool HasTrueEdges => false;

    public double ShareRead => _text.ShareRead;

    /// <summary>Whether a file's first line is such a table's header or, where that is missing, a row of Logic 1.</summary>
    public static bool Recognises(string line)
    {
        string[] cells = TraceText.Cells(line.ToLowerInvariant(), TraceText.SeparatorOf(line));
        bool isHeader =
            cells.Any(cell => cell is "packet id" or "start_time") && cells.Any(cell => cell is "mosi" or "miso");
        return isHeader
            || (
                cells is [string time, string packet, _, _]
                && !int.TryParse(time, out _)
                && TimeCell.Parse(time) is not null
                && packet.All(char.IsAsciiDigit)
                && cells[2..].Any(cell => cell.StartsWith('0') && cell.Length > 2 && cell[1] is 'x' or 'b')
            );
    }

    public IEnumerable<LevelChange> Changes()
    {
        bool startsSelected = _hasEnables ? Cell(_firstRows[0], _type) != "enable" : !_hasPackets;
        ulong levels = startsSelected ? 0 : Cs;
        long timePs = 0;
        long rowPs = 0;
        string? packet = null;
        LevelChange At(long wantedPs, ulong next) => new(timePs = Math.Max(timePs + 1, wantedPs), levels = next);

        yield return new LevelChange(0, levels);
        foreach (string[] row in Rows())
        {
            rowPs = _text.Checked(LeadPs + (_times.SinceFirst(Cell(row, _time)) * 1e12), rowPs);
            if (!IsByte(row))
            {
                yield return At(
                    rowPs,
                    Cell(row, _type) switch
                    {
                        "enable" => 0,
                        "disable" => Cs,
                        _ => levels,
                    }
                );
                continue;
            }

            if (_hasPackets && Cell(row, _packet) != packet)
            {
                packet = Cell(row, _packet);
                yield return At(timePs + (_halfClockPs / 2), Cs);
                yield return At(rowPs - (_halfClockPs / 2), 0);
            }

            int sent = ByteOf(Cell(row, _mosi));
            int received = ByteOf(Cell(row, _miso));
            for (int bit = 7; bit >= 0; bit--)
            {
                ulong data = ((sent >> bit & 1) != 0 ? Din : 0) | ((received >> bit & 1) != 0 ? Dout : 0);
                long risePs = rowPs + ((7 - bit) * 2 * _halfClockPs);
                yield return At(risePs, data | Sclk);
                yield return At(risePs + _halfClockPs, data);
            }
        }

        yield return At(timePs + _halfClockPs, levels);
    }

    public void Dispose() => _text.Dispose();

    private static string Cell(string[] row, int column) => column >= 0 && column < row.Length ? row[column] : "";

    private static int RadixOf(string[] cells)
    {
        if (cells.Any(cell => cell.Contains("0x", StringComparison.OrdinalIgnoreCase)))
        {
            return 16;
        }

        if (cells.All(cell => cell.StartsWith("0b", StringComparison.Ordinal) && cell.Length > 2))
        {
            return 2;
        }

        return cells.All(cell => cell.Trim('\'').All(char.IsAsciiDigit)) ? 10 : 16;
    }

    private bool IsByte(string[] row) => _type < 0 || Cell(row, _type) == "result";

    private IEnumerable<string[]> Rows()
    {
        foreach (string[] row in _firstRows)
        {
            yield return row;
        }

        while (ReadRow() is { } row)
        {
            yield return row;
        }
    }

    // Shown as "ASCII & hex", a byte may be the separator itself: ', (0x2C)'.
    private string[]? ReadRow() =>
        _text.ReadLine() is { } line ? TraceText.Cells(line.Replace($"{_separator} (0x", " (0x"), _separator) : null;

    private int ByteOf(string cell)
    {
        int prefix =
            _radix == 10 ? -1 : cell.LastIndexOf(_radix == 2 ? "0b" : "0x", StringComparison.OrdinalIgnoreCase);
        string digits = cell[(prefix < 0 ? 0 : prefix + 2)..].Trim('\'', ')').Replace(" ", "");
        NumberStyles style = _radix switch
        {
            2 => NumberStyles.BinaryNumber,
            10 => NumberStyles.None,
            _ => NumberStyles.HexNumber,
        };
        if (cell.Length == 0)
        {
            return 0;
        }

        return byte.TryParse(digits, style, CultureInfo.InvariantCulture, out byte value)
            ? value
            : throw _text.Error(
                $"{Problem.Quote(cell)} is not a byte. Set the analyser to 8 bits and the display to hexadecimal, and export again."
            );
    }
}
