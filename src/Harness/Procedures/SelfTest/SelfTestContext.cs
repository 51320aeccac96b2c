using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.HackEeg;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>The board under test, and what has been found so far.</summary>
internal sealed class SelfTestContext(BoardClient client, TimeProvider time, SelfTestOptions options)
{
    public const int SlowestRateHz = 250;
    public const string CannotSetUp = "the protocol cannot change the board's settings";

    private readonly List<Check> _checks = [];
    private double _bytesAFrame;

    public BoardClient Client => client;

    public string Identity { get; } = BoardSession.Identity(client);

    public TimeProvider Time => time;

    public SelfTestOptions Options => options;

    public Readings Readings { get; } = new();

    public BitTally Bits { get; } = new(client.Board.ChannelCount);

    public IEnumerable<int> Channels => Enumerable.Range(0, client.Board.ChannelCount);

    /// <summary>Those that showed no test signal. They say nothing about the supplies or the bus.</summary>
    public HashSet<int> DeadChannels { get; } = [];

    public IEnumerable<int> LiveChannels => Channels.Except(DeadChannels);

    /// <summary>Each channel's reading with its input shorted.</summary>
    public double[] OffsetMicrovolts { get; } = new double[client.Board.ChannelCount];

    /// <summary>The internal reference is never switched on against an external one.</summary>
    public bool HasExternalReference => client.Board.ExternalReferenceVolts > 0;

    public double ReferenceVolts => HasExternalReference ? client.Board.ExternalReferenceVolts : Model.ReferenceVolts;

    public ChipModel Model => client.Board.Model;

    /// <summary>Settings that any link carries.</summary>
    public AcquisitionSettings Gentle =>
        new()
        {
            SampleRateHz = SlowestRateHz,
            Gain = 6,
            TestSignal = TestSignal.Fast,
            Reference = HasExternalReference ? VoltageReference.External : VoltageReference.Internal2V4,
        };

    public List<Verdict> Verdicts => Readings.Judge(_checks);

    public static string NameOf(int channel) => $"ch{channel + 1}";

    public static string NamesOf(IEnumerable<int> channels) => string.Join(", ", channels.Select(NameOf));

    public void Judge(Check check, double value, string? cause)
    {
        _checks.Add(check);
        Readings.Set(check.Measurement, value, cause, check.Channel);
    }

    public void Skip(Check check, string reason)
    {
        _checks.Add(check);
        Readings.Skip(check.Measurement, reason, check.Channel);
    }

    public void Skip(string reason, params Measurement[] measurements) =>
        Array.ForEach(measurements, measurement => Skip(new Check(measurement, null, null), reason));

    /// <summary>Greets the board again, which ends any stream. A port that has vanished may come back with another board behind it.</summary>
    public void Reconnect()
    {
        client.Connect(BoardSession.BootTimeout);
        if (BoardSession.Identity(client) != Identity)
        {
            throw new BoardException(
                $"another board now answers ({BoardSession.Identity(client)}). Test one board at a time."
            );
        }
    }

    /// <summary>Sets the board up. Returns why its protocol cannot do that, or null.</summary>
    public string? TryConfigure(AcquisitionSettings settings)
    {
        try
        {
            client.Configure(settings);
            return null;
        }
        catch (ArgumentException refusal)
        {
            return refusal.Message.TrimEnd('.');
        }
    }

    public Capture Record(AcquisitionSettings settings, double seconds)
    {
        client.Configure(settings);
        return Record(seconds);
    }

    /// <summary>
    /// For each channel, a capture in which it is shorted. HackEEG refuses to stream with every input shorted, so there
    /// one channel reads the thermometer, and gets its turn in a second capture.
    /// </summary>
    public Capture[] RecordShorted(AcquisitionSettings settings, double seconds, Func<Capture>? recordFirst = null)
    {
        Configure(spare: Register.Ch1Set + 1);
        Capture[] captures =
        [
            .. Enumerable.Repeat(recordFirst?.Invoke() ?? Record(seconds), client.Board.ChannelCount),
        ];
        if (client is HackEegClient)
        {
            Configure(spare: Register.Ch1Set);
            captures[1] = Record(seconds);
        }

        return captures;

        void Configure(Register spare)
        {
            client.Configure(settings with { Input = ChannelInput.Shorted });
            if (client is HackEegClient)
            {
                client.WriteRegisters(0, spare, [(byte)ChannelInput.Temperature]);
            }
        }
    }

    /// <summary>Streams with the settings that the board has.</summary>
    public Capture Record(double seconds, Func<Capture, bool>? isEnough = null)
    {
        long bytesBefore = client.BytesReceived;
        var capture = new Capture(this, seconds, isEnough);
        _bytesAFrame =
            _bytesAFrame > 0
                ? _bytesAFrame
                : (double)(client.BytesReceived - bytesBefore) / capture.Statistics.ReceivedFrames;
        return capture;
    }

    /// <summary>Why the link cannot carry a rate; null if it can, or if that is not known.</summary>
    public string? Shortfall(int rateHz) => LinkBudget.Shortfall(client, rateHz, options.Baud, _bytesAFrame);
}
