using System.Text.Json;
using System.Text.Json.Serialization;

namespace EmgHil.Harness.Procedures.Recorder;

internal enum WireEntry : byte
{
    /// <summary>One read by the host; with no bytes, it timed out.</summary>
    Received = (byte)'<',
    Sent = (byte)'>',

    /// <summary>The host is about to start the stream. What came before is the board's setting up, which is not replayed.</summary>
    Start = (byte)'[',

    /// <summary>The host has stopped the stream, and the log is whole.</summary>
    End = (byte)']',
}

/// <summary>The format of <c>record --raw</c>: a line with the version, a line of JSON, then entries of kind, time and length, each followed by its bytes.</summary>
internal static class WireLog
{
    public const string Signature = "emghil wire log ";
    public const int Version = 1,
        EntryHeadBytes = 13,
        TimeAt = 1,
        LengthAt = 9,
        LongestEntryBytes = 1 << 16;

    public static JsonSerializerOptions Json { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            IgnoreReadOnlyProperties = true,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        };
}
