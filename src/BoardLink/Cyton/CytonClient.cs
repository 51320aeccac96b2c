using System.Text;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.Cyton;

/// <summary>
/// The host's end of the OpenBCI Cyton protocol, with 8 channels. Its gains are 1, 2, 4, 6, 8, 12 and 24.
/// It has no way to choose the reference, the power mode or DC lead-off, so those settings are not sent.
/// </summary>
/// <param name="stream">The link to the board.</param>
/// <param name="time">By default the system's.</param>
public sealed class CytonClient(Stream stream, TimeProvider? time = null) : BoardClient(stream, time)
{
    private const int LongestReply = 4096;
    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromSeconds(2);
    private static readonly WireFormat Packets = new(
        WireEncoding.Binary,
        ["sync A0", "counter u8", "channels 8", "skip 6", "footer C?"]
    );

    private RecordDecoder? _decoder;
    private string? _reply;

    /// <inheritdoc/>
    public override ProtocolAbilities Abilities { get; } =
        new("cyton")
        {
            CounterBits = 8,
            SetsUpBoard = true,
            CarriesExactCodes = false,
        };

    /// <summary>What is known of the chip. The banner cannot tell, since every board of this protocol claims an ADS1299.</summary>
    internal bool IsAds1299 { get; init; }

    private protected override BoardInfo Greet(TimeSpan timeout)
    {
        long bytesBefore = BytesReceived;
        string? banner = null;
        for (TimeSpan end = Link.Now + timeout; banner is null && Link.Now < end; )
        {
            _decoder = null;
            Link.Send("s"u8);
            Link.WaitForQuiet(Quiet, ReplyTimeout);
            Link.DiscardUndecoded();

            // A command that an earlier host left half sent swallows ours, and the answer is the board's complaint about it.
            banner = TryAsk("v") is { } reply && !IsComplaint(reply) ? reply : null;
        }

        // A boot loader's text, or the last of a stream, may come before it.
        int begins = Math.Max(
            0,
            (banner ?? throw NoAnswer(bytesBefore)).LastIndexOf("OpenBCI", StringComparison.Ordinal)
        );
        string[] lines = banner[begins..]
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (lines.Any(line => line.Contains("Daisy", StringComparison.Ordinal)))
        {
            throw new BoardException(
                "the board has a Daisy module, and only the 8-channel Cyton stream is supported. Take the module off."
            );
        }

        return new BoardInfo
        {
            IsAds1299 = IsAds1299,
            Name = string.Concat(string.Join(", ", lines).Where(character => !char.IsControl(character))),
        };
    }

    private protected override AcquisitionFormat Apply(AcquisitionSettings settings)
    {
        AcquisitionSettings.RequireOneOf(settings.SampleRateHz, CytonWire.RateOfCode, "a Cyton rate");
        settings.RequireChannelsWithin(CytonWire.Channels);
        ChannelFormat[] channels =
        [
            .. Enumerable.Range(0, CytonWire.Channels).Select(channel => FormatOf(settings, channel)),
        ];
        Ask($"~{CytonWire.RateOfCode.IndexOf(settings.SampleRateHz)}");
        if (settings.Input == ChannelInput.TestSignal)
        {
            bool doubled = settings.DoubleTestSignal || settings.TestSignal == TestSignal.Dc;
            Ask(
                $"{CytonWire.TestSignals.First(test => test.Signal == settings.TestSignal && test.IsDoubled == doubled).Command}"
            );
        }

        bool srb1 = settings.ReferenceElectrode == ReferenceElectrode.Srb1;
        bool srb2 = settings.ReferenceElectrode == ReferenceElectrode.Srb2;
        foreach (ChannelFormat channel in channels)
        {
            int number = channel.IndexInChip + 1,
                excited = Digit(settings.LeadOff >= LeadOffDetection.Ac && channel.IsActive);
            Ask(
                $"x{number}{Digit(!channel.IsActive)}{CytonWire.GainOfCode.IndexOf(channel.Gain)}{(int)settings.Input}{Digit(settings.RightLegDrive)}{Digit(srb2)}{Digit(srb1)}X"
            );
            Ask($"z{number}{excited}{excited}Z");
        }

        return new AcquisitionFormat(settings.SampleRateHz, channels, [""]);

        static int Digit(bool on) => on ? 1 : 0;
    }

    private protected override void BeginStream()
    {
        _decoder = new RecordDecoder(Packets, Frames!, firstCounter: 0);
        Shape = _decoder.Shape;
        Link.Send("b"u8);
    }

    private protected override void EndStream()
    {
        Link.Send("s"u8);
        AwaitSilence(ReplyTimeout);
        _decoder = null;
    }

    private protected override int Decode(ReadOnlySpan<byte> bytes, bool lineIsSilent)
    {
        if (_decoder is not null)
        {
            return _decoder.Decode(bytes);
        }

        int end = bytes.IndexOf("$$$"u8);
        if (end < 0)
        {
            return Math.Max(0, bytes.Length - LongestReply);
        }

        _reply = Encoding.ASCII.GetString(bytes[..end]);
        return end + CytonWire.EndOfReply.Length;
    }

    private static bool IsComplaint(string reply) =>
        reply.StartsWith("Failure", StringComparison.Ordinal) || reply.StartsWith("Timeout", StringComparison.Ordinal);

    private static ChannelFormat FormatOf(AcquisitionSettings settings, int channel)
    {
        int gain = settings.GainOf(channel);
        AcquisitionSettings.RequireOneOf(gain, CytonWire.GainOfCode, "a Cyton gain");
        return new ChannelFormat(0, channel, settings.IsActive(channel), gain, CytonWire.MicrovoltsPerCode(gain));
    }

    private void Ask(string command)
    {
        string reply = TryAsk(command)
            ?? throw new BoardException(
                $"the board did not answer the Cyton command '{command}'. Check the link and the firmware's version."
            );
        if (IsComplaint(reply))
        {
            throw new BoardException(
                $"the board refused the Cyton command '{command}': {reply.ReplaceLineEndings(" ")}"
            );
        }
    }

    private string? TryAsk(string command)
    {
        _reply = null;
        Link.Send(Encoding.ASCII.GetBytes(command));

        // A board that was still booting when it was greeted sends a second banner, which answers nothing.
        return Link.WaitUntil(
            () => _reply is not null && (command == "v" || !_reply.Contains("OpenBCI", StringComparison.Ordinal)),
            ReplyTimeout
        )
            ? _reply
            : null;
    }
}
