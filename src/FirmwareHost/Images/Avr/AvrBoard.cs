using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Building;
using EmgHil.FirmwareHost.Running;
using static EmgHil.FirmwareHost.Images.Avr.AvrMessages;

namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>An Uno, Nano or Mega that runs an image cycle by cycle, in a process of its own, against the chips on a bus.</summary>
internal sealed class AvrBoard : ISimulatedBoard
{
    private const long MillisecondPs = 1_000_000_000;
    private const long SuspectAfterPs = 20 * MillisecondPs;

    private readonly AvrFirmware _firmware;
    private readonly Ads1298Bus _bus;
    private readonly Observations _observations;
    private readonly ChipSide _chip;
    private readonly AvrLoad _load;
    private readonly AvrFailures _failures;
    private readonly SketchProcess _process;
    private readonly SerialOutbox _outbox = new();
    private readonly ArrayBufferWriter<byte> _fromHost = new();
    private readonly List<UartRate> _uarts = [];
    private AvrStatus _status;
    private AvrStack _here;
    private long _touchedChipAtPs;
    private long _pausePs;
    private bool _isOnlyAsking;
    private bool _seemsStuck;

    /// <summary>Powers the board up. The bus must be at time 0.</summary>
    public AvrBoard(AvrFirmware firmware, Ads1298Bus bus)
    {
        _firmware = firmware;
        _bus = bus;
        _observations = new Observations(firmware.Wiring, firmware.Part.Profile);
        _chip = new ChipSide(bus, firmware.Wiring, _observations);
        _load = new AvrLoad(bus, firmware.CpuHz);
        _failures = new AvrFailures(firmware);
        _process = new SketchProcess(AvrEngine.Build(BuildCache.OfUser), Setup(firmware, SetupMessage.EndlessAfterPs));
        bus.LocateFirmware = Locate;
        ServeUntilPause();
    }

    public FirmwareIdentity Identity => _firmware.Identity;

    public long NowPs { get; private set; }

    public string? Failure { get; private set; }

    public long? FailedAtPs { get; private set; }

    public bool IsReadyForInput { get; private set; }

    public IReadOnlyList<string> Warnings => [.. _firmware.Warnings, .. _observations.Describe()];

    public IReadOnlyList<string> NotSeen =>
        [
            "the boot loader, fuses and USB bridge (the processor was emulated)",
            .. _firmware.Code.HasSymbols
                ? (string[])[]
                : ["the heap, and most endless waits (the image has no symbols)"],
        ];

    public FirmwareWaits? Waits =>
        new(
            _status.DrdyWatchedPs > 0 ? _status.DrdyWatchedPs : null,
            _status.InputSoughtPs > 0 ? _status.InputSoughtPs : null
        );

    public bool MissedChip => _observations.MissedChip;

    public PinHints PinHints => _observations.PinHints;

    public ProcessorFigures? Processor { get; private set; }

    public void Receive(ReadOnlySpan<byte> bytes) => _fromHost.Write(Failure is null ? bytes : []);

    public void MissDrdy(int count) => _chip.HideFalls(count);

    public void RunUntil(long timePs, IWire wire)
    {
        if (timePs > NowPs)
        {
            _pausePs = timePs;
            Resume(AvrRequest.Run);
        }

        NowPs = Math.Max(NowPs, timePs);
        _chip.AdvanceTo(NowPs);
        _outbox.SendUntil(NowPs, wire);
    }

    /// <summary>Firmware that seems to be stuck is run on until that is certain, so that a hang fails however short the run was.</summary>
    public void Finish(IWire? wire = null)
    {
        if (Processor is not null)
        {
            return;
        }

        Resume(AvrRequest.Flush);
        _outbox.SendUntil(long.MaxValue, wire ?? new NoWire());
        Processor = _load.ToFigures(_firmware.Code) with
        {
            StackPeakBytes = _status.StackPeakBytes >= 0 ? (int)_status.StackPeakBytes : null,
            StackPeakPlace = _status.StackPeakBytes > 0 ? _firmware.Code.Describe(_status.StackPeakPlace) : null,
            StaticRamBytes = _firmware.Image.StaticRamBytes,
            Overflows = _firmware.Overflows,
            Uarts = [.. _uarts],
        };

        long silentSincePs = _status.AlivePs;
        long verdictByPs = NowPs + (2 * SetupMessage.EndlessAfterPs);
        while (
            NowPs - silentSincePs > SuspectAfterPs
            && _status.AlivePs == silentSincePs
            && NowPs < verdictByPs
            && SeemsStuck()
        )
        {
            RunUntil(NowPs + SuspectAfterPs, new NoWire());
        }

        if (
            Failure is null
            && !_load.HasReadFrames
            && _bus.DrdyFallCount > 1
            && _failures.OfUnreadFrames(_status) is { } hint
        )
        {
            _observations.Warned(hint);
        }
    }

    public void Dispose() => _process.Dispose();

    private bool SeemsStuck()
    {
        _isOnlyAsking = true;
        Resume(AvrRequest.Survey);
        _isOnlyAsking = false;
        return Failure is null && _seemsStuck;
    }

    private void Resume(AvrRequest request)
    {
        if (Failure is null)
        {
            Answer([(byte)request, .. _fromHost.WrittenSpan]);
            _fromHost.ResetWrittenCount();
            ServeUntilPause();
        }
    }

    private void ServeUntilPause()
    {
        while (Failure is null)
        {
            if (!_process.TryRead(out MessageHeader header, out ReadOnlySpan<byte> payload))
            {
                (int exitCode, string log) = _process.End();
                Fail(
                    $"made simavr stop (exit code {exitCode}). A stray pointer may have written to the processor's registers. {log}".TrimEnd(
                        ' ',
                        '\n',
                        '.'
                    )
                );
                return;
            }

            // A byte of SPI comes stamped with its start, which may lie before the last message.
            NowPs = Math.Max(NowPs, header.TimePs);
            if (header.Kind == MessageKind.Pause)
            {
                IsReadyForInput = header.Detail != 0;
                _status = Take<AvrStatus>(ref payload);
                return;
            }

            if ((AvrReport)header.Kind >= AvrReport.Usage)
            {
                ServeReport(header, payload);
            }
            else
            {
                Serve(header, payload);
            }
        }
    }

    private void Serve(MessageHeader header, ReadOnlySpan<byte> payload)
    {
        switch (header.Kind)
        {
            case MessageKind.Look:
                _chip.PrepareFor(header.TimePs, raisedPin: null);
                Answer([]);
                break;
            case MessageKind.Transfer or MessageKind.PreviewedTransfer:
                ArriveAt(header, ref payload);
                SpiTiming timing = Take<SpiTiming>(ref payload);
                _touchedChipAtPs += timing.BytePs;
                ReadOnlySpan<byte> received = _chip.Transfer(payload, timing);
                if (header.Kind == MessageKind.Transfer)
                {
                    Answer(received, _chip.Preview(timing));
                }

                break;
            case MessageKind.Pin:
                ArriveAt(header, ref payload);
                _chip.Drive(header.Detail, payload[0] > 1 ? null : payload[0] == 1);
                break;
            case MessageKind.SclkIdle:
                ArriveAt(header, ref payload);
                _bus.SetPin(ChipPin.Sclk, header.Detail != 0);
                break;
            case MessageKind.Serial:
                SerialTiming line = Take<SerialTiming>(ref payload);
                _outbox.Add(payload, line.SentPs);
                _observations.Wrote(
                    FirmwareSettings.SerialNames.ToList().IndexOf(_firmware.Part.Uarts[header.Detail]),
                    NowPs,
                    line
                );
                break;
            case MessageKind.PinUse:
                _observations.Used(header.Detail, (PinUse)payload[0]);
                break;
            default:
                string place = _firmware.Code.Describe(Take<AvrStack>(ref payload));
                _observations.Warned($"{place}, the firmware {Encoding.UTF8.GetString(payload)}.");
                break;
        }
    }

    private void ServeReport(MessageHeader header, ReadOnlySpan<byte> payload)
    {
        switch ((AvrReport)header.Kind)
        {
            case AvrReport.Usage:
                AvrUsage usage = Take<AvrUsage>(ref payload);
                _load.Add(usage, MemoryMarshal.Cast<byte, AvrStack>(payload));
                break;
            case AvrReport.Survey:
                AvrSurvey survey = Take<AvrSurvey>(ref payload);
                string? hang = _failures.OfHang(
                    survey,
                    MemoryMarshal.Cast<byte, uint>(payload).ToArray(),
                    _bus.Chip.WhyNoData
                );
                _seemsStuck = hang is not null;
                if (hang is not null && !_isOnlyAsking)
                {
                    Fail(hang);
                }

                break;
            case AvrReport.CutByte:
                ArriveAt(header, ref payload);
                ClockPartOfByte(Take<AvrCutByte>(ref payload));
                break;
            case AvrReport.UartMode:
                NoteUart(_firmware.Part.Uarts[header.Detail], Take<AvrUartMode>(ref payload));
                break;
            default:
                AvrStack stack = Take<AvrStack>(ref payload);
                _status = Take<AvrStatus>(ref payload);
                Fail(_failures.OfCrash((AvrCrash)header.Detail, Take<long>(ref payload), stack));
                break;
        }
    }

    private void ArriveAt(MessageHeader header, ref ReadOnlySpan<byte> payload)
    {
        AvrStack here = Take<AvrStack>(ref payload);
        bool raisesPin = header.Kind == MessageKind.Pin && payload[0] == 1;
        _chip.PrepareFor(header.TimePs, raisesPin ? header.Detail : null);
        _here = here;
        _touchedChipAtPs = header.TimePs;
    }

    private string? Locate()
    {
        // The chip acts on a command a few clocks after its last bit. What it finds later, the last call did not do.
        const long DecodePs = 10_000_000;
        if (_touchedChipAtPs == 0 || !_firmware.Code.HasSymbols)
        {
            return null;
        }

        string place = _firmware.Code.Describe(_here);
        return _bus.NowPs - _touchedChipAtPs < DecodePs ? place : $"after the chip was last used {place}";
    }

    private void ClockPartOfByte(AvrCutByte cut)
    {
        for (int bit = 0; bit < cut.Bits; bit++)
        {
            _bus.AdvanceTo(_bus.NowPs + (cut.BytePs / 16));
            _bus.SetPin(ChipPin.Sclk, true);
            _bus.SetPin(ChipPin.Din, ((cut.Value >> (7 - bit)) & 1) != 0);
            _bus.AdvanceTo(_bus.NowPs + (cut.BytePs / 16));
            _bus.SetPin(ChipPin.Sclk, false);
        }
    }

    private void NoteUart(string name, AvrUartMode mode)
    {
        double baud = (double)_firmware.CpuHz / mode.BitCycles;

        // A constant of the source counts only if the divider is within a step of it, and so came from it.
        int? asked = _firmware
            .AskedBauds.Where(rate => Math.Abs(((double)_firmware.CpuHz / rate) - mode.BitCycles) <= 8)
            .OrderBy(rate => Math.Abs(rate - baud))
            .Cast<int?>()
            .FirstOrDefault();
        var rate = new UartRate(name, baud, asked);
        if (_uarts.Contains(rate))
        {
            return;
        }

        _uarts.Add(rate);
        if (mode.HasEightPlainBits == 0)
        {
            _observations.Warned(
                $"{name} is not set to eight data bits and no parity. The host's port must be set alike."
            );
        }
    }

    private void Answer(ReadOnlySpan<byte> data, ReadOnlySpan<byte> preview = default)
    {
        DrdyOutlook drdy = _chip.LookAtDrdy();
        _process.Send(
            new Answer(_pausePs, drdy, _chip.IsDoutHigh ? 1 : 0, _chip.PreviewUntilPs, preview.Length, data.Length),
            preview,
            data
        );
    }

    private void Fail(string cause)
    {
        Failure = $"{NowPs / 1e12:0.000000} s: the firmware {cause}.";
        FailedAtPs = NowPs;
    }
}
