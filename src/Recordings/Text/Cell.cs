using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace EmgHil.Recordings.Text;

/// <summary>Reads what a table's cell holds.</summary>
internal static class Cell
{
    private const int LongestNumber = 400;

    // Every one of these is exact as a double.
    private static readonly double[] PowersOfTen =
    [
        1,
        1e1,
        1e2,
        1e3,
        1e4,
        1e5,
        1e6,
        1e7,
        1e8,
        1e9,
        1e10,
        1e11,
        1e12,
        1e13,
        1e14,
        1e15,
        1e16,
        1e17,
        1e18,
        1e19,
        1e20,
        1e21,
        1e22,
    ];

    /// <summary>A finite number times 10 to the <paramref name="shift"/>, correctly rounded, so that 0.0007 mV is 0.7 uV to the last bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryNumber(ReadOnlySpan<byte> text, byte decimalMark, int shift, out double value) =>
        (text.Length is > 0 and <= 4 && shift == 0 && TryShortWhole(text, out value))
        || TryAnyNumber(text, decimalMark, shift, out value);

    /// <summary>A converter's 24-bit two's-complement code, whether or not it was sign-extended.</summary>
    public static bool TryHexCode(ReadOnlySpan<byte> text, out double value)
    {
        bool valid = ulong.TryParse(
            text is [(byte)'0', (byte)'x' or (byte)'X', ..] ? text[2..] : text,
            NumberStyles.AllowHexSpecifier,
            null,
            out ulong bits
        );
        value = (int)(bits << 8) >> 8;
        return valid && (bits >> 24) is 0 or 0xFF or 0xFF_FFFF_FFFF;
    }

    /// <summary>Seconds from m:s, h:m:s or h:m:s:fraction. A date before it and a zone after it are passed over.</summary>
    public static bool TryClock(ReadOnlySpan<byte> text, out double seconds)
    {
        seconds = 0;
        int colon = text.IndexOf((byte)':');
        if (colon < 1 || !char.IsAsciiDigit((char)text[0]))
        {
            return false;
        }

        text = text[(text[..colon].LastIndexOfAnyExceptInRange((byte)'0', (byte)'9') + 1)..];
        text = text.IndexOfAny(" Z+-"u8) is >= 0 and int zone ? text[..zone] : text;
        int fields = 0;
        foreach (Range field in text.Split((byte)':'))
        {
            int shift = ++fields == 4 ? -text[field].Length : 0;
            if (
                fields > 4
                || !TryNumber(
                    text[field],
                    text[field].Contains((byte)',') ? (byte)',' : (byte)'.',
                    shift,
                    out double part
                )
            )
            {
                return false;
            }

            seconds = fields == 4 ? seconds + part : (seconds * 60) + part;
        }

        return fields > 1;
    }

    /// <summary>Whether this is a number, with either decimal mark, or a clock time.</summary>
    public static bool IsValue(ReadOnlySpan<byte> text) =>
        TryNumber(text, (byte)'.', 0, out _)
        || (text is not [.., (byte)','] && TryNumber(text, (byte)',', 0, out _))
        || TryClock(text, out _);

    /// <summary>Whether this is one of the ways in which programs write that a number is missing.</summary>
    public static bool IsMissingMark(ReadOnlySpan<byte> text) =>
        text.Length < 12
        && Encoding.Latin1.GetString(text).TrimStart('-', '+').ToUpperInvariant()
            is "NAN"
                or "NA"
                or "N/A"
                or "INF"
                or "INFINITY"
                or "NULL"
                or "NONE"
                or "OVF"
                or "#N/A"
                or "#NV"
                or ['#', .., '!' or '?'];

    /// <summary>How many digits follow the last decimal mark, less any exponent.</summary>
    public static int Decimals(ReadOnlySpan<byte> text)
    {
        int exponent = 0;
        if (text.LastIndexOfAny("eE"u8) is >= 0 and int e && TryExponent(text[e..], out exponent))
        {
            text = text[..e];
        }

        int mark =
            text.Count((byte)':') == 3 && !text.Contains((byte)'.')
                ? text.LastIndexOf((byte)':')
                : text.LastIndexOfAny(".,"u8);
        ReadOnlySpan<byte> fraction = mark < 0 ? [] : text[(mark + 1)..];
        return (fraction.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is >= 0 and int stop ? stop : fraction.Length)
            - exponent;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryAnyNumber(ReadOnlySpan<byte> text, byte decimalMark, int shift, out double value)
    {
        value = 0;
        if (text.IsEmpty)
        {
            return false;
        }

        bool negative = text[0] == '-';
        int start = negative || text[0] == '+' ? 1 : 0;
        if (text[0] == 0xE2 && text.StartsWith("\u2212"u8))
        {
            negative = true;
            start = 3;
        }

        int at = start,
            decimals = 0;
        ulong mantissa = 0;
        for (; at < text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            mantissa = (mantissa * 10) + (uint)(text[at] - '0');
        }

        int digits = at - start;
        if (at < text.Length && text[at] == decimalMark)
        {
            for (at++; at < text.Length && (uint)(text[at] - '0') <= 9; at++, decimals++)
            {
                mantissa = (mantissa * 10) + (uint)(text[at] - '0');
            }
        }

        int written = 0;
        if (digits + decimals == 0 || (at < text.Length && !TryExponent(text[at..], out written)))
        {
            return false;
        }

        int exponent = written + shift - decimals;
        if (digits + decimals <= 19 && mantissa <= 1UL << 53 && exponent is >= -22 and <= 22)
        {
            value = exponent < 0 ? (long)mantissa / PowersOfTen[-exponent] : (long)mantissa * PowersOfTen[exponent];
        }
        else if (!TryLongNumber(text[start..at], decimalMark, written + shift, out value))
        {
            return false;
        }

        value = negative ? -value : value;
        return true;
    }

    // Whole microvolts and counts vary at random in sign and length, so a loop over their digits would be mispredicted in most cells.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryShortWhole(ReadOnlySpan<byte> text, out double value)
    {
        int last = text.Length - 1,
            minus = text[0] == '-' ? 1 : 0,
            digits = text.Length - minus;
        uint bytes =
            ((uint)text[last] << 24) | ((uint)text[2 * last / 3] << 16) | ((uint)text[last / 3] << 8) | text[0];
        uint figures = (bytes ^ 0x30303030) & (uint)(0xFFFFFFFF_00000000 >> (8 * digits));
        uint pairs = ((figures * 10) + (figures >> 8)) & 0x00FF00FF;
        value = (double)(int)(((pairs & 0xFF) * 100) + (pairs >> 16)) * (1 - (2 * minus));
        return digits > 0 && ((figures | (figures + 0x06060606)) & 0xF0F0F0F0) == 0;
    }

    private static bool TryExponent(ReadOnlySpan<byte> text, out int exponent)
    {
        exponent = 0;
        return text[0] is (byte)'e' or (byte)'E'
            && text.Length <= 6
            && int.TryParse(text[1..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent);
    }

    private static bool TryLongNumber(ReadOnlySpan<byte> digits, byte decimalMark, int exponent, out double value)
    {
        value = 0;
        if (digits.Length > LongestNumber)
        {
            return false;
        }

        Span<byte> text = stackalloc byte[digits.Length + 12];
        digits.Replace(text, decimalMark, (byte)'.');
        text[digits.Length] = (byte)'e';
        exponent.TryFormat(text[(digits.Length + 1)..], out int length, default, CultureInfo.InvariantCulture);
        return double.TryParse(
                text[..(digits.Length + 1 + length)],
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out value
            ) && double.IsFinite(value);
    }
}
