using System.Text.Json;

namespace EmgHil.Benchmarks;

/// <summary>One measured row. The times are for one <paramref name="Per"/>.</summary>
internal sealed record Row(
    string Name,
    string Per,
    double Seconds,
    double BaselineSeconds,
    double TargetRatio,
    double Agreement,
    bool Agrees,
    long? AllocatedBytes
)
{
    public double Ratio => BaselineSeconds / Seconds;
}

/// <summary>A measured figure that has no baseline. Where <paramref name="Target"/> is null, it is only for information.</summary>
internal sealed record Figure(string Name, double Value, string Unit, double? Target, bool LessIsBetter, string From)
{
    public bool IsMissed => LessIsBetter ? Value > Target : Value < Target;
}

/// <summary>A whole run, as it is stored.</summary>
internal sealed record Results(int Version, string Machine, string Baseline, List<Row> Rows, List<Figure> Figures)
{
    public const int CurrentVersion = 2;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static Results Load(string path)
    {
        try
        {
            return
                JsonSerializer.Deserialize<Results>(Recordings.TextFile.Read(path), Json)
                    is { Version: CurrentVersion } stored
                ? stored
                : throw new InvalidDataException(
                    $"{path}: this is not a stored run of version {CurrentVersion}. Store one with --save."
                );
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"{path}:{error.LineNumber + 1}: this is not a stored run. Store one with --save.",
                error
            );
        }
    }

    public void Save(string path) =>
        Recordings.OutputFile.WriteAllText(path, JsonSerializer.Serialize(this, Json) + "\n");
}
