namespace EmgHil.BoardLink.Host;

/// <summary>What has happened on the link since <see cref="BoardClient.Start"/>.</summary>
public sealed class LinkStatistics
{
    /// <summary>Frames accepted, each once and in order.</summary>
    public long ReceivedFrames { get; internal set; }

    /// <summary>Frames that the counter shows to be missing, late and bad ones among them.</summary>
    public long LostFrames { get; internal set; }

    /// <summary>Frames dropped because they had come before.</summary>
    public long RepeatedFrames { get; internal set; }

    /// <summary>Frames dropped because later ones had overtaken them.</summary>
    public long LateFrames { get; internal set; }

    /// <summary>Frames dropped because a status word did not start with 1100: a fault between the chip and the board's processor.</summary>
    public long BadStatusFrames { get; internal set; }

    /// <summary>The latest of those status words.</summary>
    internal int LastBadStatus { get; set; }

    /// <summary>Packets or lines that failed their checks.</summary>
    public long DamagedPackets { get; internal set; }

    /// <summary>Bytes that were part of nothing intact.</summary>
    public long SkippedBytes { get; internal set; }

    /// <summary>How often the stream broke off and began again, because the board or a chip had reset.</summary>
    public int Restarts { get; internal set; }

    /// <summary>Why the stream last broke off, or why it cannot be resumed; null if it never did.</summary>
    public string? LastProblem { get; internal set; }
}
