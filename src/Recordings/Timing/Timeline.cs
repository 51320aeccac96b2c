using System.Runtime.CompilerServices;
using EmgHil.Recordings.Tables;
using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Timing;

/// <summary>Settles a table's rate, and then follows its time and counter columns to find gaps and reversals.</summary>
internal sealed class Timeline
{
    private const int MostRowsFitted = 50_000;

    // Growing these anew for each file was a third of all that reading a manifest allocated.
    [ThreadStatic]
    private static (List<double> Times, List<double> Positions)? t_fitted;

    private readonly TableLayout _table;
    private readonly Column? _timeColumn;
    private readonly TimeColumn? _clock;
    private readonly Column? _counterColumn;
    private readonly SampleCounter? _counter;
    private readonly double _secondsPerUnit = 1;
    private readonly double _period;
    private readonly double _shortestStep;
    private readonly double _longestStep;
    private double _quantum;
    private double _time = double.NaN;
    private double _count = double.NaN;
    private int _mostDigits;
    private long _rows;

    public Timeline(TableLayout table, Column channel, TableFile file, bool mayStartAgain)
    {
        _table = table;
        _timeColumn = TimeOf(table, channel);
        (_counterColumn, _counter) = table
            .Columns.Where(column => column.Role == Role.Counter)
            .Select(column => (column, counter: SampleCounter.Learn(column.Sample)))
            .Where(found => found.counter is not null)
            .OrderBy(found => found.counter!.Repeats)
            .ThenBy(found => found.counter!.Highest is null)
            .FirstOrDefault();
        double? stated = (channel.RateHz ?? table.RateHz) is { } hz ? Options.Agreed(hz, table.Path) : null;
        RateFit? fit = _timeColumn is null ? null : Fit(file.Lines(), _timeColumn, mayStartAgain);
        if (fit is not { Period: > 1e-30 })
        {
            string why = _timeColumn is null
                ? "the file states no rate, and has no time column"
                : $"the times in {Problem.Quote(_timeColumn.Name)} are too few, or do not advance";
            RateHz = stated
                ?? Options.RateHz
                ?? throw Problem.In(table.Path, $"{why}. Give the rate with {Options.Spell("rate", "1000")}.");
            return;
        }

        _clock = new TimeColumn(_timeColumn!);
        _secondsPerUnit = _timeColumn!.SecondsPerUnit ?? GuessUnit(_timeColumn, fit, stated ?? Options.RateHz);
        RateHz = Reconcile(fit, stated);
        FirstSeconds = _timeColumn.Sample.FirstOrDefault() * _secondsPerUnit;
        _period = fit.IsJittery ? fit.Period : 1 / (RateHz * _secondsPerUnit);

        // Beside a counter, the time of arrival shows only a gap that is long enough to hide in the counter's wrap.
        bool counterLeads = fit.IsJittery && _counter is not null;
        _longestStep = counterLeads ? Math.Max(4 * fit.LongestStep, 1 / _secondsPerUnit) : fit.LongestStep;
        _shortestStep =
            counterLeads ? -_longestStep
            : fit.IsFine && !fit.IsJittery ? fit.Period / 3
            : 0;
    }

    public double RateHz { get; }

    public double FirstSeconds { get; }

    private ReadOptions Options => _table.Options;

    /// <summary>The time column that belongs to a channel: where each has its own, the one to its left; otherwise the most precise.</summary>
    public static Column? TimeOf(TableLayout table, Column channel)
    {
        Column[] times = Array.FindAll(table.Columns, column => column.Role == Role.Time);
        return HasTimeForEachChannel(table)
            ? Array.FindLast(times, time => time.Index < channel.Index) ?? times[0]
            : Array.Find(times, time =>
                time is { Notation: not Notation.Clock, Sample: [double first, .., double last] } && last > first
            )
                ?? Array.Find(times, time => time.Sample.Count > 0)
                ?? times.FirstOrDefault();
    }

    public static bool HasTimeForEachChannel(TableLayout table) =>
        table.Columns is [{ Role: Role.Time }, { Role: Role.Channel }, { Role: Role.Time }, { Role: Role.Channel }, ..];

    /// <summary>Whether the time or the counter goes back at this row, or leaps a second. If so, the row is then taken as a first one.</summary>
    public bool StartsAgain(Row row)
    {
        bool timeLeaps =
            _clock is not null
            && _clock.TryRead(row[_timeColumn!.Index], out double time)
            && (
                time - _time < Math.Min(_shortestStep, 0) || time - _time > Math.Max(_longestStep, 1 / _secondsPerUnit)
            );
        bool countFalls =
            _counter is not null
            && _counterColumn!.TryRead(row[_counterColumn.Index], 0, out double count)
            && count < _count
            && _counter.MissingBetween(_count, count) != 0;
        if (timeLeaps || countFalls)
        {
            _time = double.NaN;
            _rows = 0;
        }

        return timeLeaps || countFalls;
    }

    /// <summary>Takes the next row, and returns how many samples are missing before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Advance(Row row, long line)
    {
        _rows++;
        long missing = _counter is null ? 0 : AdvanceCounter(row, line);
        if (_clock is null)
        {
            return missing;
        }

        ReadOnlySpan<byte> cell = row[_timeColumn!.Index];
        if (!_clock.TryRead(cell, out double time))
        {
            throw RowProblems.BadCell(_table, row, _timeColumn, line);
        }

        if (time >= 10)
        {
            _mostDigits = Math.Max(_mostDigits, cell.Length - 1);
        }

        double step = time - _time;
        _time = time;
        return step > _longestStep || step < _shortestStep ? Math.Max(missing, JudgeStep(step, line)) : missing;
    }

    private long JudgeStep(double step, long line)
    {
        // Times written with a fixed number of significant digits, as by %g, get coarser as they grow.
        double lastDigit = Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(_time))) + 1 - _mostDigits);
        if (_mostDigits >= 5 && lastDigit > 2 * _quantum && step >= 0 && step < _period + (0.99 * lastDigit))
        {
            return 0;
        }

        string place = Problem.Line(_table.Path, line);
        double from = Math.Round((_time - step) * _secondsPerUnit, 6);
        double to = Math.Round(_time * _secondsPerUnit, 6);
        if (step < _shortestStep)
        {
            throw step < 0
                ? Problem.In(
                    place,
                    $"time goes back from {from} s to {to} s. If two recordings were joined, split the file here; otherwise sort the rows."
                )
                : Problem.In(
                    place,
                    $"time stands still at {to} s, where it should advance by {1 / RateHz:G4} s. Remove the repeated row."
                );
        }

        long missing = (long)Math.Clamp(Math.Round(step / _period) - 1, 1, 1e15);
        return Options.AllowGaps
            ? missing
            : throw Options.Gap(
                place,
                $"there is a gap: time jumps from {from} s to {to} s, so {Problem.Samples(missing)} missing."
            );
    }

    private long AdvanceCounter(Row row, long line)
    {
        if (!_counterColumn!.TryRead(row[_counterColumn.Index], 0, out double count))
        {
            throw RowProblems.BadCell(_table, row, _counterColumn, line);
        }

        double before = _count;
        _count = count;
        long missing = _rows == 1 ? 0 : _counter!.MissingBetween(before, count);

        // The OpenBCI GUI starts many files with a row numbered 0 that is not part of the count.
        if (missing == 0 || (_rows == 2 && before == 0 && _table.RateHz is not null))
        {
            return 0;
        }

        string place = Problem.Line(_table.Path, line),
            name = Problem.Quote(_counterColumn.Name);

        // Where a Ganglion's count turns round depends on its firmware, so one packet short there proves nothing.
        if (_counter!.Repeats == 2 && count < before && missing == 2)
        {
            Options.Tell(
                place,
                $"the counter {name} turns from {before} to {count}, one early. Read on as if no packet was lost."
            );
            return 0;
        }

        return missing < 0
                ? throw Problem.In(
                    place,
                    $"the counter {name} goes from {before} to {count}. Remove a repeated row, or split the file here if the board restarted."
                )
            : Options.AllowGaps ? missing
            : throw Options.Gap(
                place,
                $"there is a gap: the counter {name} jumps from {before} to {count}, so {Problem.Samples(missing)} missing."
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RateFit? Fit(LineReader lines, Column column, bool mayStartAgain)
    {
        var row = new Row(_table.Punctuation);
        var clock = new TimeColumn(column);
        (List<double> times, List<double> positions) = t_fitted ??= ([], []);
        times.Clear();
        positions.Clear();
        int cells = Math.Max(column.Index, _counterColumn?.Index ?? 0) + 1,
            decimals = int.MinValue;
        int lastDecimals = int.MaxValue,
            rowsToJudge = 0;
        double position = 0,
            before = double.NaN,
            nextDecade = 10;
        while (times.Count < MostRowsFitted && lines.TryRead(out ArraySegment<byte> line) && !lines.IsUnfinished)
        {
            if (
                lines.Number <= _table.FirstRow
                || row.Split(line, cells)[column.Index].IsEmpty
                || TableShape.IsComment(line)
            )
            {
                continue;
            }

            if (!clock.TryRead(row[column.Index], out double time))
            {
                // With no time at all there is no rate to go on with. Later cells are reported when their row is read.
                position += column.Sample.Count > 0 ? 1 : throw RowProblems.BadCell(_table, row, column, lines.Number);
                continue;
            }

            if (mayStartAgain && times.Count > 1 && time < times[^1] && time <= times[1])
            {
                break;
            }

            if (_counter is not null && _counterColumn!.TryRead(row[_counterColumn.Index], 0, out double count))
            {
                position += times.Count > 1 ? Math.Max(_counter.MissingBetween(before, count), 0) : 0;
                before = count;
            }

            decimals = times.Count < 200 ? Math.Max(decimals, Cell.Decimals(row[column.Index])) : decimals;
            if (time >= nextDecade)
            {
                nextDecade = Math.Pow(10, Math.Floor(Math.Log10(time)) + 1);
                lastDecimals = int.MinValue;
                rowsToJudge = 50;
            }

            lastDecimals = rowsToJudge-- > 0 ? Math.Max(lastDecimals, Cell.Decimals(row[column.Index])) : lastDecimals;
            times.Add(time);
            positions.Add(position++);
        }

        // An unfinished last line may hold half a time, so it counts only when there is nothing else.
        _quantum = Math.Pow(10, -(double)decimals);
        return times.Count > 1
                ? new RateFit(
                    [.. times],
                    [.. positions],
                    _quantum,
                    rowsToJudge > 0 ? 0 : Math.Pow(10, -(double)lastDecimals)
                )
            : column.Sample is [double first, double second] ? new RateFit([first, second], [0, 1], _quantum, 0)
            : null;
    }

    private double GuessUnit(Column column, RateFit fit, double? rateHz)
    {
        (string Name, double Seconds)[] units =
        [
            ("seconds", 1),
            ("milliseconds", 1e-3),
            ("microseconds", 1e-6),
            ("nanoseconds", 1e-9),
            ("days", 86400),
        ];
        if (rateHz is { } known)
        {
            // Otherwise the column counts samples or ticks.
            double needed = 1 / (known * fit.Period);
            return units
                .Select(unit => unit.Seconds)
                .FirstOrDefault(seconds => Math.Abs(Math.Log(seconds / needed)) < (fit.IsJittery ? 1 : 0.02), needed);
        }

        if (TimeColumn.UnixUnit(column.Sample.FirstOrDefault()) is { } unix && fit.Period * unix < 0.5)
        {
            return unix;
        }

        // Biopotentials are sampled at 20 Hz to 20 kHz, a range in which only one unit can fall.
        (string name, double size) = fit.Period is >= 1e-6 and <= 0.05
            ? units[0]
            : units.FirstOrDefault(unit => fit.Period * unit.Seconds is > 5e-5 and <= 0.05, units[0]);
        if (size != 1)
        {
            Options.Tell(
                _table.Path,
                $"{Problem.Quote(column.Name)} has no unit; took it to be in {name}, which makes {fit.RoundestRateHz(size)} Hz. If not, give {Options.Spell("rate", "HZ")}."
            );
        }

        return size;
    }

    private double Reconcile(RateFit fit, double? stated)
    {
        double measured = fit.RoundestRateHz(_secondsPerUnit);
        string name = Problem.Quote(_timeColumn!.Name);
        if ((stated ?? Options.RateHz) is not { } known)
        {
            if (fit.IsJittery)
            {
                Options.Tell(
                    _table.Path,
                    $"the times in {name} are uneven; measured {measured} Hz from them. If you know the rate, give {Options.Spell("rate", "HZ")}."
                );
            }

            return measured;
        }

        if (fit.Fits(known, _secondsPerUnit) || Math.Abs((known / measured) - 1) <= (fit.IsJittery ? 0.05 : 1e-3))
        {
            return known;
        }

        if (!fit.IsJittery)
        {
            return stated is null
                ? Options.Agreed(measured, _table.Path)
                : throw Problem.In(
                    _table.Path,
                    $"the header says {known} Hz, and the times in {name} make {measured} Hz. Correct or remove the one that is wrong."
                );
        }

        Options.Tell(
            _table.Path,
            $"using {known} Hz, though the times in {name} make {measured} Hz. Samples may have been lost."
        );
        return known;
    }
}
