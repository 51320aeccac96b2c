using System.Text;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.BoardLink.Cyton;

/// <summary>The board's end of the OpenBCI Cyton protocol, for the first chip of a board. Hosts that assume an ADS1299 show true microvolts.</summary>
/// <param name="driver">The board's chips, not yet powered up.</param>
public sealed class CytonServer(Ads1298Driver driver) : BoardServer(driver)
{
    private const string Version = "v3.1.2";
    private const byte Header = 0xA0;
    private const int CodesAt = 2,
        AuxAt = 26;
    private static readonly TimeSpan CommandTime = TimeSpan.FromSeconds(1);

    private readonly CytonChip _chip = new(driver);
    private readonly byte[] _frame = new byte[driver.Board.FrameBytes],
        _packet = new byte[CytonWire.PacketBytes];
    private string _command = "";
    private TimeSpan _commandBegunAt;
    private long _earlierConversions;
    private CytonAux _aux = new();

    internal override TimeSpan NextTimer => _command.Length > 0 ? _commandBegunAt + CommandTime : TimeSpan.MaxValue;

    internal override void Boot()
    {
        _command = "";
        _aux = new CytonAux();
        Driver.PowerUp();
        ResetAndGreet();
    }

    internal override void Receive(ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            _commandBegunAt = _command.Length == 0 ? Now : _commandBegunAt;
            _command += (char)next;
            if (
                _command is ['x', .., 'X'] or ['z', .., 'Z']
                || _command.Length
                    == _command[0] switch
                    {
                        'x' => 9,
                        'z' => 5,
                        '~' or '/' or '`' => 2,
                        _ => 1,
                    }
            )
            {
                string command = _command;
                _command = "";
                Execute(command);
            }
        }
    }

    internal override void ServeConversion()
    {
        if (Driver.TryReadFrame(_frame, out long conversion))
        {
            _packet[0] = Header;
            _packet[1] = (byte)(_earlierConversions + conversion);
            _chip.Rescale(_frame, _packet.AsSpan(CodesAt));
            _aux.Write(_packet.AsSpan(AuxAt), Now);
            Send(_packet);
        }
    }

    internal override void ServeTimers()
    {
        if (Now >= NextTimer)
        {
            _command = "";
            ReplyIfIdle("Timeout processing multi byte message - please send all commands at once as of v2");
        }
    }

    private void Execute(string command)
    {
        switch (command[0])
        {
            case 'v':
                Driver.Stop();
                Driver.Reset();
                ResetAndGreet();
                break;
            case 'b' when !Driver.IsStreaming:
                _earlierConversions = 0;
                StartConversions();
                break;
            case 's':
                Driver.Stop();
                break;
            case 'd':
                _chip.DefaultChannels();
                Apply("updating channel settings to default");
                break;
            case 'D':
                Reply("060110");
                break;
            case 'V':
                Reply(Version);
                break;
            case '?' when !Driver.IsStreaming:
                Reply(RegisterDump());
                break;
            case '<' or '>':
                _aux.StampsTime = command == "<";
                ReplyIfIdle(_aux.StampsTime ? "Time stamp ON" : "Time stamp OFF");
                break;
            case '/':
                Reply(_aux.SetMode(command[1]));
                break;
            case '`':
                _aux.Marker = (byte)command[1];
                break;
            case 'C':
                Reply(Driver.IsStreaming ? "8" : "no daisy to attach!8");
                break;
            case '~':
                SetRate(command[1]);
                break;
            case 'x':
                SetChannel(command);
                break;
            case 'z':
                SetLeadOff(command);
                break;
            case '0':
                SetAllInputs(ChannelInput.Shorted);
                break;
            default:
                ExecuteListed(command[0]);
                break;
        }
    }

    private void ExecuteListed(char command)
    {
        int on = CytonWire.ChannelOnCommands.IndexOf(command, StringComparison.Ordinal),
            channel = command is >= '1' and <= '8' ? command - '1' : on;
        if (channel >= 0)
        {
            _chip.Channels[channel] = _chip.Channels[channel] with { IsOn = on >= 0 };
            Apply(reply: null);
        }

        foreach ((_, TestSignal signal, bool isDoubled) in CytonWire.TestSignals.Where(test => test.Command == command))
        {
            _chip.Test = (signal, isDoubled);
            SetAllInputs(ChannelInput.TestSignal);
        }
    }

    private void ResetAndGreet()
    {
        _chip.SampleRateHz = CytonWire.RateOfCode[^1];
        _chip.Test = default;
        _aux.StampsTime = false;
        _chip.DefaultChannels();
        Apply(reply: null);
        Reply(
            $"OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\nLIS3DH Device ID: 0x33\nFirmware: {Version}\n"
        );
    }

    private void SetRate(char code)
    {
        if (code == '~')
        {
            Reply($"Success: Sample rate is {_chip.SampleRateHz}Hz");
        }
        else if (code is >= '0' and <= '6')
        {
            _chip.SampleRateHz = CytonWire.RateOfCode[code - '0'];
            _chip.DefaultChannels();
            Apply($"Success: Sample rate is {_chip.SampleRateHz}Hz");
        }
        else
        {
            ReplyIfIdle("Failure: sample value out of bounds");
        }
    }

    private void SetChannel(string command)
    {
        if (
            command
            is not [
                'x',
                >= '1'
                and <= '8',
                '0'
                or '1',
                >= '0'
                and <= '6',
                >= '0'
                and <= '7',
                '0'
                or '1',
                '0'
                or '1',
                '0'
                or '1',
                'X',
            ]
        )
        {
            ReplyIfIdle(Failure(command, 9, "9th char not X"));
            return;
        }

        _chip.UsesSrb1 = command[7] == '1';
        ref CytonChannel channel = ref _chip.Channels[command[1] - '1'];
        channel = channel with
        {
            IsOn = command[2] == '0',
            Gain = CytonWire.GainOfCode[command[3] - '0'],
            Mux = command[4] - '0',
            FeedsBias = command[5] == '1',
            UsesSrb2 = command[6] == '1',
        };
        Apply($"Success: Channel set for {command[1]}");
    }

    private void SetLeadOff(string command)
    {
        if (command is not ['z', >= '1' and <= '8', '0' or '1', '0' or '1', 'Z'])
        {
            ReplyIfIdle(Failure(command, 5, "5th char not Z"));
            return;
        }

        ref CytonChannel channel = ref _chip.Channels[command[1] - '1'];
        channel = channel with { Excited = (Electrodes)((command[2] - '0') | ((command[3] - '0') << 1)) };
        Apply($"Success: Lead off set for {command[1]}");
    }

    private static string Failure(string command, int length, string wrongEnd) =>
        command.Length < length ? "Failure: too few chars"
        : command[^1] != char.ToUpperInvariant(command[0]) ? $"Failure: Err: {wrongEnd}"
        : "Failure: Err: value out of range";

    private void SetAllInputs(ChannelInput input)
    {
        foreach (ref CytonChannel channel in _chip.Channels.AsSpan())
        {
            channel = channel with { Mux = (int)input };
        }

        Apply("Success: Configured internal test signal.");
    }

    // Registers cannot be written in mid-stream, so the stream pauses, and its counter then goes on.
    private void Apply(string? reply)
    {
        bool wasStreaming = Driver.IsStreaming;
        Driver.Stop();
        _chip.Apply();
        if (wasStreaming)
        {
            _earlierConversions += Driver.Conversions;
            StartConversions();
        }
        else if (reply is not null)
        {
            Reply(reply);
        }
    }

    private string RegisterDump()
    {
        byte[] values = new byte[Driver.Board.Model.RegisterCount];
        Driver.ReadRegisters(0, Register.Id, values);
        return "\nBoard ADS Registers\n"
            + string.Concat(
                values.Select(
                    (value, address) =>
                        $"{Driver.Board.Model.NameOf(address)}, {address:X2}, {value:X2}, {string.Join(", ", $"{value:B8}".ToCharArray())}\n"
                )
            );
    }

    private void ReplyIfIdle(string text)
    {
        if (!Driver.IsStreaming)
        {
            Reply(text);
        }
    }

    private void Reply(string text) => Send(Encoding.ASCII.GetBytes(text + CytonWire.EndOfReply));
}
