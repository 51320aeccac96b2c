namespace EmgHil.Recordings;

/// <summary>How a recording is written.</summary>
public sealed record WriteOptions
{
    /// <summary>The unit of the values written.</summary>
    public SignalUnit Unit { get; init; } = SignalUnit.Microvolts;

    /// <summary>Rounds values in text to this many decimals, which is quicker and smaller. By default they read back exactly.</summary>
    public int? Decimals { get; init; }

    /// <summary>
    /// For EDF and BDF, the value of the largest code (32767 or 8388607): one for all channels, or one each.
    /// By default each channel's range is fitted to its values. A <see cref="CrashSafe"/> EDF or BDF needs it.
    /// </summary>
    public IReadOnlyList<double>? FullScale { get; init; }

    /// <summary>
    /// Appends to the file itself as frames come, so that after a kill or a full disk it opens with all but at most
    /// the last second. By default the file appears whole, on <see cref="RecordingWriter.Complete"/>, or not at all.
    /// </summary>
    public bool CrashSafe { get; init; }

    /// <summary>Whether a file of the same name may be replaced.</summary>
    public bool Overwrite { get; init; } = true;

    /// <summary>Files that are being read, and so must not be replaced.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>When the recording began, in local time, for the formats that hold it.</summary>
    public DateTime? Start { get; init; }

    /// <summary>Is told of whatever the format cannot hold exactly.</summary>
    public Action<string>? Warn { get; init; }
}
