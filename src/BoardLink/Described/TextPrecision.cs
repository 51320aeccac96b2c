using System.Globalization;

namespace EmgHil.BoardLink.Described;

/// <summary>How finely the numbers of a stream of text are written, going by the finest so far.</summary>
/// <param name="Decimals">The most places after the point, with the exponent allowed for.</param>
/// <param name="Digits">The most significant digits.</param>
internal readonly record struct TextPrecision(int Decimals, int Digits)
{
    /// <summary>A double holds no more.</summary>
    private const int MostDecimals = 30;

    /// <summary>That of one decimal number.</summary>
    public static TextPrecision Of(ReadOnlySpan<byte> number)
    {
        int exponent = 0;
        if (number.IndexOfAny("eE"u8) is >= 0 and int letter)
        {
            _ = int.TryParse(number[(letter + 1)..], CultureInfo.InvariantCulture, out exponent);
            number = number[..letter];
        }

        int point = number.IndexOf((byte)'.');
        int first = number.IndexOfAnyInRange((byte)'1', (byte)'9');
        long places = (point < 0 ? 0L : number.Length - point - 1) - exponent;
        int digits = first < 0 ? 0 : number.Length - first - (point > first ? 1 : 0);
        return new((int)Math.Clamp(places, 0, MostDecimals), digits);
    }

    public TextPrecision With(TextPrecision other) =>
        new(Math.Max(Decimals, other.Decimals), Math.Max(Digits, other.Digits));
}
