using EmgHil.Pipeline;

namespace EmgHil.UnitTests.Pipeline;

/// <summary>The signal in golden/oracle, the tables that NumPy, SciPy and PyWavelets computed from it, and ways to run a pipeline on it.</summary>
internal static class SignalOracle
{
    public const double RateHz = 2000;

    public static readonly string[] Channels = ["burst", "tones", "coarse", "flat"];

    public static readonly PipelineSettings Unfiltered = new() { Band = null };

    public static Dictionary<string, string[]> Table(string name)
    {
        string[][] rows =
        [
            .. File.ReadLines(Repository.PathOf($"golden/oracle/{name}")).Select(line => line.Split(',')),
        ];
        return rows[0]
            .Index()
            .ToDictionary(column => column.Item, column => rows[1..].Select(row => row[column.Index]).ToArray());
    }

    public static double[] Column(string table, string name) => [.. Table(table)[name].Select(double.Parse)];

    public static double[] Channel(string name) => Column("signal.csv", name + "_uV");

    public static double[] Interleave(params double[][] channels) =>
        [.. Enumerable.Range(0, channels[0].Length).SelectMany(i => channels.Select(c => c[i]))];

    /// <summary>The features of one window that holds all the samples, by column name.</summary>
    public static Dictionary<string, double> FeaturesOf(PipelineSettings settings, params double[][] channels)
    {
        double[] row = [];
        string[] names = [.. channels.Select((_, index) => $"c{index + 1}")];
        PipelineSettings whole = settings with { WindowSeconds = channels[0].Length / RateHz };
        FeaturePipeline pipeline = FeaturePipeline.RunWhole(whole, RateHz, names, Interleave(channels), window =>
            row = window.Row.ToArray()
        );
        return pipeline.Columns.Index().ToDictionary(column => column.Item.Name, column => row[column.Index]);
    }
}
