using EmgHil.BoardLink.Chip;

namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>All that is needed to turn a stream's bytes into a recording. It heads a wire log, so its names are part of that format.</summary>
/// <param name="Protocol">Its title.</param>
/// <param name="ChipChannels">How many channels each chip has.</param>
/// <param name="Format">The rate and scale. The channels that are active in it are recorded.</param>
/// <param name="Names">One for each of those.</param>
/// <param name="GainStage">The gain between the electrodes and the chip.</param>
/// <param name="Frames">How many to record; null for all.</param>
/// <param name="Start">The local time at which the stream was started.</param>
internal sealed record StreamHeader(
    string Protocol,
    IReadOnlyList<int> ChipChannels,
    AcquisitionFormat Format,
    IReadOnlyList<string> Names,
    double GainStage,
    long? Frames,
    DateTime Start
)
{
    public BoardInfo Board => new() { ChipChannels = ChipChannels };

    public bool IsPossible =>
        Board.IsPossible
        && GainStage is > 1e-3 and < 1e6
        && Frames is null or > 0
        && Format.SampleRateHz is >= 1 and <= 1e6
        && Format.Parts.Count == ChipChannels.Count
        && Names.Count > 0
        && !Names.Any(string.IsNullOrWhiteSpace)
        && Format.Channels.All(channel =>
            channel is { Chip: >= 0, IndexInChip: >= 0 and < 8, MicrovoltsPerCode: > 0 and < 100 }
            && channel.Chip < ChipChannels.Count
        )
        && Format.Channels.Count(channel => channel.IsActive) == Names.Count;
}
