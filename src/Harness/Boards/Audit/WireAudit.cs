using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Host;

namespace EmgHil.Harness.Boards.Audit;

/// <summary>Finds each frame that the host decoded among those that the chips produced, and keeps count of what differs.</summary>
internal sealed class WireAudit(ConversionLog log, BoardClient client, Ads1298Bus bus)
{
    private const int HighestCode = (1 << 23) - 1;
    private const int MostFramesDiagnosed = 200;
    private const int NearFrames = 32;
    private const int LookBackFrames = 1024;

    private readonly int _channels = Math.Min(log.Channels, client.Format.Channels.Count);
    private readonly double _toleranceCodes = client.Abilities.CarriesExactCodes ? 0 : client.CodeStep;
    private readonly bool _comparesStatus = client.Abilities.HasStatus;
    private double[] _hostCodesPerChipCode = [];

    // The chip's number for a conversion, less the host's.
    private long _offset;
    private long _first = -1;
    private long _delivered;
    private long _wrongInARow;
    private int _segment;

    /// <summary>The newest conversion that has reached the host unharmed.</summary>
    public long Latest { get; private set; } = -1;

    public long Corrupt { get; private set; }

    public long Repeated { get; private set; }

    public long Reordered { get; private set; }

    /// <summary>By how many frames the host's count has slipped against the chip's.</summary>
    public long Miscounted { get; private set; }

    /// <summary>Conversions between the first and the latest that never reached the host.</summary>
    public long Lost => _first < 0 ? 0 : Math.Max(0, Latest - _first + 1 - (_delivered - Repeated - _wrongInARow));

    /// <summary>The mistakes behind the first corrupt frames: how often each was seen, and at which sample first.</summary>
    public Dictionary<string, (int Count, long FirstSample)> Mistakes { get; } = [];

    public void Inspect(SampleBlock block)
    {
        for (int frame = 0; frame < block.Count; frame++)
        {
            Inspect(block.Frames, frame, block.FirstSample + frame);
        }
    }

    private void Inspect(FrameBlock block, int frame, long sample)
    {
        if (_delivered == 0)
        {
            // Only now is a board that sets itself up known to have done so.
            _offset = log.Origin;
            _hostCodesPerChipCode =
            [
                .. log
                    .Order.Arrange(bus.MicrovoltsPerCode())
                    .Zip(block.Format.Channels, (chip, host) =>
                        _toleranceCodes == 0 ? 1 : chip / host.MicrovoltsPerCode
                    ),
            ];
        }

        long expected = sample + _offset;
        long number = Matches(block, frame, expected) ? expected : Search(block, frame, expected);
        _delivered++;
        if (number >= 0)
        {
            Accept(number, expected, restarted: block.Segment != _segment);
            _offset = number - sample;
            _segment = block.Segment;
            _wrongInARow = 0;
        }
        else
        {
            _wrongInARow++;
            if (Corrupt++ < MostFramesDiagnosed)
            {
                Diagnose(block, frame, sample);
            }
        }

        log.NeededFrom = sample + _offset - LookBackFrames;
    }

    private void Accept(long number, long expected, bool restarted)
    {
        if (_first < 0)
        {
            _first = number - _wrongInARow;
        }
        else if (!restarted)
        {
            Miscounted += Math.Abs(number - expected);
        }

        if (log.WasReceived(number))
        {
            Repeated++;
        }
        else if (number < Latest)
        {
            Reordered++;
        }

        log.MarkReceived(number);
        Latest = Math.Max(Latest, number);
    }

    // Outwards from where the frame should be. A stream of wrong frames is searched less far, to keep the cost linear,
    // and so is a frame of zeros, which would be taken for any blank conversion.
    private long Search(FrameBlock block, int frame, long expected)
    {
        long from = Math.Clamp(expected, log.Oldest, Math.Max(log.Oldest, log.Count - 1));
        bool searchesAll =
            (_wrongInARow < NearFrames || _wrongInARow % LookBackFrames == 0)
            && block.CodesOf(frame).ContainsAnyExcept(0);
        long reach = searchesAll ? log.Count - log.Oldest : NearFrames;
        for (long distance = 0; distance <= reach; distance++)
        {
            if (Matches(block, frame, from + distance))
            {
                return from + distance;
            }

            if (Matches(block, frame, from - distance))
            {
                return from - distance;
            }
        }

        return -1;
    }

    private bool Matches(FrameBlock block, int frame, long number) =>
        HasCodesOf(block, frame, number) && HasStatusOf(block, frame, number);

    private bool HasCodesOf(FrameBlock block, int frame, long number)
    {
        if (!log.Holds(number))
        {
            return false;
        }

        ReadOnlySpan<int> decoded = block.CodesOf(frame)[.._channels],
            produced = log.Codes(number)[..decoded.Length];
        if (_toleranceCodes == 0)
        {
            return decoded.SequenceEqual(produced);
        }

        for (int channel = 0; channel < decoded.Length; channel++)
        {
            if (Math.Abs((double)decoded[channel] - InHostCodes(produced[channel], channel)) > _toleranceCodes)
            {
                return false;
            }
        }

        return true;
    }

    private bool HasStatusOf(FrameBlock block, int frame, long number)
    {
        for (int chip = 0; _comparesStatus && chip < Math.Min(log.Chips, block.Format.Parts.Count); chip++)
        {
            if (block.StatusOf(frame, chip).Bits != log.Status(number)[chip])
            {
                return false;
            }
        }

        return true;
    }

    private int InHostCodes(int code, int channel) =>
        (int)Math.Clamp(Math.Round(code * _hostCodesPerChipCode[channel]), ~HighestCode, HighestCode);

    private void Diagnose(FrameBlock block, int frame, long sample)
    {
        int[] decoded = block.CodesOf(frame)[.._channels].ToArray();
        int[] FrameAt(long number) =>
            [
                log.Status(number)[0],
                .. log.Codes(number).ToArray().Select((code, c) => c < decoded.Length ? InHostCodes(code, c) : code),
            ];

        string mistake = FrameDiagnosis.Unexplained;
        foreach (
            long number in NearestFirst(sample + _offset).Concat(NearestFirst(log.Count - NearFrames)).Where(log.Holds)
        )
        {
            string? explanation = HasCodesOf(block, frame, number)
                ? $"wrong status word: the host got {block.StatusOf(frame).Bits:X6}h where the chip gave {log.Status(number)[0]:X6}h"
                : FrameDiagnosis.Explain(
                    decoded,
                    FrameAt(number),
                    FrameAt(log.Holds(number + 1) ? number + 1 : number)
                );
            if (explanation is not null)
            {
                mistake = explanation;
                _offset = number - sample;
                break;
            }
        }

        (int count, long firstSample) = Mistakes.GetValueOrDefault(mistake, (0, sample));
        Mistakes[mistake] = (count + 1, firstSample);
    }

    private static IEnumerable<long> NearestFirst(long centre) =>
        Enumerable.Range(1, 2 * NearFrames).Select(step => centre + (step / 2 * (step % 2 == 0 ? 1 : -1)));
}
