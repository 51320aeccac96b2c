using System.Text.Json;
using System.Text.Json.Serialization;
using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Reports;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Results;

/// <summary>Stores a result in a folder, and opens a stored one.</summary>
internal static class ResultFiles
{
    public const string DefaultFolder = "emghil-out";
    public const string JsonName = "result.json";
    private const int MostBytes = 512 << 20;

    /// <summary>Has a spare core load and compile the writers, which would otherwise happen when the runs are over and only one core has work.</summary>
    public static void Prepare() => Task.Run(() =>
    {
        ScenarioResult run = new() { Name = "", Seed = 0, Measurements = new Dictionary<string, double> { [""] = 0 }, Checks = [new("", CheckStatus.Passed, "") { Value = 0 }] };
        SuiteResult result = new() { Version = SuiteResult.CurrentVersion, Scenarios = [run] };
        JsonSerializer.Serialize(Stream.Null, result, ResultJson.Default.SuiteResult);
        JUnitXml.Of(result).Save(TextWriter.Null);
        SuiteReport.Of(result);
    });

    public static void Write(SuiteResult result, string folder, Terminal terminal)
    {
        using (var json = OutputFile.Create(Path.Combine(folder, JsonName)))
        {
            JsonSerializer.Serialize(json.Stream, result, ResultJson.Default.SuiteResult);
            json.Stream.WriteByte((byte)'\n');
            json.Commit();
        }

        using var xml = OutputFile.Create(Path.Combine(folder, "junit.xml"));
        JUnitXml.Of(result).Save(xml.Text);
        xml.Commit();

        using var report = OutputFile.Create(Path.Combine(folder, SuiteReport.FileName));
        SuiteReport.Of(result).Save(report);
        if (result.Shard is not null)
        {
            ShardFigures.Write(result, folder);
        }

        JobSummary.Append(result, terminal);
    }

    public static SuiteResult ReadWithFigures(string path, Action<string> warn) => ShardFigures.AddTo(Read(path), Directory.Exists(path) ? path : Path.GetDirectoryName(path)!, warn);

    /// <param name="path">A result.json, or the folder that holds it.</param>
    public static SuiteResult Read(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, JsonName) : path;
        try
        {
            SuiteResult result = JsonSerializer.Deserialize(TextFile.Read(file, MostBytes), ResultJson.Default.SuiteResult) ?? throw new JsonException();
            if (result.Version > SuiteResult.CurrentVersion)
            {
                throw new InputException($"{file}: this result is of version {result.Version}, and this emghil reads up to {SuiteResult.CurrentVersion}. Update emghil.");
            }

            // The serialiser refuses null everywhere but in lists.
            return result.Scenarios.Any(run => run is null || run.Checks.Contains(null) || run.Notes.Concat(run.BrokenRules).Contains(null)) ? throw new JsonException() : result;
        }
        catch (JsonException error)
        {
            throw new InputException(new Place(file, (error.LineNumber ?? 0) + 1), $"this is not a whole result of emghil. Name the {JsonName} that a run wrote.");
        }
    }
}

[JsonSerializable(typeof(SuiteResult))]
[JsonSourceGenerationOptions(
    WriteIndented = true,
    NewLine = "\n",
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(CheckStatusConverter)])]
internal sealed partial class ResultJson : JsonSerializerContext;

internal sealed class CheckStatusConverter() : JsonStringEnumConverter<CheckStatus>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false);
