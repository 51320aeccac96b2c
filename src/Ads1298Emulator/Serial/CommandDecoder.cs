using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Rules;
using static EmgHil.Ads1298Emulator.Serial.Opcodes;
using static EmgHil.Ads1298Emulator.Timing.Picoseconds;

namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>Runs the commands (datasheet 9.5.2), and chooses what DOUT sends. Every byte is decoded, during frame reads too.</summary>
internal sealed class CommandDecoder(ChipCore chip)
{
    private const int CountByteNext = -1;
    private readonly RegisterAccess _access = new(chip);
    private byte _lastCommand;
    private long _lastEndedPs = LongAgo;
    private bool _sendsLatchedFrame,
        _followsAccess,
        _clockChecked;

    // What remains of an RREG or WREG that was ignored. Those bytes act as commands, but are one mistake, not several.
    private int _orphans;

    /// <summary>RDATAC mode.</summary>
    public bool Continuous { get; private set; }

    public bool IsWriting => _access.IsWriting;

    public bool SendsFrame => Continuous || _sendsLatchedFrame;

    public bool RepeatsFrame => chip.Registers.IsSet(RegisterMap.Config1, Fields.MultipleReadback);

    public void Restart()
    {
        Continuous = true;
        _sendsLatchedFrame = false;
        _access.Abandon();
    }

    public void Abandon()
    {
        _sendsLatchedFrame = false;
        _followsAccess = false;
        _orphans = 0;
        _access.Abandon();
        chip.Output.Load();
    }

    public void FrameArrived()
    {
        if (Continuous)
        {
            chip.Output.Load();
        }
    }

    public bool NextBit(int bitOfByte, bool daisyIn) =>
        _access.IsActive ? _access.Bit(bitOfByte) : SendsFrame && chip.Output.ShiftBit(daisyIn, RepeatsFrame);

    public void Take(in ReceivedByte received)
    {
        byte command = _lastCommand;
        long spacingPs = received.EndedPs - _lastEndedPs;
        bool followsAccess = _followsAccess,
            orphan = _orphans != 0;
        _lastCommand = 0;
        _lastEndedPs = received.EndedPs;
        _followsAccess = false;
        _orphans = _orphans == CountByteNext ? (received.Value & 0x1F) + 1 : Math.Max(0, _orphans - 1);
        if (_access.IsActive)
        {
            bool hurried = IsHurried(spacingPs, $"a byte of {_access.Name}", "the one before");
            _access.Take(received.Value, received.Lost || hurried);
            _followsAccess = !_access.IsActive;
        }
        else if (NameOf(received.Value) is { } name)
        {
            bool needsWait = command is Sdatac or Rdatac or Wakeup || (command == Start && received.Value == Stop);
            bool lost =
                received.Lost
                | !chip.Power.Accepts(name, received.BeganPs)
                | (needsWait && IsHurried(spacingPs, name, NameOf(command)!))
                | IsLostInStandby(received.Value, name);
            Run(received, name, lost, orphan);
        }
        else if (!orphan && received.BeganPs >= chip.Power.ReadyPs && chip.Power.WhyHalted is null)
        {
            _ = command == Rdatac && IsHurried(spacingPs, "the first byte of a read", "RDATAC");
            TakeFiller(received, followsAccess);
        }
        else if (!orphan && received.Value != 0)
        {
            chip.Power.Accepts($"byte {received.Value:X2}h", received.BeganPs);
        }
    }

    /// <summary>/CS rose after <paramref name="bitCount"/> clocks of a byte.</summary>
    public void TakePartial(int bitCount, in ReceivedByte received)
    {
        if (received.Value == 0 && !_access.IsActive && chip.Reads.TakeBits(bitCount))
        {
            return;
        }

        chip.Break(RuleBook.PartialByte)?.Say($"/CS rose after {bitCount} of a byte's 8 clocks");
        if (bitCount == 7 && !_access.IsActive && IsDecodedOnSeventhEdge(received.Value))
        {
            Take(received);
        }

        _access.Abandon();
    }

    public void Deselected()
    {
        if (_access.IsActive && chip.Power.IsReady)
        {
            _access.ReportCutShort();
        }

        chip.Reads.Deselected();
    }

    /// <summary>The rest of this chip's frame, if zeros on DIN would shift it out.</summary>
    public int PeekFrame(Span<byte> bytes) => SendsFrame && !_access.IsActive ? chip.Output.Peek(bytes) : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanShift(in ZeroRun run) =>
        !_access.IsActive
        && _orphans == 0
        && !(_followsAccess && chip.Bus.IsChain)
        && _lastCommand != Rdatac
        && (chip.Output.Position & 7) == 0
        && run.GapPs + (16 * run.HalfClockPs) < chip.Timer.PeriodPs / 2;

    public void ShiftOut(Span<byte> bytes)
    {
        if (SendsFrame)
        {
            chip.Output.ShiftBytes(bytes, RepeatsFrame);
        }
        else
        {
            bytes.Clear();
        }
    }

    /// <summary><see cref="Take"/> for <paramref name="count"/> bytes of a run, from byte <paramref name="first"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeZeros(in ZeroRun run, int first, int count)
    {
        _lastCommand = 0;
        _lastEndedPs = chip.NowPs;
        _followsAccess = false;
        chip.Reads.TakeFiller(count, run.EndOfByte(first) - (15 * run.HalfClockPs), run.GapPs + run.HalfClockPs);
    }

    private void TakeFiller(in ReceivedByte received, bool followsAccess)
    {
        if (received.Value != 0)
        {
            if (followsAccess)
            {
                _access.ReportSurplus(received.Value);
            }
            else if (SendsFrame && (chip.Reads.IsReading || received.Value == 0xFF || !Continuous))
            {
                chip.Break(RuleBook.DinNotLow, RuleGrade.Limit)
                    ?.Say($"DIN carried {received.Value:X2}h while a frame was read");
            }
            else
            {
                chip.Break(RuleBook.UnknownCommand)?.Say($"{received.Value:X2}h is not a command, and does nothing");
                return;
            }
        }
        else if (followsAccess && _access.WasRead && chip.Bus.IsChain && chip.Index == 0)
        {
            chip.Break(RuleBook.DaisyChain, RuleGrade.Advice)
                ?.Say(
                    $"the host clocks on after {_access.Name}, but registers do not pass along a daisy chain: only the nearest chip's can be read, and the further bytes are 00h"
                );
        }

        chip.Reads.TakeFiller(1, received.BeganPs, 0);
    }

    private void Run(in ReceivedByte received, string name, bool lost, bool orphan)
    {
        byte command = CommandOf(received.Value);
        bool ignored = Continuous && command is Rreg or Wreg or Rdata;
        if (command is not (Rreg or Wreg) || ignored)
        {
            chip.Bus.LogOf(chip)
                ?.Invoke(
                    lost ? $"{name}, lost"
                    : ignored ? $"{name}, ignored in RDATAC mode"
                    : name
                );
        }

        if (!orphan && !lost)
        {
            CheckClock();
            chip.Reads.TakeCommand(received.Value, name);
            if (command is Rreg or Wreg or Start or Rdata)
            {
                chip.Power.RequireReset(name);
            }
        }

        if (ignored)
        {
            Ignore(received.Value, name, report: !orphan && !lost);
        }
        else if (command is Rreg or Wreg)
        {
            _sendsLatchedFrame = false;
            chip.Reads.EndRead();
            _access.Begin(received.Value, lost);
        }
        else if (!lost)
        {
            _lastCommand = command;
            Execute(command, received.SeventhFallPs);
            if (chip.Index == 0)
            {
                chip.Bus.CommandRun?.Invoke(command);
            }
        }
    }

    private void Ignore(byte opcode, string name, bool report)
    {
        if (report)
        {
            string register = chip.Registers.Map.NameOf(opcode & 0x1F);
            string mode = "came in RDATAC mode, which power-up and every reset select";
            if (opcode == Rdata)
            {
                chip.Break(RuleBook.RdataInRdatac)
                    ?.Say($"RDATA {mode}; the frame is already on its way, so the host reads it a byte late");
            }
            else if (CommandOf(opcode) == Rreg)
            {
                chip.Break(RuleBook.RregInRdatac)
                    ?.Say($"{name} {register} {mode}; it is ignored, and the host reads frame bits");
            }
            else
            {
                chip.Break(RuleBook.WregInRdatac)?.Say($"{name} {register} {mode}; it is dropped");
            }
        }

        if (opcode != Rdata)
        {
            chip.Reads.NotAFrame();
        }

        _orphans = _orphans == 0 && opcode != Rdata ? CountByteNext : _orphans;
    }

    private void Execute(byte command, long decodedPs)
    {
        switch (command)
        {
            case Wakeup:
                chip.Timer.WakeUp(decodedPs);
                break;
            case Standby:
                chip.Timer.Standby();
                break;
            case Reset:
                chip.Power.Reset();
                break;
            case Start:
                chip.Timer.Start(decodedPs);
                break;
            case Stop:
                chip.Timer.Stop(decodedPs);
                break;
            case Rdata:
                chip.Reads.Latch();
                chip.Output.Load();
                _sendsLatchedFrame = true;
                break;
            default:
                SetMode(continuous: command == Rdatac);
                break;
        }
    }

    private void SetMode(bool continuous)
    {
        if (continuous && _lastEndedPs > chip.Timer.NextUpdatePs)
        {
            chip.Break(RuleBook.ReadInUpdate)
                ?.Say($"RDATAC came {Format(chip.Timer.NextFallPs - _lastEndedPs)} before /DRDY fell, inside tUPDATE");
        }

        chip.Reads.EndRead();
        if (continuous != Continuous)
        {
            chip.Reads.ModeSwitched();
        }

        Continuous = continuous;
        _sendsLatchedFrame = false;
        chip.Output.Load();
    }

    // The limit runs from the end of one byte to the end of the next, so bytes may run back to back up to 2 fCLK (9.5.2.9).
    private bool IsHurried(long spacingPs, string later, string earlier)
    {
        bool hurried = chip.Bus.IsShorter(spacingPs, chip.Clock.FourCyclesPs) && chip.Power.WhyHalted is null;
        if (hurried)
        {
            chip.BreakTiming(RuleBook.DecodeTime)
                ?.Say(
                    $"{later} ended {Format(spacingPs)} after the end of {earlier}, and decoding takes 4 tCLK = {Format(chip.Clock.FourCyclesPs)}{chip.Loss}"
                );
        }

        return hurried && chip.Strict;
    }

    private bool IsLostInStandby(byte opcode, string name)
    {
        bool forbidden = chip.Timer.InStandby && !chip.Family.TakesCommandsInStandby && opcode != Wakeup;
        if (forbidden)
        {
            chip.BreakTiming(RuleBook.CommandInStandby)?.Say($"{name} came in standby{chip.Loss}");
        }

        return forbidden && chip.Strict;
    }

    private void CheckClock()
    {
        if (
            !_clockChecked
            && chip.Options.ExternalClock
            && (chip.Clock.Hz < chip.Family.LeastClockHz || chip.Clock.Hz > 2.25e6)
        )
        {
            _clockChecked = true;
            chip.Break(RuleBook.ClockRange)?.Say($"the external clock runs at {chip.Clock.Hz / 1e6:0.####} MHz");
        }
    }
}
