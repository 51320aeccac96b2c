using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards.Simulated;

namespace EmgHil.Harness.Boards.Audit;

/// <summary>Finds each frame that the host decoded among those that the chips produced, and keeps count of what differs.</summary>
internal sealed class WireAudit
{
    private const int NearFrames = 32;
    private const int LookBackFrames = 1024;
    private const int MostCandidates = 4096;

    /// <summary>A flat signal never tells candidates apart, so the likeliest is taken after so many comparisons.</summary>
    private const long MostComparisons = 1 << 24;

    private readonly BoardInside _inside;
    private readonly ConversionLog _log;
    private readonly FrameMatcher _matcher;
    private readonly ProtocolAbilities _protocol;

    // With few channels or coarse values, a frame after a jump can be one of several conversions. The frames after it tell which.
    private readonly List<long> _candidates = [];
    private Jump _jump;
    private long _undecidedFrames;
    private long _comparisons;

    // The chip's number for a conversion, less the host's.
    private long _offset;
    private long _latest = -1;
    private ConversionStamp _latestStamp;
    private long _distinctPs;
    private long _lost;
    private long _wrongInARow;
    private long _oddInARow;
    private int _segment;
    private bool _hasBegun;

    public WireAudit(BoardInside inside, BoardClient client)
    {
        _inside = inside;
        _log = inside.Conversions.KeptForAudit();
        _matcher = new FrameMatcher(_log, client);
        _protocol = client.Abilities;
        Mistakes = new MistakeTally(_log, _matcher);
    }

    /// <summary>Raised for frames that were due and never came, once the frame after them has.</summary>
    public event Action<Gap>? Missed;

    /// <summary>Raised when the host takes a frame that was converted with other settings than the one before it.</summary>
    public event Action<ConverterSettings, double>? SettingsSeen;

    /// <summary>The newest conversion that has reached the host unharmed.</summary>
    public long Latest => _candidates.Count == 0 ? _latest : _candidates[0] + _undecidedFrames - 1;

    /// <summary>When the newest was converted that is known for certain, in the scenario's time.</summary>
    public double LatestSeconds => _latest < 0 ? 0 : _inside.SecondsOf(_latestStamp.TimePs);

    /// <summary>Faults since then may have caused a loss that does not show yet, since the frames since then all look alike.</summary>
    public double DistinctSeconds => _inside.SecondsOf(_distinctPs);

    public long Corrupt { get; private set; }

    public long Repeated { get; private set; }

    public long Reordered { get; private set; }

    /// <summary>By how many frames the host's count has slipped against the chip's.</summary>
    public long Miscounted { get; private set; }

    /// <summary>How many more frames have gone by than the host has counted.</summary>
    public long Uncounted { get; private set; }

    /// <summary>Frames that the host knows to be missing since the latest that was right.</summary>
    public long MissingSinceLatest { get; private set; }

    /// <summary>Frames that were due up to the latest, and never reached the host.</summary>
    public long Lost => Math.Max(0, _lost - Reordered);

    public MistakeTally Mistakes { get; }

    /// <summary>The conversion that the last frame inspected is, if it is certain and the newest so far.</summary>
    public ConversionStamp? LastFrame =>
        _latest >= 0 && _oddInARow == 0 && _candidates.Count == 0 ? _latestStamp : null;

    public void Inspect(SampleBlock block)
    {
        _matcher.NoteDigits();
        if (!_hasBegun)
        {
            _offset = _log.Origin;
        }

        if (block.MissingBefore > 0 || block.Frames.Segment != _segment)
        {
            Settle();
            MissingSinceLatest += block.MissingBefore;
        }

        for (int frame = 0; frame < block.Count; frame++)
        {
            if (_candidates.Count == 0 || !Narrow(block.Frames, frame))
            {
                Inspect(block, frame);
            }
        }

        if (LastFrame is { } last && _matcher.StandsOut(_latest))
        {
            _distinctPs = last.TimePs;
        }

        _log.NeededFrom = (_candidates.Count > 0 ? _latest : block.EndSample + _offset) - LookBackFrames;
    }

    /// <summary>Whether a block that is no part of the scenario holds a right frame from this conversion on.</summary>
    public bool HasFrameFrom(FrameBlock block, long number)
    {
        for (long candidate = _log.Count - 1; candidate >= Math.Max(number, _log.Oldest); candidate--)
        {
            if (_matcher.Matches(block, block.Count - 1, candidate))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes the likeliest conversions for any frames that are still in doubt.</summary>
    public void Settle()
    {
        if (_candidates.Count == 0)
        {
            return;
        }

        long first = _candidates[0];
        _candidates.Clear();
        Accept(first, _jump);
        for (long next = 1; next < _undecidedFrames; next++)
        {
            Accept(first + next, new Jump(_jump.Sample + next, first + next, _jump.ArrivalSeconds));
        }
    }

    private void Inspect(SampleBlock block, int frame)
    {
        FrameBlock frames = block.Frames;
        long sample = block.FirstSample + frame;
        var jump = new Jump(sample, sample + _offset, block.ArrivalSeconds);

        // The host's count says little after a restart, or at the start of a stream that it did not start.
        bool isGuess = frames.Segment != _segment || (!_hasBegun && !_protocol.SetsUpBoard);
        _hasBegun = true;
        if (!isGuess && _matcher.Matches(frames, frame, jump.Expected))
        {
            Accept(jump.Expected, jump);
            return;
        }

        Search(frames, frame, jump.Expected, isGuess);
        if (_candidates.Count == 0)
        {
            Reject(frames, frame, sample);
            return;
        }

        _jump = jump with { IsRestart = frames.Segment != _segment };
        _segment = frames.Segment;
        _undecidedFrames = 1;
        _comparisons = 0;
        if (_candidates.Count == 1)
        {
            Settle();
        }
    }

    private void Reject(FrameBlock frames, int frame, long sample)
    {
        Corrupt++;
        _wrongInARow++;
        _oddInARow++;
        bool linkWasHarmed = _inside.Faults.Log.LinkHarmedSeconds >= LatestSeconds;
        if (Mistakes.Diagnose(frames, frame, sample, sample + _offset, _latest, linkWasHarmed) is { } number)
        {
            _offset = number - sample;
        }
    }

    private bool Narrow(FrameBlock frames, int frame)
    {
        int kept = 0;
        for (int i = 0; i < _candidates.Count; i++)
        {
            if (_matcher.Matches(frames, frame, _candidates[i] + _undecidedFrames))
            {
                _candidates[kept++] = _candidates[i];
            }
        }

        _comparisons += _candidates.Count;
        if (kept > 0)
        {
            _candidates.RemoveRange(kept, _candidates.Count - kept);
            _undecidedFrames++;
        }

        if (kept <= 1 || _comparisons > MostComparisons || _undecidedFrames > MostCandidates * NearFrames)
        {
            Settle();
        }

        return kept > 0;
    }

    // Outwards from where the frame should be, and among the conversions that have not come yet before those that have.
    // A stream of wrong frames is searched less far, to keep the cost linear, and so is a frame of zeros, which would be
    // taken for any blank conversion.
    private void Search(FrameBlock frames, int frame, long expected, bool isGuess)
    {
        long centre = Math.Clamp(expected, _log.Oldest, Math.Max(_log.Oldest, _log.Count - 1));
        bool searchesAll =
            (_oddInARow < NearFrames || _oddInARow % LookBackFrames == 0) && frames.CodesOf(frame).ContainsAnyExcept(0);
        long first = searchesAll ? _log.Oldest : centre - NearFrames;
        long last = searchesAll ? _log.Count - 1 : centre + NearFrames;
        Collect(frames, frame, centre, Math.Max(first, _latest + 1), last, MostCandidates);
        if (_candidates.Count == 0 && !isGuess && _matcher.TryRescale(frames, frame, expected))
        {
            _candidates.Add(expected);
        }

        if (_candidates.Count == 0)
        {
            Collect(frames, frame, centre, first, Math.Min(last, _latest), most: 1);
        }

        // A rounded constant in the firmware must not hide the very first frame.
        for (long number = last; _candidates.Count == 0 && _latest < 0 && number >= first; number--)
        {
            if (_matcher.TryRescale(frames, frame, number))
            {
                _candidates.Add(number);
            }
        }
    }

    private void Collect(FrameBlock frames, int frame, long centre, long first, long last, int most)
    {
        if (first > last)
        {
            return;
        }

        centre = Math.Clamp(centre, first, last);
        for (long step = 0; step <= Math.Max(centre - first, last - centre) && _candidates.Count < most; step++)
        {
            if (centre - step >= first && _matcher.Matches(frames, frame, centre - step))
            {
                _candidates.Add(centre - step);
            }

            if (
                step > 0
                && centre + step <= last
                && _candidates.Count < most
                && _matcher.Matches(frames, frame, centre + step)
            )
            {
                _candidates.Add(centre + step);
            }
        }
    }

    private void Accept(long number, in Jump jump)
    {
        if (_latest >= 0 && !jump.IsRestart)
        {
            Miscounted += Math.Abs(number - jump.Expected);
        }

        if (number > _latest)
        {
            Advance(number, jump);
        }
        else
        {
            Repeated += _log.WasReceived(number) ? 1 : 0;
            Reordered += _log.WasReceived(number) ? 0 : 1;
            _oddInARow++;
        }

        _log.MarkReceived(number);
        _offset = number - jump.Sample;
        _wrongInARow = 0;
    }

    private void Advance(long number, in Jump jump)
    {
        ref readonly ConversionStamp stamp = ref _log.Stamp(number);
        if (stamp.Due != _latestStamp.Due + 1 || MissingSinceLatest > 0 || _latest < 0)
        {
            CountGap(number, stamp, jump);
        }

        if (!ReferenceEquals(stamp.Settings, _latestStamp.Settings))
        {
            SettingsSeen?.Invoke(stamp.Settings, _inside.SecondsOf(stamp.TimePs));
        }

        _latest = number;
        _latestStamp = stamp;
        _oddInARow = 0;
    }

    private void CountGap(long number, in ConversionStamp stamp, in Jump jump)
    {
        long sinceOrigin = number > _log.Origin ? stamp.Due - _log.OriginDue : 0;
        long skipped = Math.Max(0, (_latest < 0 ? sinceOrigin : stamp.Due - _latestStamp.Due - 1) - _wrongInARow);
        if (!jump.IsRestart)
        {
            _lost += skipped;
            Uncounted += skipped - MissingSinceLatest;
        }

        // Damage that no checksum catches can put the host's count wrong, which is no fault of the board's.
        bool trustsCount = _protocol.ChecksumBits > 0 || _inside.Faults.Log.LinkHarmedSeconds < DistinctSeconds;
        long frames = jump.IsRestart ? MissingSinceLatest : Math.Max(skipped, trustsCount ? MissingSinceLatest : 0);
        MissingSinceLatest = 0;
        if (frames > 0)
        {
            Missed?.Invoke(
                new Gap(frames, LatestSeconds, _inside.SecondsOf(stamp.TimePs))
                {
                    SinceSeconds = DistinctSeconds,
                    KnownSeconds = jump.ArrivalSeconds,
                    IsRestart = jump.IsRestart,
                }
            );
        }
    }

    /// <summary>A frame as the host had it, before it was found among the conversions.</summary>
    private readonly record struct Jump(long Sample, long Expected, double ArrivalSeconds)
    {
        public bool IsRestart { get; init; }
    }
}
