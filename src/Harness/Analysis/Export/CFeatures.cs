using System.Numerics;
using System.Text.RegularExpressions;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Features;
using EmgHil.Pipeline.Models;

namespace EmgHil.Harness.Analysis.Export;

/// <summary>Writes <c>take_features</c>, with only the features that the classifier uses and the code that they need.</summary>
internal sealed class CFeatures
{
    private const double PeakReachHz = 20;

    private static readonly Dictionary<string, string> Formulas = new()
    {
        ["IEMG"] = "size_sum",
        ["MAV"] = "size_sum / N",
        ["MAV1"] = "weighted_sum(x, false) / N",
        ["MAV2"] = "weighted_sum(x, true) / N",
        ["SSI"] = "mean_square * N",
        ["VAR"] = "mean_square * N / (N - 1)",
        ["TM3"] = "fabsf(mean_power(x, 3))",
        ["TM4"] = "mean_power(x, 4)",
        ["TM5"] = "fabsf(mean_power(x, 5))",
        ["RMS"] = "sqrtf(mean_square)",
        ["LOG"] = "geometric_mean(x)",
        ["WL"] = "length",
        ["AAC"] = "length / N",
        ["DASDV"] = "sqrtf(sum_of_squared_changes(x) / (N - 1))",
        ["ZC"] = "zero_crossings(x, threshold)",
        ["MYOP"] = "large_samples(x, threshold) / N",
        ["WAMP"] = "large_changes(x, threshold)",
        ["SSC"] = "slope_sign_changes(x, threshold)",
        ["H1"] = "(float)counts[0]",
        ["H2"] = "(float)counts[1]",
        ["H3"] = "(float)counts[2]",
        ["H4"] = "(float)counts[3]",
        ["H5"] = "(float)counts[4]",
        ["MNF"] = "mean_hz",
        ["MDF"] = "median_hz(&s)",
        ["PKF"] = "(float)s.peak_bin * BIN_HZ",
        ["MNP"] = "s.moments[0] / (PADDED / 2 + 1)",
        ["TTP"] = "s.moments[0]",
        ["SM1"] = "s.moments[1]",
        ["SM2"] = "s.moments[2]",
        ["SM3"] = "s.moments[3]",
        ["FR"] = "ratio(power_in(&s, LOW_BAND_FIRST, LOW_BAND_END), power_in(&s, HIGH_BAND_FIRST, HIGH_BAND_END))",
        ["PSR"] = "ratio(power_in(&s, s.peak_bin - PEAK_REACH, s.peak_bin + PEAK_REACH + 1), s.moments[0])",
        ["VCF"] = "ratio(s.moments[2], s.moments[0]) - mean_hz * mean_hz",
    };

    // What several formulas share. Each may use those above it.
    private static readonly (string Name, string[] Statements)[] Shared =
    [
        ("size_sum", ["const float size_sum = sum_of_sizes(x);"]),
        ("mean_square", ["const float mean_square = mean_power(x, 2);"]),
        ("length", ["const float length = waveform_length(x);"]),
        ("counts", ["int counts[5] = {0};", "histogram(x, counts);"]),
        ("ar", ["float ar[AR_ORDER];", "autoregression(x, ar);"]),
        ("s", ["const spectrum s = spectrum_of(model, x);"]),
        ("mean_hz", ["const float mean_hz = ratio(s.moments[1], s.moments[0]);"]),
    ];

    private static readonly string[] Parts =
    [
        "ratio",
        "sum_of_sizes",
        "weighted_sum",
        "mean_power",
        "geometric_mean",
        "waveform_length",
        "sum_of_squared_changes",
        "zero_crossings",
        "large_samples",
        "large_changes",
        "slope_sign_changes",
        "histogram",
        "autoregression",
        "spectrum",
        "median_hz",
        "power_in",
    ];

    private readonly FeaturePipeline _pipeline;
    private readonly int _channels;

    public CFeatures(PipelineModel model, FeaturePipeline pipeline)
    {
        _pipeline = pipeline;
        _channels = model.Signal.Channels.Count;
        Names =
        [
            .. model.Classifier.SelectedColumns.Order().Select(column => pipeline.Columns[column].Feature).Distinct(),
        ];
    }

    /// <summary>The features of each channel, in the order of the exported row.</summary>
    public string[] Names { get; }

    public IEnumerable<string> Unsupported => Names.Where(name => FormulaOf(name) is null);

    public int Count => Names.Length * _channels;

    /// <summary>For each place in the exported row, the pipeline's column.</summary>
    public int[] Columns =>
        [
            .. from column in _pipeline.Columns.Index()
            where Names.Contains(column.Item.Feature)
            orderby PlaceOf(column.Index)
            select column.Index,
        ];

    /// <summary>Where one of the pipeline's columns is in the exported row.</summary>
    public int PlaceOf(int column) =>
        (_pipeline.Columns[column].Channel * Names.Length) + Array.IndexOf(Names, _pipeline.Columns[column].Feature);

    public void Write(CFile source, CState state)
    {
        List<string> statements = [.. Names.Select((name, at) => $"features[{at}] = {FormulaOf(name)}; /* {name} */")];
        bool Uses(string word) => statements.Any(statement => Regex.IsMatch(statement, $@"\b{word}\b"));
        foreach ((string name, string[] declarations) in Enumerable.Reverse(Shared))
        {
            statements.InsertRange(0, Uses(name) ? declarations : []);
        }

        source.Define("FEATURES_PER_CHANNEL", Names.Length);
        if (Uses("ar"))
        {
            source.Define("AR_ORDER", FeatureSelection.Of(_pipeline.Settings.Features).ArOrder);
        }

        if (Uses("spectrum"))
        {
            WriteSpectrumConstants(source, state, Uses);
        }

        source.Line();
        foreach (string part in Parts.Where(part => Uses(part) || (part == "ratio" && Uses("ar"))))
        {
            source.Part(part);
        }

        statements.InsertRange(0, Preparation(source, Uses("threshold")));
        source.Line("static void take_features(emg_model *model, int channel, float *features)");
        source.Line("{");
        statements.ForEach(statement => source.Line($"    {statement}"));
        source.Line("}");
        source.Line();
    }

    private static string? FormulaOf(string name)
    {
        if (name.StartsWith("AR", StringComparison.Ordinal) && int.TryParse(name[2..], out int lag))
        {
            return $"ar[{lag - 1}]";
        }

        return Formulas.GetValueOrDefault(FeatureCatalog.Aliases.FirstOrDefault(a => a.Name == name).Means ?? name);
    }

    private List<string> Preparation(CFile source, bool usesThreshold)
    {
        PipelineSettings settings = _pipeline.Settings;
        source.Part("unroll");
        List<string> statements = ["float *x = unroll(model, channel);"];
        string threshold = CFile.Float(settings.Threshold);
        if (settings.Normalisation != Normalisation.None)
        {
            statements.Add($"const float divisor = {Divisor(source, settings)};");
            statements.AddRange(["for (int i = 0; i < N; i++) {", "    x[i] /= divisor;", "}"]);
            threshold += " / divisor";
        }

        return usesThreshold ? [.. statements, $"const float threshold = {threshold};"] : statements;
    }

    private string Divisor(CFile source, PipelineSettings settings)
    {
        if (settings.Normalisation == Normalisation.Window)
        {
            source.Part("window_peak");
            return "window_peak(model)";
        }

        IReadOnlyList<double> amplitudes = settings.ReferenceAmplitudes;
        source.Floats(
            "references",
            Enumerable.Range(0, _channels).Select(channel => amplitudes[channel % amplitudes.Count]),
            "What each channel is divided by."
        );
        return "references[channel]";
    }

    private void WriteSpectrumConstants(CFile source, CState state, Func<string, bool> uses)
    {
        int padded = (int)BitOperations.RoundUpToPowerOf2((uint)_pipeline.WindowSamples);
        double binHz = _pipeline.RateHz / padded;
        int BinsBelow(double hz) => Enumerable.Range(0, (padded / 2) + 1).Count(bin => bin * binHz < hz);
        state.Floats("real", "for the Fourier transform", padded);
        state.Floats("imaginary", "for the Fourier transform", padded);
        source.Define("PADDED", padded, "the window with zeros after it");
        source.Define("BIN_HZ", CFile.Float(binHz));
        if (uses("LOW_BAND_FIRST"))
        {
            source.Define("LOW_BAND_FIRST", BinsBelow(_pipeline.Settings.RatioLowBand.LowHz));
            source.Define("LOW_BAND_END", BinsBelow(_pipeline.Settings.RatioLowBand.HighHz));
            source.Define("HIGH_BAND_FIRST", BinsBelow(_pipeline.Settings.RatioHighBand.LowHz));
            source.Define("HIGH_BAND_END", BinsBelow(Math.BitIncrement(_pipeline.Settings.RatioHighBand.HighHz)));
        }

        if (uses("PEAK_REACH"))
        {
            source.Define(
                "PEAK_REACH",
                BinsBelow(Math.BitIncrement(PeakReachHz)) - 1,
                $"the bins within {PeakReachHz} Hz"
            );
        }

        source.Line();
        source.Floats(
            "cosines",
            Enumerable.Range(0, padded / 2).Select(turn => double.CosPi(2.0 * turn / padded)),
            "cos(2 pi k / PADDED)"
        );
    }
}
