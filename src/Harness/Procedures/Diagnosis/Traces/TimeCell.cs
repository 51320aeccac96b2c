using System.Globalization;
using EmgHil.Recordings;

namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>Reads the times of an exported table, as a span from the first of them.</summary>
internal sealed class TimeCell(TraceText text)
{
    private decimal? _first;

    /// <summary>Seconds, or an ISO date and time with up to twelve decimals; null if it is neither.</summary>
    public static decimal? Parse(string cell)
    {
        cell = cell.Replace(',', '.');
        if (decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number))
        {
            return Math.Abs(number) < 1e18m ? number : null;
        }

        // DateTimeOffset keeps only seven decimals.
        int point = cell.IndexOf('.');
        int digits = point < 0 ? 0 : cell.Skip(point + 1).TakeWhile(char.IsAsciiDigit).Count();
        string whole = point < 0 ? cell : cell.Remove(point, digits + 1);
        if (
            !cell.Contains('T')
            || digits > 12
            || !DateTimeOffset.TryParse(
                whole,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out DateTimeOffset moment
            )
        )
        {
            return null;
        }

        return moment.ToUnixTimeSeconds()
            + (digits == 0 ? 0 : decimal.Parse(cell.AsSpan(point, digits + 1), CultureInfo.InvariantCulture));
    }

    /// <summary>In the cell's own unit.</summary>
    public double SinceFirst(string cell)
    {
        decimal time = Parse(cell)
            ?? throw text.Error(
                $"{Problem.Quote(cell)} is not a time. Export the capture again, with times in seconds."
            );
        _first ??= time;
        return (double)(time - _first.Value);
    }
}
