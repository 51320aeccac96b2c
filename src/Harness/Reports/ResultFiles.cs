using System.Text.Json;
using System.Text.Json.Serialization;
using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Recordings;

namespace EmgHil.Harness.Reports;

/// <summary>Stores a result in a folder, and opens a stored one.</summary>
internal static class ResultFiles
{
    public const string JsonName = "result.json";
    private const string JUnitName = "junit.xml";
    private const int MostBytes = 512 << 20;

    /// <summary>Removes an earlier result, so that a run which is refused or killed cannot leave a green one behind.</summary>
    public static void Remove(string folder)
    {
        foreach (string name in (string[])[JsonName, JUnitName, SuiteReport.FileName, ShardFigures.FileName])
        {
            string path = Path.Combine(folder, name);
            if (
                File.Exists(path) && (name == ShardFigures.FileName ? StartOf(path).Contains("\"runs\"") : IsOurs(path))
            )
            {
                File.Delete(path);
            }
        }
    }

    public static void Write(SuiteResult result, string folder, IFeedback feedback)
    {
        using (var json = OutputFile.Create(Path.Combine(folder, JsonName)))
        {
            JsonSerializer.Serialize(json.Stream, result, ResultJson.Default.SuiteResult);
            json.Stream.WriteByte((byte)'\n');
            json.Commit();
        }

        using var xml = OutputFile.Create(Path.Combine(folder, JUnitName));
        JUnitXml.Of(result).Save(xml.Text);
        xml.Commit();

        using var report = OutputFile.Create(Path.Combine(folder, SuiteReport.FileName));
        SuiteReport.Of(result).Save(report);
        if (result.Shard is not null)
        {
            ShardFigures.Write(result, folder);
        }

        JobSummary.Append(result, feedback);
    }

    /// <summary>Goes through the motions of writing, and stores nothing. An idle core can so have .NET compile that code ahead of its use.</summary>
    public static void Rehearse()
    {
        var result = new SuiteResult { Version = SuiteResult.CurrentVersion, Scenarios = [ScenarioResult.Blank("")] };
        JsonSerializer.Serialize(Stream.Null, result, ResultJson.Default.SuiteResult);
        JUnitXml.Of(result).Save(TextWriter.Null);
        SuiteReport.Of(result);
    }

    public static SuiteResult ReadWithFigures(string path, Action<string> warn) =>
        ShardFigures.AddTo(Read(path), Directory.Exists(path) ? path : Path.GetDirectoryName(path)!, warn);

    /// <param name="path">A result.json, or the folder that holds it.</param>
    public static SuiteResult Read(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, JsonName) : path;
        try
        {
            SuiteResult result = JsonSerializer.Deserialize(
                TextFile.Read(file, MostBytes),
                ResultJson.Default.SuiteResult
            ) ?? throw new JsonException();
            if (result.Version > SuiteResult.CurrentVersion)
            {
                throw new InputException(
                    $"{file}: this result is of version {result.Version}, and this emghil reads up to {SuiteResult.CurrentVersion}. Update emghil."
                );
            }

            // The serialiser refuses null everywhere but in lists.
            return result.Scenarios.Any(run =>
                run is null
                || run.Checks.Contains(null)
                || run.Rules.Contains(null)
                || run.Notes.Concat(run.BrokenRules).Concat(run.NotSeen).Contains(null)
            )
                ? throw new JsonException()
                : result with
                {
                    Scenarios = [.. result.Scenarios.Select(Upgrade)],
                };
        }
        catch (JsonException error)
        {
            throw new InputException(
                new Place(file, (error.LineNumber ?? 0) + 1),
                $"this is not a whole result of emghil. Name the {JsonName} that a run wrote."
            );
        }
    }

    // Another tool's file of the same name is not ours to delete.
    private static bool IsOurs(string path) =>
        StartOf(path) is var start && (start.Contains("emghil") || start.Contains("\"scenarios\""));

    private static string StartOf(string path)
    {
        using var reader = new StreamReader(path);
        char[] start = new char[1024];
        return new string(start, 0, reader.ReadBlock(start));
    }

    // emghil 0.1 stored a board's kind only as the start of its description.
    private static ScenarioResult Upgrade(ScenarioResult run) =>
        run with
        {
            BoardKind = run.BoardKind ?? run.Board?.Split("; on ")[0],
        };
}

[JsonSerializable(typeof(SuiteResult))]
[JsonSourceGenerationOptions(
    WriteIndented = true,
    NewLine = "\n",
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(CheckStatusConverter), typeof(GradeNames)]
)]
internal sealed partial class ResultJson : JsonSerializerContext;

internal sealed class CheckStatusConverter()
    : JsonStringEnumConverter<CheckStatus>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false);

internal sealed class GradeNames()
    : JsonStringEnumConverter<RuleGrade>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false);
