using System.Text.Json;
using System.Text.Json.Serialization;
using EmgHil.Pipeline.Classifiers;
using EmgHil.Pipeline.Training;

namespace EmgHil.Pipeline.Models;

/// <summary>The model file's format. Nothing is allocated for a size that the file merely states, and every index is checked before it is used.</summary>
internal static class ModelJson
{
    private const string FormatName = "emghil-model";
    private const string ChecksumKey = "checksum";
    private const int CurrentVersion = 1;
    private const int MostDepth = 16;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowOutOfOrderMetadataProperties = true,
    };

    public static string Write(PipelineModel model)
    {
        TrainedClassifier trained = model.Classifier;
        var stored = new Stored(
            FormatName,
            CurrentVersion,
            model.Signal,
            model.Pipeline,
            ColumnsOf(model.Signal, model.Pipeline),
            [.. model.Labels],
            model.Vote,
            trained.Settings,
            trained.Scaler,
            trained.Classes,
            trained.Classifier
        );
        stored.Validate();
        JsonProperty[] members = [.. MembersOf(JsonSerializer.SerializeToElement(stored, Options))];

        // A line for each part keeps the settings readable and the millions of numbers compact.
        return $"{{\n{string.Concat(members.Select(member => $"  \"{member.Name}\": {member.Value.GetRawText()},\n"))}  \"{ChecksumKey}\": \"{JsonChecksum.Of(members)}\"\n}}\n";
    }

    public static PipelineModel Read(string json)
    {
        using JsonDocument document = Parse(json);
        try
        {
            JsonElement root = document.RootElement;
            CheckKind(root);
            Require.That(
                !root.TryGetProperty(ChecksumKey, out JsonElement sum)
                    || sum.ValueEquals(JsonChecksum.Of(MembersOf(root))),
                "it does not match its checksum."
            );
            Stored stored = root.Deserialize<Stored>(Options)!;
            stored.Validate();
            var classifier = new TrainedClassifier(
                stored.Training,
                stored.Features.Length,
                stored.Scaler,
                stored.Classes,
                stored.Classifier
            );
            return new(stored.Signal, stored.Pipeline, classifier, stored.Labels, stored.Vote);
        }
        catch (Exception error)
            when (error is ArgumentException or JsonException or NotSupportedException or InvalidOperationException)
        {
            string cause = error switch
            {
                JsonException { Path: { } path } => $"at {path}, a part is missing, unknown or of the wrong kind.",
                ArgumentException => error.Message,
                _ => "a part is missing or of the wrong kind.",
            };
            throw new InvalidDataException(
                $"the model is damaged: {cause} Restore the file, or train it again.",
                error
            );
        }
    }

    private static JsonDocument Parse(string json)
    {
        try
        {
            return JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = MostDepth });
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw new InvalidDataException(
                $"this is not a whole model: it stops being a model's JSON on line {(error as JsonException)?.LineNumber + 1 ?? 1}. Check that it is the right file, and not cut short.",
                error
            );
        }
    }

    private static void CheckKind(JsonElement root)
    {
        if (
            root.ValueKind != JsonValueKind.Object
            || !root.TryGetProperty("format", out JsonElement format)
            || format.ToString() != FormatName
        )
        {
            throw new InvalidDataException(
                $"this is not a model: its 'format' is not \"{FormatName}\". Make one with emghil train."
            );
        }

        if (
            root.TryGetProperty("version", out JsonElement version)
            && version.TryGetInt32(out int number)
            && number > CurrentVersion
        )
        {
            throw new InvalidDataException(
                $"the model has format version {number}, and this release reads up to {CurrentVersion}. Update emghil, or train the model again."
            );
        }
    }

    private static IEnumerable<JsonProperty> MembersOf(JsonElement root) =>
        root.EnumerateObject().Where(member => !member.NameEquals(ChecksumKey));

    private static string[] ColumnsOf(SignalLayout signal, PipelineSettings settings)
    {
        Require.That(signal.RateHz is > 0 and <= 1e9, "its rate is out of range.");
        Require.That(
            signal.Channels.Count is > 0 and <= LabelledRows.MostColumns && !signal.Channels.Any(string.IsNullOrEmpty),
            "its channels are not a list of names."
        );
        settings.Validate();
        PipelineSettings causal = settings.IsCausal
            ? settings
            : settings with
            {
                ZeroPhase = false,
                Normalisation = Normalisation.None,
            };
        return
        [
            .. new FeaturePipeline(causal, signal.RateHz, signal.Channels, _ => { }).Columns.Select(column =>
                column.Name
            ),
        ];
    }

    private sealed record Stored(
        string Format,
        int Version,
        SignalLayout Signal,
        PipelineSettings Pipeline,
        string[] Features,
        string[] Labels,
        int Vote,
        ClassifierSettings Training,
        ColumnScaler Scaler,
        int[] Classes,
        Classifier Classifier,
        string? Checksum = null
    )
    {
        public void Validate()
        {
            Require.That(Version > 0, "its version is not valid.");
            Require.That(
                Features.Length <= LabelledRows.MostColumns && Features.SequenceEqual(ColumnsOf(Signal, Pipeline)),
                "its features are not those that its pipeline gives."
            );
            Require.That(
                Labels.Length is > 1 and <= LabelledRows.MostClasses && !Labels.Any(string.IsNullOrEmpty),
                "its labels are not a list of names."
            );
            Require.That(Vote is > 0 and <= MajorityVote.MostVoters, "its vote is out of range.");
            Require.Indices(Classes, Labels.Length, "classes");
            Require.That(Classes.Length <= Labels.Length, "it has more classes than labels.");
            Training.Validate();
            Scaler.Validate(Features.Length);
            Classifier.Validate(Scaler.Columns.Length, Classes.Length);
        }
    }
}
