using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Rules;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>Plays the host's side of a capture into the emulated chip, and gathers what the real chip answered.</summary>
internal sealed class TracePlayer
{
    /// <summary>Long enough before the capture for power-up, VCAP1 and the reference to be over.</summary>
    private const long LongBeforePs = -100 * Picoseconds.PerSecond;

    /// <summary>The least time that a frame's bit can take at a clock that is anywhere near legal.</summary>
    private const long ShortestBitPs = 30_000;

    private static readonly SpiFormat Gentle = new(1_000_000);

    private readonly Ads1298Bus _bus;
    private readonly ChipCore _chip;
    private readonly BusSurvey _survey;
    private readonly Lines _captured;
    private readonly double _samplePs;
    private readonly RuleSight _sight;
    private readonly byte[] _frame;
    private int _frameBytes;
    private int _sentBits,
        _receivedBits,
        _bitCount;
    private long _byteBeganPs;
    private long? _askedForStreamPs;
    private long _longestWaitPs;
    private bool _isGarbled;
    private bool _wantsConversion = true;

    public TracePlayer(Ads1298Bus bus, PinMap pins, BusSurvey survey, double samplePs, bool hasTrueEdges)
    {
        _bus = bus;
        _chip = bus.State.Chips[0];
        _survey = survey;
        _captured = pins.Captured;
        _samplePs = samplePs;
        HasTrueEdges = hasTrueEdges;
        _frame = new byte[_chip.Output.FrameBits / 8];
        Registers = new RegisterKnowledge(bus);
        Drdy = new DrdyFollower(bus, Registers, samplePs) { SeesEveryStop = pins.Has(Lines.Start) };
        _sight = new RuleSight(pins.Captured, hasTrueEdges, Registers);
        bus.State.Rules.CanJudge = _sight.CanJudge;
    }

    /// <summary>A byte each way, with the time at which it began.</summary>
    public event Action<long, byte, byte>? ByteExchanged;

    /// <summary>The bytes of a frame as far as they were read, with the conversion's number.</summary>
    public event Action<long, byte[]>? FrameAnswered;

    public RegisterKnowledge Registers { get; }

    public DrdyFollower Drdy { get; }

    public bool HasTrueEdges { get; }

    public long SelectedClocks { get; private set; }

    public long UnselectedClocks { get; private set; }

    public long UndersampledBursts { get; private set; }

    public long FramesRead { get; private set; }

    public long? FirstCommandPs { get; private set; }

    /// <summary>The longest time that the host left the chip in RDATAC mode by its own command.</summary>
    public long LongestWaitForDataPs => Math.Max(_longestWaitPs, _bus.NowPs - _askedForStreamPs ?? 0);

    /// <summary>How long /CS was low.</summary>
    public long SelectedPs { get; private set; }

    public bool SawReset { get; private set; }

    /// <summary>Whether the host read or wrote a register.</summary>
    public bool SetsChipUp { get; private set; }

    /// <summary>Whether any bit on DOUT was high, and whether any was low.</summary>
    public (bool High, bool Low) DoutLevels { get; private set; }

    /// <summary>Brings the emulated chip to the state in which the real one most likely was.</summary>
    public void Prepare(Edge first, long? poweredPs, Action<RegisterKnowledge> presetRegisters)
    {
        if (poweredPs is null)
        {
            AssumeRunning(first, presetRegisters);
        }
        else
        {
            _bus.AdvanceTo(poweredPs.Value);
            Array.ForEach(_bus.State.Chips, chip => chip.Power.PowerUp());
            ChipWasReset();
            SawReset = false;
        }

        _bus.State.RegisterAccessed = OnRegister;
        _bus.State.CommandRun = OnCommand;
        _chip.Reads.FrameRead += OnFrameRead;
        _bus.State.TimingSlackPs = (long)Math.Ceiling(_samplePs);
        SetControls(first with { Changed = Lines.Start | Lines.Reset | Lines.Pwdn });
    }

    public void Play(Burst burst)
    {
        SelectedPs += burst.IsSelected ? burst.Edges[^1].TimePs - burst.Edges[0].TimePs : 0;
        if (
            burst.Edges[^1].TimePs < _survey.FirstWholePs
            || (burst.Edges[0].TimePs < _survey.FirstWholePs && _survey.CsMoves)
        )
        {
            Skip(burst);
            return;
        }

        _sight.IsPlaying = true;
        if (HasTrueEdges && BurstTiming.IsUndersampled(burst, _samplePs, UndersampledBursts > 0))
        {
            UndersampledBursts++;
            PlayUndersampled(burst);
            return;
        }

        bool isJudged = false;
        foreach (Edge edge in burst.Edges)
        {
            if (edge.TimePs < _survey.FirstWholePs)
            {
                Skip(edge);
                continue;
            }

            Reach(edge);
            if (!isJudged && burst.IsSelected && edge.Moved(Lines.Sclk))
            {
                isJudged = true;
                Select(edge);
                JudgeFormat(burst);
            }

            Clock(edge);
            Deselect(edge);
        }
    }

    private void AssumeRunning(Edge first, Action<RegisterKnowledge> presetRegisters)
    {
        _bus.State.SkipTo(LongBeforePs);
        Array.ForEach(_bus.State.Chips, chip => chip.Power.PowerUp());
        _bus.AdvanceTo(LongBeforePs / 2);
        _bus.Exchange([Opcodes.Reset], [], Gentle);
        _bus.AdvanceTo(LongBeforePs / 3);
        if (!_survey.BeginsContinuous())
        {
            _bus.Exchange([Opcodes.Sdatac], [], Gentle);
        }

        presetRegisters(Registers);
        _bus.AdvanceTo(-Picoseconds.PerMillisecond);
        _bus.SetPin(ChipPin.Start, first.IsHigh(Lines.Start));
        if (!first.IsHigh(Lines.Start))
        {
            Array.ForEach(_bus.State.Chips, chip => chip.Timer.AssumeStarted());
        }

        // A frame may be waiting, whose /DRDY fell before the capture.
        Drdy.ConvertNow();
        Drdy.SeesEveryStop = false;
    }

    private void Skip(Burst burst)
    {
        foreach (Edge edge in burst.Edges)
        {
            Skip(edge);
        }
    }

    private void Skip(in Edge edge)
    {
        _sight.IsPlaying = false;
        Drdy.Approach(edge, isJudged: false);
        _bus.AdvanceTo(edge.TimePs);
        SetControls(edge);
        _sight.IsPlaying = edge.TimePs >= _survey.FirstWholePs;
    }

    // Within one sample, /CS falls before anything else and rises after all else.
    private void Reach(in Edge edge)
    {
        _sight.IsPlaying = true;
        Drdy.Approach(edge, isJudged: _captured.HasFlag(Lines.Drdy) && _sight.KnowsMode);
        _bus.AdvanceTo(edge.TimePs);
        SetControls(edge);
        if (edge.Fell(Lines.Cs))
        {
            _bus.SetPin(ChipPin.Sclk, edge.IsHigh(Lines.Sclk) != edge.Moved(Lines.Sclk));
            _bus.SetPin(ChipPin.Cs, false);
            _bitCount = 0;
            _isGarbled = false;
        }
    }

    private void Select(in Edge edge)
    {
        if (_bus.ReadPin(ChipPin.Cs))
        {
            _bus.SetPin(ChipPin.Sclk, !edge.IsHigh(Lines.Sclk));
            _bus.SetPin(ChipPin.Cs, false);
        }

        if (
            _wantsConversion
            && !_captured.HasFlag(Lines.Drdy)
            && (_chip.Timer.WhyNoData is null || !_captured.HasFlag(Lines.Start))
        )
        {
            Drdy.ConvertNow();
            _wantsConversion = false;
        }
    }

    private void Deselect(in Edge edge)
    {
        if (edge.Rose(Lines.Cs))
        {
            _bus.SetPin(ChipPin.Cs, true);
        }
    }

    private void SetControls(in Edge edge)
    {
        if (!edge.Moved(Lines.Start | Lines.Reset | Lines.Pwdn))
        {
            return;
        }

        bool wasHalted = !_bus.ReadPin(ChipPin.Reset) || !_bus.ReadPin(ChipPin.Pwdn);
        if (edge.IsHigh(Lines.Start) && !_bus.ReadPin(ChipPin.Start))
        {
            Drdy.Started();
        }

        _bus.SetPin(ChipPin.Pwdn, edge.IsHigh(Lines.Pwdn));
        _bus.SetPin(ChipPin.Reset, edge.IsHigh(Lines.Reset));
        _bus.SetPin(ChipPin.Start, edge.IsHigh(Lines.Start));
        if (wasHalted && edge.IsHigh(Lines.Reset) && edge.IsHigh(Lines.Pwdn))
        {
            ChipWasReset();
        }
    }

    private void Clock(in Edge edge)
    {
        bool isSelected = !_bus.ReadPin(ChipPin.Cs);
        if (edge.Fell(Lines.Sclk) && isSelected)
        {
            Sample(edge.IsHigh(Lines.Din) != edge.Moved(Lines.Din), edge.IsHigh(Lines.Dout));
        }

        UnselectedClocks += edge.Fell(Lines.Sclk) && !isSelected ? 1 : 0;
        _bus.SetPin(ChipPin.Sclk, edge.IsHigh(Lines.Sclk));
        _bus.SetPin(ChipPin.Din, edge.IsHigh(Lines.Din));
    }

    private void Sample(bool din, bool dout)
    {
        SelectedClocks++;
        DoutLevels = (DoutLevels.High || dout, DoutLevels.Low || !dout);
        _byteBeganPs = _bitCount == 0 ? _bus.NowPs : _byteBeganPs;
        _sentBits = (_sentBits << 1) | (din ? 1 : 0);
        _receivedBits = (_receivedBits << 1) | (dout ? 1 : 0);
        _bitCount = (_bitCount + 1) % 8;
        if (_bitCount > 0)
        {
            return;
        }

        ByteExchanged?.Invoke(_byteBeganPs, (byte)_sentBits, (byte)_receivedBits);
        long position = _chip.Output.Position / 8;
        if (_chip.Decoder.SendsFrame && position >= 1 && position <= _frame.Length)
        {
            _frame[position - 1] = (byte)_receivedBits;
            _frameBytes = (int)position;
        }
    }

    private void JudgeFormat(Burst burst)
    {
        _chip.Port.IsGarbled = false;
        bool idlesHigh = _bus.ReadPin(ChipPin.Sclk) && burst.Edges[0].Fell(Lines.Cs);
        bool isMode0 = HasTrueEdges && !idlesHigh && BurstTiming.IsMode0(burst);
        bool isMirrored = _survey.IsLsbFirst && burst.Sent.Any(value => value != 0);
        if (idlesHigh)
        {
            _chip
                .Break(RuleBook.SpiMode)
                ?.Say($"SCLK is high between transfers, as in SPI mode 2 or 3, so bits are taken on the wrong edge");
        }
        else if (isMode0)
        {
            _chip
                .Break(RuleBook.SpiMode)
                ?.Say($"DIN changes when SCLK falls, as in SPI mode 0, so bits are taken on the wrong edge");
        }
        else if (isMirrored)
        {
            _chip
                .Break(RuleBook.BitOrder)
                ?.Say(
                    $"the bytes on DIN are commands only when mirrored, so the host sends the least significant bit first"
                );
        }

        long limitPs = SerialLimits.At(_chip.Options.DigitalSupplyVolts).PeriodPs;
        if (BurstTiming.ShortestSevenPeriodsPs(burst) is { } sevenPs && sevenPs + _samplePs < 7 * limitPs)
        {
            _chip
                .Break(RuleBook.SclkTooFast)
                ?.Say($"SCLK runs at {7e6 / sevenPs:0.#} MHz, and may run at {1e6 / limitPs:0.#}");
        }

        _isGarbled = idlesHigh || isMode0 || isMirrored;
        Array.ForEach(_bus.State.Chips, chip => chip.Port.IsGarbled = _isGarbled);
        if (_isGarbled)
        {
            LoseTrack();
        }
    }

    // The bits are lost, but not when the burst began and ended, nor whether DIN was still.
    private void PlayUndersampled(Burst burst)
    {
        Edge[] active =
        [
            .. burst.Edges.Where(edge => edge.Moved(Lines.Sclk | Lines.Dout) && !edge.Moved(Lines.Cs | Lines.Drdy)),
        ];
        Edge[] clocked = [.. burst.Edges.Where(edge => edge.Moved(Lines.Sclk))];
        active = clocked.Length > 2 ? clocked : active;
        long fromPs = active.Length > 0 ? active[0].TimePs : burst.Edges[0].TimePs;
        long toPs = active.Length > 0 ? active[^1].TimePs : fromPs;
        int dinChanges = burst.Edges.Count(edge =>
            edge.Moved(Lines.Din) && edge.TimePs > fromPs + (4 * _samplePs) && edge.TimePs < toPs
        );
        int bits = _chip.Output.FrameBits;
        bool isRead =
            dinChanges == 0
            && burst.Edges[^1].TimePs - burst.Edges[0].TimePs >= bits * ShortestBitPs
            && toPs - fromPs > 2 * bits;
        bool filler = active.Length > 0 && active[active.Length / 2].IsHigh(Lines.Din);
        Queue<Edge> others = new(burst.Edges);
        void PlayOthersUpTo(long timePs)
        {
            while (others.TryPeek(out Edge next) && next.TimePs <= timePs)
            {
                Reach(others.Dequeue());
                Deselect(next);
            }
        }

        _sight.IsGuessingBits = true;
        PlayOthersUpTo(fromPs);
        Select(new Edge(fromPs, Lines.Sclk, Lines.Sclk));
        for (int half = 0; isRead && half < 2 * bits; half++)
        {
            long timePs = fromPs + ((toPs - fromPs) * half / (2 * bits));
            PlayOthersUpTo(timePs);
            Drdy.Approach(
                new Edge(
                    timePs,
                    Lines.None,
                    Lines.None,
                    others.TryPeek(out Edge next) ? next.NextDrdyPs : Picoseconds.Latest
                ),
                isJudged: false
            );
            _bus.AdvanceTo(timePs);
            _bus.SetPin(ChipPin.Sclk, half % 2 == 0);
            _bus.SetPin(ChipPin.Din, filler);
        }

        if (!isRead && burst.Edges.Any(edge => edge.IsHigh(Lines.Din)))
        {
            JudgeUnreadableCommand(clocked);
            LoseTrack();
        }

        PlayOthersUpTo(long.MaxValue);
        _sight.IsGuessingBits = false;
    }

    // A clock too fast to sample has a period under two samples. If it runs on for longer than a byte, bytes follow closely.
    private void JudgeUnreadableCommand(Edge[] clocked)
    {
        double longestBytePs = 16 * _samplePs;
        if (clocked.Length < 3 || clocked[^1].TimePs - clocked[0].TimePs < longestBytePs + (2 * _samplePs))
        {
            return;
        }

        long longestPausePs = clocked.Skip(1).Zip(clocked, (later, earlier) => later.TimePs - earlier.TimePs).Max();
        if (longestBytePs + longestPausePs + _samplePs < _chip.Clock.FourCyclesPs)
        {
            _chip
                .Break(RuleBook.DecodeTime)
                ?.Say(
                    $"the bytes of a command follow each other within {Picoseconds.Format((long)longestBytePs + longestPausePs)}, and decoding takes 4 tCLK = {Picoseconds.Format(_chip.Clock.FourCyclesPs)}"
                );
        }
    }

    private void LoseTrack()
    {
        Registers.Forget();
        _sight.KnowsMode = false;
    }

    private void ChipWasReset()
    {
        SawReset = true;
        Registers.ChipWasReset();
        _sight.KnowsMode = true;
        _sight.SawReferenceStart = true;
        _wantsConversion = true;
    }

    private void OnCommand(byte command)
    {
        FirstCommandPs ??= _bus.NowPs;
        _wantsConversion = true;
        if (command == Opcodes.Start)
        {
            Drdy.Started();
        }

        _longestWaitPs = LongestWaitForDataPs;
        _askedForStreamPs = command switch
        {
            Opcodes.Rdatac => _bus.NowPs,
            Opcodes.Sdatac or Opcodes.Stop or Opcodes.Reset => null,
            _ => _askedForStreamPs,
        };
        if (command == Opcodes.Reset && !_isGarbled)
        {
            ChipWasReset();
        }
    }

    private void OnRegister(int address, bool isWrite)
    {
        FirstCommandPs ??= _bus.NowPs;
        SetsChipUp = true;
        if (_isGarbled || !_sight.KnowsMode)
        {
            return;
        }

        if (isWrite)
        {
            Registers.Written(address);
        }
        else if (_captured.HasFlag(Lines.Dout))
        {
            Registers.Read(address, (byte)_receivedBits);
        }
    }

    private void OnFrameRead(long number, FrameFate fate)
    {
        FramesRead++;
        _wantsConversion = true;
        if (
            fate != FrameFate.Torn
            && !_sight.IsGuessingBits
            && _sight.KnowsMode
            && _captured.HasFlag(Lines.Dout)
            && _frameBytes >= 3
        )
        {
            FrameAnswered?.Invoke(number, _frame[..(_frameBytes - (_frameBytes % 3))]);
        }

        _frameBytes = 0;
    }
}
