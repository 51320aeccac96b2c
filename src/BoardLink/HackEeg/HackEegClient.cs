using System.Globalization;
using System.Text;
using System.Text.Json;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.HackEeg;

/// <summary>The three modes of the HackEEG firmware.</summary>
public enum HackEegMode
{
    /// <summary>Commands in words, and samples as lines of base64.</summary>
    Text,

    /// <summary>Commands and samples as lines of JSON.</summary>
    JsonLines,

    /// <summary>Commands as lines of JSON, and samples in MessagePack.</summary>
    MessagePack,
}

/// <summary>The host's end of the HackEEG protocol, for a board with an ADS1294, ADS1296, ADS1298 or ADS1299.</summary>
/// <param name="stream">The link to the board.</param>
/// <param name="mode">The mode to switch the board to, from whichever it is in.</param>
/// <param name="time">By default the system's.</param>
/// <param name="board">The board's clock, supply and external reference, if they are not the usual ones.</param>
public sealed class HackEegClient(
    Stream stream,
    HackEegMode mode = HackEegMode.MessagePack,
    TimeProvider? time = null,
    BoardInfo? board = null
) : BoardClient(stream, time), IRegisterPort
{
    private const int Ok = 200,
        LongestReply = 1024;

    /// <summary>The board's reset takes over a second.</summary>
    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromSeconds(3);

    private RecordDecoder? _decoder;
    private string? _line;

    /// <inheritdoc/>
    public override ProtocolAbilities Abilities { get; } =
        new("hackeeg")
        {
            CounterBits = 32,
            HasStatus = true,
            HasRegisters = true,
            SetsUpBoard = true,
        };

    private protected override IRegisterPort RegisterPort => this;

    void IRegisterPort.Read(int chip, Register first, Span<byte> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Reply reply = Ask("rreg", (int)first + i);
            bool parsed =
                mode == HackEegMode.Text
                    ? byte.TryParse(NextLine(), NumberStyles.HexNumber, CultureInfo.InvariantCulture, out values[i])
                    : reply.Data.ValueKind == JsonValueKind.Number && reply.Data.TryGetByte(out values[i]);
            if (!parsed)
            {
                throw new BoardException(
                    "the board's reply to rreg holds no register value. Check that it runs HackEEG firmware 0.3."
                );
            }
        }
    }

    void IRegisterPort.Write(int chip, Register first, ReadOnlySpan<byte> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Ask("wreg", (int)first + i, values[i]);
        }
    }

    private protected override BoardInfo Greet(TimeSpan timeout)
    {
        long bytesBefore = BytesReceived;
        JsonElement status = default;
        for (TimeSpan end = Link.Now + timeout; status.ValueKind != JsonValueKind.Object; )
        {
            if (Link.Now >= end)
            {
                throw NoAnswer(bytesBefore);
            }

            // The board may be in any mode, and answers the wrong form of a command with a harmless error.
            // It reads a whole burst in the mode that it began in, so the JSON must come later.
            _decoder = null;
            Link.Send("\njsonlines\n"u8);
            Link.Pause(Quiet);
            Link.Send(Encoding.ASCII.GetBytes(InJson("sdatac") + InJson("stop")));
            Link.WaitForQuiet(Quiet, ReplyTimeout);
            Link.DiscardUndecoded();
            status = Exchange(InJson("status"))?.Data ?? default;
        }

        Require("the change of mode", Exchange(InJson(mode.ToString().ToLowerInvariant())));
        if (mode == HackEegMode.Text)
        {
            Ask("base64");
        }

        // With no chip the board counts 0 channels; reading the ID will say so.
        int channels = Text("max_channels") switch
        {
            "4" => 4,
            "6" => 6,
            _ => 8,
        };
        string name = string.Concat(
            $"{Text("board_name")} {Text("driver_version")}".Where(character => !char.IsControl(character))
        );
        string part = Text("hardware_type");
        bool isAds1299 = part.StartsWith("ADS", StringComparison.Ordinal)
            ? part.StartsWith("ADS1299", StringComparison.Ordinal)
            : board is { IsAds1299: true };
        return (board ?? new BoardInfo()) with
        {
            Name = name.Trim(),
            ChipChannels = [channels],
            IsDaisyChain = false,
            IsAds1299 = isAds1299,
        };

        string Text(string key) => status.TryGetProperty(key, out JsonElement value) ? value.ToString() : "";
    }

    private protected override void ResetChips()
    {
        Ask("reset");
        Ask("sdatac");
    }

    private protected override void BeginStream()
    {
        string[] record = ["skip 4", "counter u32le", "status", $"channels {Board.ChannelCount}"];
        WireFormat samples = mode switch
        {
            HackEegMode.Text => new(WireEncoding.Base64, record),
            HackEegMode.JsonLines => new(WireEncoding.Base64, record)
            {
                Prefix = "{\"C\":200,\"D\":\"",
                Suffix = "\"}",
            },
            _ => new(WireEncoding.Binary, [$"sync 82 A1 43 CC C8 A1 44 C4 {8 + Board.FrameBytes:X2}", .. record]),
        };
        if (!IsListening)
        {
            Ask("start");
            Ask("rdatac");
        }

        _decoder = new RecordDecoder(samples, Frames!);
        Shape = _decoder.Shape;
    }

    private protected override void EndStream()
    {
        _decoder!.ExpectsChatter = true;
        Link.Send(Encoding.ASCII.GetBytes(InMode("sdatac") + InMode("stop")));
        AwaitSilence(ReplyTimeout);
        _decoder = null;
    }

    private protected override int Decode(ReadOnlySpan<byte> bytes, bool lineIsSilent)
    {
        if (_decoder is not null)
        {
            return _decoder.Decode(bytes);
        }

        int length = bytes.IndexOf((byte)'\n') + 1;
        if (length > 0 && Encoding.ASCII.GetString(bytes[..length]).Trim() is { Length: > 0 } line)
        {
            _line = line;
        }

        return length > 0 ? length : Math.Max(0, bytes.Length - LongestReply);
    }

    private static string InJson(string command, params int[] arguments) =>
        arguments.Length == 0
            ? $"{{\"COMMAND\":\"{command}\"}}\n"
            : $"{{\"COMMAND\":\"{command}\",\"PARAMETERS\":[{string.Join(',', arguments)}]}}\n";

    private string InMode(string command, params int[] arguments) =>
        mode == HackEegMode.Text
            ? $"{command}{string.Concat(arguments.Select(argument => $" {argument:X2}"))}\n"
            : InJson(command, arguments);

    private Reply Ask(string command, params int[] arguments) =>
        Require($"'{command}'", Exchange(InMode(command, arguments)));

    private static Reply Require(string what, Reply? reply) =>
        reply switch
        {
            null => throw new BoardException(
                $"the board did not answer {what} within {ReplyTimeout.TotalSeconds} s. Check the link."
            ),
            { Code: not Ok } => throw new BoardException($"the board refused {what}: {reply.Code} {reply.Text}"),
            _ => reply,
        };

    private Reply? Exchange(string command)
    {
        Link.Send(Encoding.ASCII.GetBytes(command));
        for (TimeSpan end = Link.Now + ReplyTimeout; Link.Now < end && NextLine() is { } line; )
        {
            if (Reply.Parse(line) is { } reply)
            {
                return reply;
            }
        }

        return null;
    }

    private string? NextLine()
    {
        _line = null;
        Link.WaitUntil(() => _line is not null, ReplyTimeout);
        return _line;
    }
}
