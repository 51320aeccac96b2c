using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Recordings;

namespace EmgHil.Harness.Reports;

/// <summary>The figures of a shard's runs, stored beside its result.json so that the merged report can draw them.</summary>
/// <param name="Version">Of this format.</param>
/// <param name="Runs">The figures of each run.</param>
/// <param name="Digest">Of the figures and the result together, which tells a damaged file and one left by another run.</param>
internal sealed record ShardFigures(int Version, IReadOnlyList<IReadOnlyList<Part>> Runs, string Digest = "")
{
    public const string FileName = "figures.json";
    private const int CurrentVersion = 1,
        MostBytes = 256 << 20;

    public static void Write(SuiteResult shard, string folder)
    {
        var figures = new ShardFigures(CurrentVersion, [.. shard.Scenarios.Select(run => run.Figures)]);
        using var file = OutputFile.Create(Path.Combine(folder, FileName));
        JsonSerializer.Serialize(
            file.Stream,
            figures with
            {
                Digest = figures.DigestWith(shard),
            },
            FiguresJson.Default.ShardFigures
        );
        file.Commit();
    }

    /// <summary>The shard with its figures; or as it is, if the folder has none that belong to it.</summary>
    public static SuiteResult AddTo(SuiteResult shard, string folder, Action<string> warn)
    {
        string path = Path.Combine(folder, FileName);
        if (shard.Shard is null || !File.Exists(path))
        {
            return shard;
        }

        if (Read(path, shard) is { } stored)
        {
            return shard with
            {
                Scenarios = [.. shard.Scenarios.Select((run, index) => run with { Figures = stored.Runs[index] })],
            };
        }

        warn(
            $"{path}: this file is damaged, or of another run or version, so the report lacks this shard's plots. Run the shard again to get them."
        );
        return shard;
    }

    private static ShardFigures? Read(string path, SuiteResult shard)
    {
        try
        {
            ShardFigures? stored = JsonSerializer.Deserialize(
                TextFile.Read(path, MostBytes),
                FiguresJson.Default.ShardFigures
            );
            return stored is { Version: CurrentVersion } && stored.Digest == stored.DigestWith(shard) ? stored : null;
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or InvalidDataException)
        {
            return null;
        }
    }

    private string DigestWith(SuiteResult shard) =>
        Convert.ToHexStringLower(
            SHA256.HashData([
                .. JsonSerializer.SerializeToUtf8Bytes(shard, ResultJson.Default.SuiteResult),
                .. JsonSerializer.SerializeToUtf8Bytes(this with { Digest = "" }, FiguresJson.Default.ShardFigures),
            ])
        );
}

[JsonSerializable(typeof(ShardFigures))]
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
internal sealed partial class FiguresJson : JsonSerializerContext;
