using System.Numerics;
using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Analog;
using EmgHil.Ads1298Emulator.Serial;
using static EmgHil.Ads1298Emulator.Timing.Picoseconds;

namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>Follows the host's reads of frames, and names what is wrong with their timing or length. It changes nothing on the pins.</summary>
internal sealed class ReadWatcher(ChipCore chip)
{
    // Fewer zeros than a status word are idle bytes, not a read.
    private const int StatusBytes = 3,
        None = -1;
    private readonly StreamWatcher _stream = new(chip);
    private FrameQuality _latestQuality,
        _quality;
    private long _latest = None,
        _number = None,
        _bytes,
        _usualBytes,
        _idleBytes,
        _fragmentBytes,
        _tornAfterBytes = None,
        _lastClockPs,
        _longestPausePs;
    private int _extraBits,
        _framesWithAllOff;
    private bool _latched,
        _spoiled,
        _inUpdate,
        _setupJudged,
        _judgedWithElectrodeOff;
    private byte _strayCommand;

    public Action<long, FrameFate>? FrameRead { get; set; }

    /// <summary>In a daisy chain, how many bits reach the host before this chip's frame.</summary>
    public int BitsAhead
    {
        get;
        set => (field, WholeBytes) = (value, (value + chip.Output.FrameBits + 7) / 8);
    }

    public bool IsFollowingStream => _stream.IsFollowed;

    /// <summary>A read is under way, or a new frame waits for one.</summary>
    public bool IsReading => _bytes > 0 || _stream.IsUnread(_latest);

    public bool ExpectsMore => _bytes > 0 && _bytes < WholeBytes && _bytes != _usualBytes;

    /// <summary>How many zeros <see cref="TakeFiller"/> may be given at once.</summary>
    public int BytesToNextCheck
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            (int)(
                !chip.Decoder.SendsFrame ? (_idleBytes < FrameBytes ? FrameBytes - _idleBytes : int.MaxValue)
                : (_bytes == 0 && _strayCommand != 0) || _tornAfterBytes != None ? 1
                : _bytes < StatusBytes ? StatusBytes - _bytes
                : _bytes < FirstSampleByte ? FirstSampleByte - _bytes
                : _bytes < WholeBytes ? WholeBytes - _bytes
                : 1
            );
    }

    private int FrameBytes => chip.Output.FrameBits / 8;

    private int FirstSampleByte => (BitsAhead / 8) + StatusBytes + 1;

    private int WholeBytes { get; set; } = (chip.Output.FrameBits + 7) / 8;

    public void Reset()
    {
        EndRead();
        _latest = None;
        _usualBytes = 0;
    }

    public void SetupChanged() => _setupJudged = false;

    public void StreamInterrupted() => _stream.Interrupt();

    public void ModeSwitched() => _stream.ForgetPlace();

    public void DrdyCleared(bool byOtherTraffic) => _stream.DrdyCleared(byOtherTraffic);

    public void FrameArrived(in FrameQuality quality)
    {
        if (chip.Decoder.Continuous)
        {
            if (
                chip.Port is { Selected: true, IsInsideByte: true, ClockRests: true }
                && _bytes >= WholeBytes
                && !chip.Bus.IsChain
            )
            {
                chip.Break(RuleBook.PartialByte)
                    ?.Say(
                        $"a frame was read and SCLK then rested inside a byte, so a stray clock has come; with /CS kept low, every later command is misaligned"
                    );
            }

            bool unfinished = chip.Port.Selected && !_spoiled && _tornAfterBytes == None && _bytes < WholeBytes;
            if (unfinished && (chip.Port.IsInsideByte || (_bytes > 0 && SeemsToGoOn)))
            {
                _number = _bytes == 0 ? None : _number;
                _tornAfterBytes = _bytes;
            }
            else
            {
                EndRead();
            }
        }

        _stream.FrameReplaced(_latest);
        _latest = chip.Timer.FallCount - 1;
        _latestQuality = quality;
        _fragmentBytes = 0;
        _strayCommand = 0;
    }

    /// <summary>RDATA has taken the latest frame.</summary>
    public void Latch()
    {
        EndRead();
        _number = _latest;
        _quality = _latestQuality;
        _latched = true;
    }

    /// <summary>The bytes that follow belong to a register command that was ignored, so the host does not take them for a frame.</summary>
    public void NotAFrame() => _spoiled = true;

    public void TakeCommand(byte opcode, string name)
    {
        if (_tornAfterBytes != None)
        {
            EndRead();
        }

        // A read may stop after any word, so a command there is a filler only if the read goes on.
        bool insideFrame =
            opcode != Opcodes.Rdata && (_bytes > 0 || _latched) && _bytes < WholeBytes && _number == _latest;
        if (
            opcode == _strayCommand
            || (insideFrame && _bytes > StatusBytes && _bytes % 3 != 0 && _bytes != _usualBytes)
        )
        {
            ReportStray(opcode, name);
        }

        _strayCommand = insideFrame ? opcode : (byte)0;
        _idleBytes = 0;
    }

    /// <summary><paramref name="count"/> filler bytes have just ended, with <paramref name="pausePs"/> between them.</summary>
    public void TakeFiller(int count, long beganPs, long pausePs)
    {
        if (_strayCommand != 0)
        {
            ReportStray(_strayCommand, Opcodes.NameOf(_strayCommand)!);
            _strayCommand = 0;
        }

        if (!chip.Decoder.SendsFrame)
        {
            if ((_idleBytes += count) == FrameBytes)
            {
                chip.Break(RuleBook.ReadWithoutCommand)
                    ?.Say(
                        $"{FrameBytes} bytes were read in SDATAC mode with no RDATA since /CS fell, so they are all 00h"
                    );
            }

            return;
        }

        if (_tornAfterBytes != None)
        {
            ReportTear();
        }
        else if (_bytes >= WholeBytes && beganPs - _lastClockPs > chip.Timer.PeriodPs / 2)
        {
            // With /CS tied low, only a pause tells one read from the next.
            EndRead();
        }

        if (_bytes == 0 && !_latched)
        {
            _number = _latest;
            _quality = _latestQuality;
        }

        long longestBeforePs = _bytes == 0 ? 0 : Math.Max(_longestPausePs, beganPs - _lastClockPs);
        _longestPausePs = Math.Max(longestBeforePs, count > 1 ? pausePs : 0);
        _inUpdate |= chip.Decoder.Continuous && _bytes < WholeBytes && chip.NowPs > chip.Timer.NextUpdatePs;
        _bytes = _bytes + count;
        _lastClockPs = chip.NowPs;
        if (!_spoiled)
        {
            CheckProgress();
        }
    }

    /// <summary>/CS is rising after some clocks with DIN low. Tells whether they belong to a read, which may stop at any bit.</summary>
    public bool TakeBits(int count)
    {
        _extraBits = count;

        // A read may stop at any bit, but hardly past the frame's end, or one bit after a word.
        bool endsLate = _bytes >= WholeBytes || (count == 1 && _bytes % 3 == 0 && !chip.Bus.IsChain);
        if (!_spoiled && _bytes >= StatusBytes && endsLate && IsLastOfChain)
        {
            chip.Break(RuleBook.PartialByte)
                ?.Say(
                    $"a read had {(8 * _bytes) + count} clocks, {count} more than its {_bytes} bytes; a stray clock before the data moves the status word and every code {count} bit(s) to the left"
                );
        }

        if (!_spoiled && _bytes == WholeBytes - 1 && (8 * _bytes) + count >= BitsAhead + chip.Output.FrameBits)
        {
            _bytes++;
            CheckProgress();
        }

        return _bytes >= StatusBytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRead()
    {
        if (_bytes > 0 && !_spoiled)
        {
            JudgeEnd();
        }

        _bytes = 0;
        _extraBits = 0;
        _idleBytes = 0;
        _tornAfterBytes = None;
        _latched = false;
        _spoiled = false;
        _inUpdate = false;
    }

    public void Deselected()
    {
        EndRead();
        _strayCommand = 0;
    }

    // With /CS tied low, a host that reads only the first channels also leaves a frame unfinished; it stops at the same word every time.
    private bool SeemsToGoOn =>
        _bytes != _usualBytes
        && (_bytes < _usualBytes || _bytes % 3 != 0 || chip.NowPs - _lastClockPs <= _longestPausePs);

    // With /CS tied low, nothing else ends an RDATA. In a chain, only the last chip knows that the read was over.
    private bool LacksRdata => !chip.Decoder.Continuous && !_latched && _stream.IsUnread(_number) && IsLastOfChain;

    private bool IsLastOfChain => !chip.Bus.IsChain || chip == chip.Bus.Chips[^1];

    private void CheckProgress()
    {
        if (_bytes == StatusBytes && LacksRdata)
        {
            _spoiled = true;
            chip.Break(RuleBook.ReadWithoutCommand)
                ?.Say($"a new frame was clocked in SDATAC mode with no new RDATA, and each RDATA gives one frame");
        }
        else if (_bytes == StatusBytes)
        {
            chip.Power.RequireReset("a read of a frame");
            _stream.Read(_number);
        }
        else if (_bytes == FirstSampleByte && _number != None)
        {
            SampleChecks.CheckFrame(chip, _quality);

            // A frame or two with every channel off is a way to count the chips of a chain.
            _framesWithAllOff = chip.Registers.PoweredChannels == 0 ? Math.Min(_framesWithAllOff + 1, 4) : 0;
            if (_framesWithAllOff == 3)
            {
                SampleChecks.CheckElectrodesAreRead(chip);
            }

            if (!_setupJudged || _judgedWithElectrodeOff != _quality.AnyElectrodeOff)
            {
                _setupJudged = true;
                _judgedWithElectrodeOff = _quality.AnyElectrodeOff;
                SampleChecks.CheckSetup(chip, _quality.AnyElectrodeOff);
            }
        }
        else if (_bytes == WholeBytes && _number != None)
        {
            _stream.Finished();
            FrameRead?.Invoke(_number, FrameFate.Whole);
        }
    }

    private void JudgeEnd()
    {
        if (_bytes < StatusBytes)
        {
            if (_number != None && _bytes + _fragmentBytes >= 2 * StatusBytes)
            {
                chip.Break(RuleBook.CsMidFrame)
                    ?.Say($"/CS rises after every {_bytes} byte(s) of a frame, and each time the frame starts again");
            }

            _fragmentBytes += _bytes;
            return;
        }

        if (_inUpdate)
        {
            chip.Break(RuleBook.ReadInUpdate)
                ?.Say(
                    $"a frame was still being read in tUPDATE, the {Format(chip.Clock.FourCyclesPs)} before the next /DRDY"
                );
        }

        _usualBytes = _bytes;
        if (_bytes > WholeBytes && _number != None && IsLastOfChain && chip.Registers.PoweredChannels != 0)
        {
            CheckSurplus();
        }
        else if (_bytes < WholeBytes && _number != None)
        {
            CheckLength();
            if (8 * _bytes > BitsAhead)
            {
                FrameRead?.Invoke(_number, FrameFate.Partial);
            }
        }
    }

    // A read may stop early, so only the lengths that a known mistake gives are reported.
    private void CheckLength()
    {
        int powered = chip.Registers.PoweredChannels,
            count = BitOperations.PopCount((uint)powered),
            last = 32 - BitOperations.LeadingZeroCount((uint)powered);
        if (BitsAhead > 0)
        {
            if (
                chip.Family.ChainGapBits > 0
                && (8 * _bytes) + _extraBits == BitsAhead + chip.Output.FrameBits - chip.Index
            )
            {
                chip.Break(RuleBook.DaisyChain)
                    ?.Say(
                        $"the read ended after {_bytes} bytes, but this chip's frame comes {chip.Index} bit(s) late and needs {BitsAhead + chip.Output.FrameBits} clocks"
                    );
            }
        }
        else if (
            _bytes > StatusBytes
            && _bytes < StatusBytes + (3 * last)
            && (_bytes == 3 * count || _bytes == StatusBytes + (3 * count))
        )
        {
            string cause = _bytes == 3 * count ? "no status word" : "no slots for powered-down channels";
            chip.Break(RuleBook.FrameLength)
                ?.Say(
                    $"{_bytes} bytes were read, as if there were {cause}; channel {last} is on, and ends at byte {StatusBytes + (3 * last)}"
                );
        }
    }

    // A spare byte or two is usual with DMA, and in multiple readback the frame repeats on purpose.
    private void CheckSurplus()
    {
        if (_bytes - WholeBytes < 3)
        {
            if (BitsAhead > 0 && chip.Family.ChainGapBits == 0)
            {
                chip.Break(RuleBook.DaisyChain, RuleGrade.Advice)
                    ?.Say(
                        $"{_bytes} bytes were read of a chain of {WholeBytes}, as for ADS1298s; the {chip.Family.Name} puts no extra bit between frames"
                    );
            }
        }
        else if (!chip.Decoder.RepeatsFrame || _bytes % WholeBytes != 0)
        {
            string whose = chip.Bus.IsChain
                ? "the chain"
                : $"the {chip.Options.Part.Name()}, with its {chip.Options.ChannelCount} channels,";
            chip.Break(RuleBook.FrameLength)
                ?.Say(
                    $"{_bytes} bytes were read, but {whose} has a frame of {WholeBytes}; the other {_bytes - WholeBytes} hold no new samples"
                );
        }
    }

    private void ReportTear()
    {
        chip.Break(RuleBook.TornFrame)
            ?.Say(
                $"a new frame arrived after {_tornAfterBytes} of {WholeBytes} bytes, so the rest of the read is the start of the new one (frames come every {Format(chip.Timer.PeriodPs)})"
            );
        if (_number != None)
        {
            FrameRead?.Invoke(_number, FrameFate.Torn);
        }

        _tornAfterBytes = None;
        _spoiled = true;
        _stream.ForgetPlace();
    }

    private void ReportStray(byte opcode, string name) =>
        chip.Break(RuleBook.DinNotLow)
            ?.Say($"DIN carried {opcode:X2}h while a frame was read, and the chip takes it as {name}");
}
