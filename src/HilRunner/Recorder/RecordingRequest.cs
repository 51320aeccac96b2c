using EmgHil.BoardLink.Chip;

namespace EmgHil.HilRunner.Recorder;

/// <summary>All that decides a recording, apart from what the board sends. It heads a wire log, so its names are part of that format.</summary>
/// <param name="Protocol">Its title.</param>
/// <param name="Settings">What is asked of the board.</param>
/// <param name="AssumedBoard">For protocols in which the board does not describe itself.</param>
/// <param name="Names">The channels, from the board's first; null for ch1, ch2...</param>
/// <param name="Channels">Those to record, by name or number; null for all.</param>
/// <param name="GainStage">The gain between the electrodes and the chip.</param>
/// <param name="Seconds">Null to record until stopped.</param>
/// <param name="OpenedAt">The local time at which the port was opened.</param>
internal sealed record RecordingRequest(
    string Protocol, AcquisitionSettings Settings, BoardInfo AssumedBoard, IReadOnlyList<string>? Names, IReadOnlyList<string>? Channels, double GainStage, double? Seconds, DateTime OpenedAt);
