using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.Recordings;

namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>What the user asks to have recorded.</summary>
/// <param name="Settings">What is asked of the board.</param>
/// <param name="AssumedBoard">For protocols in which the board does not describe itself.</param>
/// <param name="Names">The channels, from the board's first; null for ch1, ch2...</param>
/// <param name="Channels">Those to record, by name or number; null for all.</param>
/// <param name="GainStage">The gain between the electrodes and the chip.</param>
/// <param name="Seconds">Null to record until stopped.</param>
internal sealed record RecordingRequest(
    AcquisitionSettings Settings,
    BoardInfo AssumedBoard,
    IReadOnlyList<string>? Names,
    IReadOnlyList<string>? Channels,
    double GainStage,
    double? Seconds
)
{
    /// <summary>Configures a board that is connected.</summary>
    public StreamHeader SetUp(BoardClient client, ProtocolSection protocol)
    {
        // A format of the user's own may carry fewer channels than the board has.
        int count = client.Abilities.SetsUpBoard
            ? client.Board.ChannelCount
            : Configure(client, Settings).Channels.Count;
        string[] names = [.. Names ?? Enumerable.Range(1, count).Select(number => $"ch{number}")];
        FileChannel[] all = [.. names.Select((name, index) => new FileChannel(index) { Name = name })];
        int[] chosen =
        [
            .. new ChannelChoice(all, "--channels", new ReadOptions { Channels = Channels })
                .Named.Select(channel => channel.Index)
                .Order(),
        ];
        if (chosen[^1] >= count)
        {
            throw new InputException(
                $"the board sends {count} channels, so there is none for {names[chosen[^1]]}. Choose fewer with --channels."
            );
        }

        AcquisitionFormat format = client.Abilities.SetsUpBoard
            ? Configure(client, Settings with { ActiveChannels = chosen })
            : client.Format;
        format = format with
        {
            Channels =
            [
                .. format.Channels.Select((channel, index) => channel with { IsActive = chosen.Contains(index) }),
            ],
        };
        long? frames = Seconds is { } seconds ? (long)Math.Max(1, Math.Round(seconds * format.SampleRateHz)) : null;
        return new StreamHeader(
            protocol.Title,
            client.Board.ChipChannels,
            format,
            [.. chosen.Select(index => names[index])],
            GainStage,
            frames,
            DateTime.Now
        );
    }

    private static AcquisitionFormat Configure(BoardClient client, AcquisitionSettings settings)
    {
        try
        {
            return client.Configure(settings);
        }
        catch (ArgumentException error)
        {
            throw new InputException(error.Message);
        }
    }
}
