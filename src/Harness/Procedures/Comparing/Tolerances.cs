using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.SelfTest;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.Comparing;

/// <summary>How far two values of a measurement may lie apart. A name also stands for all that start with it and a dot, and the longest match holds.</summary>
internal sealed class Tolerances
{
    private const double UsualShareOfValue = 0.05,
        UsualShareOfLimits = 0.1;

    private static readonly Dictionary<string, Unit> Units = Measured
        .All.Concat(Limits.Measurements)
        .DistinctBy(known => known.Name)
        .ToDictionary(known => known.Name, known => known.Unit);

    private readonly Dictionary<string, (double Size, bool IsRelative)> _byName = [];
    private readonly HashSet<string> _ignored = [];
    private readonly string[] _names;

    /// <param name="names">Every measurement and check of the two results.</param>
    public Tolerances(IEnumerable<string> names) =>
        _names = [.. names.SelectMany(Families).Where(name => name.Length > 0).Distinct()];

    public static Unit UnitOf(string name) => Units.GetValueOrDefault(name.Split('.')[0], Unit.Count);

    /// <summary>Takes 5%, rms=10% or offset=200uV.</summary>
    public void Allow(string text, Place place)
    {
        int equals = text.LastIndexOf('=');
        string name = equals < 0 ? "" : Spelling.Match(text[..equals], _names, "measurement", place);
        string amount = text[(equals + 1)..].Trim();
        bool isRelative = amount.EndsWith('%');
        double size = (isRelative || name == "" ? Unit.Share : UnitOf(name)).Parse(amount, place);
        _byName[name] =
            size < 0 || (name == "" && size > 0 && !isRelative)
                ? throw new InputException(
                    place,
                    $"'{text}' is no tolerance. Write it like 5% for all measurements, or like rms=10% or offset=200uV for one."
                )
                : (size, isRelative);
    }

    public void Ignore(string name, Place place) => _ignored.Add(Spelling.Match(name, _names, "measurement", place));

    public bool Ignores(string name) => Families(name).Any(_ignored.Contains);

    /// <param name="name">The measurement.</param>
    /// <param name="size">The larger of the two values, without its sign.</param>
    /// <param name="check">A check on it, if there is one. Its limits give a scale to a value that is near zero.</param>
    public double Allowance(string name, double size, Verdict? check) =>
        Families(name).FirstOrDefault(_byName.ContainsKey) is { } given
            ? _byName[given].Size * (_byName[given].IsRelative ? size : 1)
            : Math.Max(UsualShareOfValue * size, UsualShareOfLimits * (check?.Max - (check?.Min ?? 0) ?? 0));

    // a.b.c, a.b, a, and the empty name that stands for all.
    private static IEnumerable<string> Families(string name)
    {
        string[] parts = name.Split('.');
        return Enumerable.Range(0, parts.Length + 1).Select(dropped => string.Join('.', parts[..^dropped]));
    }
}
