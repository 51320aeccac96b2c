using System.Collections;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

/// <summary>Finds shares that are written as a bare number above 1. As a limit, 5 is 500 %, which nearly anything keeps.</summary>
internal static class BareShares
{
    public static IEnumerable<string> Warnings(ScenarioSection scenario) =>
        In(scenario).Select(share => $"{share.Place}: {Advice(share)}");

    /// <summary>From version 2 on, they are mistakes.</summary>
    public static void Refuse(ScenarioSection scenario)
    {
        if (scenario.Version >= 2 && In(scenario).FirstOrDefault() is { } share)
        {
            throw new InputException(share.Place, Advice(share));
        }
    }

    private static string Advice(Word share) =>
        $"a bare {share.Text} is a share of {Unit.Share.Format(Unit.Share.Parse(share.Text, share.Place))}. If you mean {share.Text} percent, write {share.Text}%.";

    private static IEnumerable<Word> In(ScenarioSection scenario)
    {
        IEnumerable<Share> limits =
            from entry in scenario.Expect
            where Expectations.Parse(entry.Key, entry.Value).Measurement.Unit == Unit.Share
            from limit in new[] { entry.Value.Exactly, entry.Value.Min, entry.Value.Max }.OfType<Word>()
            select Share.Parse(limit.Text, limit.Place);
        return limits.Concat(SharesIn(scenario)).Select(share => share.Doubtful).OfType<Word>();
    }

    private static IEnumerable<Share> SharesIn(object? value) =>
        value switch
        {
            Share share => [share],
            Section section => section.KeyPlaces.Keys.SelectMany(key =>
                SharesIn(section.GetType().GetProperty(key)?.GetValue(section))
            ),
            IDictionary map => map.Values.Cast<object>().SelectMany(SharesIn),
            Array list => list.Cast<object>().SelectMany(SharesIn),
            _ => [],
        };
}
