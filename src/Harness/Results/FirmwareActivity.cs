using System.Text.Json.Serialization;

namespace EmgHil.Harness.Results;

/// <summary>What firmware did, as far as the chip's side and its raw output show.</summary>
internal sealed record FirmwareActivity
{
    public required string Name { get; init; }

    /// <summary>What it ran on.</summary>
    public required string Platform { get; init; }

    public long Conversions { get; init; }

    /// <summary>The chip's rate at the end.</summary>
    public double RateHz { get; init; }

    /// <summary>Why the chip was not converting at the end, if it was not.</summary>
    public string? WhyNoData { get; init; }

    public long FramesRead { get; init; }

    public long BytesSent { get; init; }

    [JsonIgnore]
    public byte[] FirstBytes { get; init; } = [];

    /// <summary>The last of what it printed beside the wire.</summary>
    [JsonIgnore]
    public string Log { get; init; } = "";
}
