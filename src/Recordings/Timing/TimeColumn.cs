using System.Runtime.CompilerServices;
using EmgHil.Recordings.Tables;

namespace EmgHil.Recordings.Timing;

/// <summary>Reads a column of times row after row, through midnight and through the overflow of an Arduino's micros().</summary>
internal sealed class TimeColumn(Column column)
{
    private const double MicrosRange = 4294967296;
    private double _previous = double.NaN;
    private double _offset;

    /// <summary>Seconds per unit if this is a Unix time from 2001 to 2065, in seconds or a thousandth, millionth or billionth of one.</summary>
    public static double? UnixUnit(double time) =>
        time switch
        {
            > 1e9 and < 3e9 => 1,
            > 1e12 and < 3e12 => 1e-3,
            > 1e15 and < 3e15 => 1e-6,
            > 1e18 and < 3e18 => 1e-9,
            _ => null,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> cell, out double time)
    {
        if (!column.TryRead(cell, 0, out time) || Math.Abs(time) > 1e20)
        {
            return false;
        }

        if (time < _previous)
        {
            _offset += Wrap(time);
        }

        _previous = time;
        time += _offset;
        return true;
    }

    // A clock goes round in an hour (m:s), half a day or a day.
    private double Wrap(double time) =>
        column.Notation == Notation.Clock
            ? Array.Find([3600.0, 43200, 86400], turn => time + turn - _previous is >= 0 and < 60)
        : _previous < MicrosRange && time + MicrosRange - _previous < 1e7 ? MicrosRange
        : 0;
}
