using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>A frame that the firmware read from the chip.</summary>
internal sealed record ReadFrame(long TimePs, int Status, int[] Codes);

/// <summary>How the firmware had set the chip up while it read frames.</summary>
/// <param name="RateHz">At the nominal clock.</param>
/// <param name="Config3">The register that chooses the reference.</param>
/// <param name="MicrovoltsPerCode">For each channel; 0 with no reference.</param>
/// <param name="ChannelSettings">The CHnSET registers.</param>
internal sealed record SeenRegisters(double RateHz, byte Config3, double[] MicrovoltsPerCode, byte[] ChannelSettings)
{
    private const int Config3Address = 3;
    private const int Ch1SetAddress = 5;

    public bool HasInternalReference => (Config3 & 0x80) != 0;

    /// <summary>Whether the register differs from its value after reset, on either family of chips.</summary>
    public bool Config3WasWritten => (Config3 & 0xFE) is not (0x40 or 0x60);

    public static SeenRegisters Of(Ads1298Chip chip)
    {
        int[] channels = [.. Enumerable.Range(0, chip.ChannelCount)];
        return new(
            chip.SampleRateHz,
            chip.PeekRegister(Config3Address),
            [.. channels.Select(channel => chip.VoltsPerCode(channel + 1) * 1e6)],
            [.. channels.Select(channel => chip.PeekRegister(Ch1SetAddress + channel))]
        );
    }

    public bool IsPowered(int channel) => (ChannelSettings[channel] & 0x80) == 0;

    public bool ReadsElectrodes(int channel) => IsPowered(channel) && (ChannelSettings[channel] & 7) == 0;
}

/// <summary>Watches firmware whose protocol is unknown, with a different sine on each input: what it reads, and what it sends.</summary>
internal sealed class FirmwareSurvey
{
    /// <summary>Large, so that every byte of a code changes, but inside the range at any gain.</summary>
    public const double LargeSineVolts = 0.08;

    /// <summary>Its codes fit in 16 bits.</summary>
    public const double SmallSineVolts = 0.0005;

    private const long SecondPs = 1_000_000_000_000;
    private const long StepPs = SecondPs / 200;
    private const int EnoughFrames = 2000;
    private const int FewestFrames = 30;

    // No two are in a simple ratio, to each other or to a sample rate.
    private static readonly double[] SinesHz = [7.31, 9.77, 12.43, 15.19, 18.67, 21.91, 25.37, 29.53];

    public SentBytes Sent { get; } = new();

    public List<ReadFrame> Frames { get; } = [];

    /// <summary>Null if no frame was read.</summary>
    public SeenRegisters? Setup { get; set; }

    public string? Failure { get; private set; }

    public string? WhyNoData { get; private set; }

    public PinHints PinHints { get; private set; } = PinHints.None;

    /// <summary>Whether the firmware clocked SPI while the chip was selected.</summary>
    public bool ReachedChip { get; private set; }

    /// <summary>Whether the program ended by itself, without an error.</summary>
    public bool HasExited { get; private set; }

    /// <summary>False if the firmware is known never to have looked for bytes from the host.</summary>
    public bool MayListen { get; private set; }

    public bool Reads => Frames.Count >= FewestFrames;

    public double SecondsOfReading => Reads ? (Frames[^1].TimePs - Frames[0].TimePs) / 1e12 : 0;

    /// <summary>The part of <see cref="Sent"/> that can hold frames begins here.</summary>
    public int StreamStart => Reads ? Sent.FirstAfter(Frames[0].TimePs) : Sent.Count;

    public bool Sends => Sent.Count - StreamStart >= FewestFrames * 2;

    /// <param name="scenario">Only its board and its chip are used.</param>
    /// <param name="options">How to open the board.</param>
    /// <param name="command">What to send once the firmware is ready.</param>
    /// <param name="sineVolts">The peak of the sines.</param>
    public static FirmwareSurvey Run(
        ScenarioSection scenario,
        RunOptions options,
        string? command = null,
        double sineVolts = LargeSineVolts
    )
    {
        using var session = BoardSession.Open(scenario, options);
        var survey = new FirmwareSurvey();
        survey.Watch(session.Inside!.Board, session.Inside.Bus, command, sineVolts, options.Cancellation);
        return survey;
    }

    /// <summary>The last frame that had been read by this time.</summary>
    public int FrameAt(long timePs) => Frames.FindLastIndex(frame => frame.TimePs <= timePs);

    private void Watch(
        ISimulatedBoard board,
        Ads1298Bus bus,
        string? command,
        double sineVolts,
        CancellationToken cancellation
    )
    {
        Listen(bus, sineVolts);
        long readyPs = 10 * SecondPs;
        long patiencePs = (command is null ? 6 : 2) * SecondPs;
        int framesBefore = 0;
        for (long timePs = StepPs; board is { Failure: null, ExitedAtPs: null }; timePs += StepPs)
        {
            cancellation.ThrowIfCancellationRequested();
            board.RunUntil(timePs, Sent);
            if (timePs < readyPs && board.IsReadyForInput)
            {
                readyPs = timePs;
            }

            if (timePs == readyPs && command is not null)
            {
                framesBefore = Frames.Count;
                board.Receive(Encoding.Latin1.GetBytes(command));
            }

            bool isCounting = (command is null || timePs >= readyPs) && Frames.Count - framesBefore >= FewestFrames;
            long endPs = isCounting ? Frames[framesBefore].TimePs + (7 * SecondPs) : readyPs + patiencePs;

            // A program that may end by itself is watched for longer than a starter scenario lasts.
            if (timePs >= endPs || (isCounting && !board.RunsLinux && Frames.Count - framesBefore >= EnoughFrames))
            {
                break;
            }
        }

        HasExited = board.ExitedAtPs is not null;
        MayListen = board.Waits is not { ForInputPs: null };
        Failure = board.Failure;
        PinHints = board.PinHints;
        WhyNoData = bus.Chip.WhyNoData;
    }

    private void Listen(Ads1298Bus bus, double sineVolts)
    {
        const int Kept = 16;
        Ads1298Chip chip = bus.Chip;
        for (int channel = 0; channel < chip.ChannelCount; channel++)
        {
            chip.SetSine(channel + 1, SinesHz[channel], sineVolts);
        }

        var recent = new ReadFrame?[Kept];
        long count = 0;
        bus.Transferred += _ => ReachedChip |= !bus.ReadPin(ChipPin.Cs);
        chip.Converted += conversion =>
            recent[count++ % Kept] = new ReadFrame(conversion.TimePs, conversion.Status, conversion.Codes.ToArray());
        chip.FrameRead += (number, _) =>
        {
            if (number >= 0 && recent[number % Kept] is { } frame)
            {
                Setup = Frames.Count % FewestFrames == 0 ? SeenRegisters.Of(chip) : Setup;
                Frames.Add(frame);
            }
        };
    }
}
