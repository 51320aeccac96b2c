using System.Runtime.CompilerServices;
using EmgHil.Recordings.Text;

namespace EmgHil.Recordings.Tables;

internal enum Role
{
    Channel,
    Time,
    Counter,
    Text,
}

internal enum Notation
{
    DecimalPoint,
    DecimalComma,
    Clock,
    HexCode,

    /// <summary>A 24-bit code printed without its sign: -1 is 16777215.</summary>
    UnsignedCode,
}

/// <summary>A column of a table: what it is for, and how its cells are written.</summary>
internal sealed class Column(int index) : FileChannel(index)
{
    public const double CodeRange = 1 << 24;

    public Role Role { get; set; }

    public Notation Notation { get; set; }

    /// <summary>For a time, the size of its unit, if the file says.</summary>
    public double? SecondsPerUnit { get; set; }

    /// <summary>Takes the name, the unit and the role from a heading.</summary>
    public void Head(string heading, string unitBelow = "")
    {
        string unit = ReadHeading(heading, unitBelow);
        bool isVoltage = SignalUnits.Parse(unit) is not (null or SignalUnit.Counts);

        // "us" after a name such as EDA is microsiemens.
        bool hasTimeUnit =
            ChannelNames.SecondsPer(unit) is not null && (Name.Length == 0 || (Index == 0 && unitBelow.Length > 0));
        Role =
            isVoltage ? Role.Channel
            : hasTimeUnit || ChannelNames.IsTime(heading) ? Role.Time
            : ChannelNames.IsCounter(heading) ? Role.Counter
            : Role.Channel;
        if (Role == Role.Time)
        {
            SecondsPerUnit = ChannelNames.SecondsPer(unit)
                ?? ChannelNames.Words(heading).Select(ChannelNames.SecondsPer).LastOrDefault(size => size is not null);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<byte> cell, int exponent, out double value) =>
        Notation <= Notation.DecimalComma
            ? Cell.TryNumber(cell, Notation == Notation.DecimalPoint ? (byte)'.' : (byte)',', exponent, out value)
            : TryReadOther(cell, exponent, out value);

    private bool TryReadOther(ReadOnlySpan<byte> cell, int exponent, out double value)
    {
        if (Notation == Notation.Clock)
        {
            return Cell.TryClock(cell, out value);
        }

        bool valid =
            Notation == Notation.HexCode
                ? Cell.TryHexCode(cell, out value)
                : Cell.TryNumber(cell, (byte)'.', 0, out value);
        value = (value >= CodeRange / 2 ? value - CodeRange : value) * Math.Pow(10, exponent);
        return valid;
    }
}
