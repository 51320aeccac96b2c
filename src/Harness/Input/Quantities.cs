namespace EmgHil.Harness.Input;

/// <summary>A number with a unit, which a key's limits can be applied to.</summary>
internal interface IQuantity
{
    Unit Unit { get; }

    double Value { get; }
}

internal readonly record struct Duration(double Seconds) : IScalar<Duration>, IQuantity
{
    Unit IQuantity.Unit => Unit.Seconds;

    double IQuantity.Value => Seconds;

    public long Picoseconds => (long)Math.Round(Seconds * 1e12);

    public static Duration Parse(string text, Place place) => new(Unit.Seconds.Parse(text, place));
}

internal readonly record struct Frequency(double Hz) : IScalar<Frequency>, IQuantity
{
    Unit IQuantity.Unit => Unit.Hertz;

    double IQuantity.Value => Hz;

    public static Frequency Parse(string text, Place place) => new(Unit.Hertz.Parse(text, place));
}

internal readonly record struct Voltage(double Microvolts) : IScalar<Voltage>, IQuantity
{
    Unit IQuantity.Unit => Unit.Microvolts;

    double IQuantity.Value => Microvolts;

    public double Volts => Microvolts / 1e6;

    public static Voltage Parse(string text, Place place) => new(Unit.Microvolts.Parse(text, place));
}

internal readonly record struct Impedance(double Ohms) : IScalar<Impedance>, IQuantity
{
    Unit IQuantity.Unit => Unit.Ohms;

    double IQuantity.Value => Ohms;

    public static Impedance Parse(string text, Place place) => new(Unit.Ohms.Parse(text, place));
}

/// <summary>A part of a whole, written as 30% or 0.3.</summary>
internal readonly record struct Share(double Fraction) : IScalar<Share>, IQuantity
{
    Unit IQuantity.Unit => Unit.Share;

    double IQuantity.Value => Fraction;

    /// <summary>The text, if it is a bare number above 1, which was probably meant as a percentage.</summary>
    public Word? Doubtful { get; private init; }

    public static Share Parse(string text, Place place)
    {
        double fraction = Unit.Share.Parse(text, place);
        bool isBare = text.TrimEnd() is [.., '.' or (>= '0' and <= '9')];
        return new(fraction) { Doubtful = isBare && Math.Abs(fraction) > 1 ? new Word(text.Trim(), place) : null };
    }
}
