using EmgHil.Pipeline.Features;
using static EmgHil.UnitTests.Pipeline.SignalOracle;

namespace EmgHil.UnitTests.Pipeline;

internal sealed class FeatureOracleTests
{
    private static readonly Dictionary<string, string[]> Expected = Table("features.csv");
    private static readonly string[] Names = [.. Expected.Keys.Skip(3)];
    private static readonly string[] Counts = ["ZC", "WAMP", "SSC", "H1", "H2", "H3", "H4", "H5"];

    [Test]
    public void The_oracle_covers_every_feature() =>
        Assert.That(FeatureCatalog.All.Select(feature => feature.Name), Is.EquivalentTo(Names));

    [Test]
    public void Every_feature_agrees_with_numpy([Range(0, 19)] int row)
    {
        int start = int.Parse(Expected["start"][row]),
            length = int.Parse(Expected["length"][row]);
        int channel = Array.IndexOf(Channels, Expected["channel"][row]) + 1;
        Dictionary<string, double> actual = FeaturesOf(
            Unfiltered with
            {
                Features = Names,
            },
            [.. Channels.Select(name => Channel(name)[start..(start + length)])]
        );
        using (Assert.EnterMultipleScope())
        {
            foreach (string name in Names)
            {
                double expected = double.Parse(Expected[name][row]);
                Assert.That(
                    actual[$"c{channel}_{name}"],
                    Is.EqualTo(expected).Within(Counts.Contains(name) ? 0 : Math.Max(1e-9, 1e-8 * Math.Abs(expected))),
                    name
                );
            }
        }
    }

    [Test]
    public void A_feature_alone_has_the_value_that_it_has_among_all()
    {
        double[] x = Channel("burst")[700..1001];
        Dictionary<string, double> all = FeaturesOf(Unfiltered with { Features = Names }, x);
        Assert.That(
            Names.Select(name => FeaturesOf(Unfiltered with { Features = [name] }, x)[$"c1_{name}"]),
            Is.EqualTo(all.Values)
        );
    }
}
