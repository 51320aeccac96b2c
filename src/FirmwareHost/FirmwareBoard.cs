using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Running;

namespace EmgHil.FirmwareHost;

/// <summary>
/// A board that runs the user's firmware, in a process of its own, against the chips on a bus. Firmware that crashes or hangs
/// leaves a board that is silent, as a real one would be, with the cause in <see cref="Failure"/>.
/// </summary>
internal sealed class FirmwareBoard : ISimulatedBoard
{
    private const long MillisecondPs = 1_000_000_000;
    private readonly Ads1298Bus _bus;
    private readonly Observations _observations;
    private readonly ChipSide _chip;
    private readonly SketchProcess _process;
    private readonly SerialOutbox _outbox = new();
    private readonly ArrayBufferWriter<byte> _fromHost = new();
    private readonly CytonRadio? _radio;
    private Origin _origin;
    private long _touchedChipAtPs;
    private long _heldUntilPs;
    private long _pausePs,
        _aliveAtPs;

    /// <summary>Powers the board up. The bus must be at time 0.</summary>
    public FirmwareBoard(BuiltFirmware firmware, Ads1298Bus bus)
    {
        Firmware = firmware;
        _bus = bus;
        _radio = firmware.Profile.Family == BoardFamily.Pic32 && firmware.HostPort <= 0 ? new CytonRadio() : null;
        _observations = new Observations(firmware.Wiring, firmware.Profile);
        _chip = new ChipSide(bus, firmware.Wiring, _observations);
        if (RunsLinux)
        {
            _chip.SkipPowerUp();
        }

        bus.LocateFirmware = Locate;
        _process = new SketchProcess(firmware);
        ServeUntilPause(new NoWire());
    }

    public BuiltFirmware Firmware { get; }

    public FirmwareIdentity Identity =>
        new(
            Firmware.Sketch.Name,
            $"the {Firmware.Profile.Title} profile",
            [.. Firmware.Sketch.Code.Files],
            Firmware.Sketch.IsArduino
        );

    public long NowPs { get; private set; }

    public string? Failure { get; private set; }

    public long? FailedAtPs { get; private set; }

    /// <summary>Whether setup() has returned, or is itself waiting for input. What is sent earlier may be thrown away.</summary>
    public bool IsReadyForInput { get; private set; }

    public IReadOnlyList<string> Warnings => [.. _observations.Describe(), .. Firmware.Notes];

    public IReadOnlyList<string> NotSeen =>
        [
            "CPU time, RAM and the board's compiler (the firmware ran on the PC)",
            .. RunsLinux ? ["Linux's own delays, beyond any scheduling_delay fault"] : (string[])[],
        ];

    public FirmwareWaits? Waits { get; private set; }

    public bool MissedChip => _observations.MissedChip;

    public PinHints PinHints => _observations.PinHints;

    public long? ExitedAtPs { get; private set; }

    public bool RunsLinux => Firmware.Profile.Family == BoardFamily.RaspberryPi;

    private bool IsRunning => Failure is null && ExitedAtPs is null;

    public void HoldUntil(long timePs) => _heldUntilPs = Math.Max(_heldUntilPs, timePs);

    public void Receive(ReadOnlySpan<byte> bytes) => _fromHost.Write(Failure is null ? bytes : []);

    /// <summary>Hides the next falls of DRDY from the firmware, as a glitch would. The chip converts as usual.</summary>
    public void MissDrdy(int count) => _chip.HideFalls(count);

    public void RunUntil(long timePs, IWire wire)
    {
        if (IsRunning && timePs > NowPs)
        {
            _pausePs = timePs;
            Answer(_fromHost.WrittenSpan);
            _fromHost.ResetWrittenCount();
            ServeUntilPause(wire);
        }

        NowPs = Math.Max(NowPs, timePs);
        _chip.AdvanceTo(NowPs);
        SendUntil(NowPs, wire);
    }

    /// <summary>
    /// Ends the run, and gives the wire what is still in the transmit buffers. Firmware that has shown no sign of life for a while
    /// is first run on until it does, so that an endless loop is a <see cref="Failure"/> however short the run was.
    /// </summary>
    public void Finish(IWire? wire = null)
    {
        const long SuspectAfterPs = 20 * MillisecondPs;
        SendUntil(long.MaxValue, wire ?? new NoWire());
        for (
            long silentSincePs = _aliveAtPs;
            IsRunning && _aliveAtPs == silentSincePs && NowPs - silentSincePs > SuspectAfterPs;

        )
        {
            RunUntil(NowPs + MillisecondPs, new NoWire());
        }
    }

    public string EndAndReadLog() => _process.End().Log;

    public void Dispose() => _process.Dispose();

    private static ReadOnlySpan<byte> Split<T>(ReadOnlySpan<byte> payload, out T head)
        where T : struct
    {
        head = MemoryMarshal.Read<T>(payload);
        return payload[Unsafe.SizeOf<T>()..];
    }

    // A cause that does not know its own line leaves room for the one on the stack.
    private static string FillPlace(string text, Func<string?> describe)
    {
        const string Room = "{place}";
        return text.Contains(Room, StringComparison.Ordinal)
            ? text.Replace(Room, describe() is { } place ? $" at {place}" : "", StringComparison.Ordinal)
            : text;
    }

    private void ServeUntilPause(IWire wire)
    {
        while (IsRunning)
        {
            if (!_process.TryRead(out MessageHeader header, out ReadOnlySpan<byte> payload) || header.TimePs < NowPs)
            {
                Fail(
                    $"crashed without a word (exit code {_process.End().ExitCode}). A stray pointer may have overwritten memory"
                );
                return;
            }

            NowPs = header.TimePs;
            SendUntil(NowPs, wire);
            if (header.Kind == MessageKind.Pause)
            {
                NotePause((PauseState)header.Detail);
                _aliveAtPs = MemoryMarshal.Read<long>(payload);
                return;
            }

            Serve(header, payload);
        }
    }

    private void NotePause(PauseState state)
    {
        IsReadyForInput = state.HasFlag(PauseState.Ready);
        Waits = new FirmwareWaits(
            state.HasFlag(PauseState.AwaitsDrdy) ? NowPs : Waits?.ForDrdyPs,
            state.HasFlag(PauseState.AwaitsInput) ? NowPs : Waits?.ForInputPs
        );
    }

    private void Serve(MessageHeader header, ReadOnlySpan<byte> payload)
    {
        if (header.Kind is MessageKind.Transfer or MessageKind.PreviewedTransfer or MessageKind.Pin)
        {
            payload = Split(payload, out Origin origin);
            bool raisesPin = header.Kind == MessageKind.Pin && payload[0] == 1;
            _chip.PrepareFor(NowPs, raisesPin ? header.Detail : null);
            _origin = origin;
            _touchedChipAtPs = long.MaxValue;
            Perform(header, payload);
            _touchedChipAtPs = _bus.NowPs;
        }
        else
        {
            if (header.Kind is MessageKind.Look or MessageKind.SclkIdle)
            {
                _chip.PrepareFor(NowPs, raisedPin: null);
            }

            Perform(header, payload);
        }
    }

    // The chip acts on a command a few clocks after its last bit. What it finds later, the last call did not do.
    private string? Locate()
    {
        const long DecodePs = 10_000_000;
        string when = _bus.NowPs - _touchedChipAtPs < DecodePs ? "at" : "after";
        return Describe(_origin) is { } place ? $"{when} {place}" : null;
    }

    private string? Describe(in Origin origin) =>
        SourcePlaces.Describe(Firmware.Program, origin.Addresses(), Firmware.Sketch.Folder);

    private void Perform(MessageHeader header, ReadOnlySpan<byte> payload)
    {
        switch (header.Kind)
        {
            case MessageKind.Look:
                Answer([]);
                break;
            case MessageKind.Transfer:
                Answer(_chip.Transfer(Split(payload, out SpiTiming timing), timing), _chip.Preview(timing));
                break;
            case MessageKind.PreviewedTransfer:
                _chip.Transfer(Split(payload, out timing), timing);
                break;
            case MessageKind.Pin:
                _chip.Drive(
                    header.Detail,
                    payload[0] switch
                    {
                        0 => false,
                        1 => true,
                        _ => null,
                    },
                    defersFirstLow: true
                );
                break;
            case MessageKind.SclkIdle:
                _bus.SetPin(ChipPin.Sclk, header.Detail != 0);
                break;
            case MessageKind.Serial:
                Write(header.Detail, Split(payload, out SerialTiming line), line);
                break;
            case MessageKind.SerialRelease:
                _outbox.Release(MemoryMarshal.Read<long>(payload));
                break;
            case MessageKind.PinUse:
                _observations.Used(header.Detail, (PinUse)payload[0]);
                break;
            case MessageKind.Warning:
                string warning = Encoding.UTF8.GetString(Split(payload, out Origin origin));
                _observations.Warned(FillPlace(warning, () => Describe(origin)));
                break;
            case MessageKind.Failure when header.Detail != 0:
                ExitedAtPs = NowPs;
                _observations.Exited(NowPs);
                break;
            default:
                Fail(WithPlace(Encoding.UTF8.GetString(payload)));
                break;
        }
    }

    private void SendUntil(long timePs, IWire wire)
    {
        if (_radio is null)
        {
            _outbox.SendUntil(timePs, wire);
        }
        else
        {
            _radio.Forward(_outbox, timePs, wire);
        }
    }

    private void Write(int port, ReadOnlySpan<byte> bytes, SerialTiming line)
    {
        _observations.Wrote(port, NowPs, line);
        if (line.HeldUntilPs > 0)
        {
            _outbox.Hold(bytes, line.SentPs, line.HeldUntilPs);
        }
        else
        {
            _outbox.Add(bytes, line.SentPs);
        }
    }

    private void Answer(ReadOnlySpan<byte> data, ReadOnlySpan<byte> preview = default)
    {
        DrdyOutlook drdy = _chip.LookAtDrdy();
        _process.Send(
            new Answer(
                _pausePs,
                drdy,
                _chip.IsDoutHigh ? 1 : 0,
                _chip.PreviewUntilPs,
                preview.Length,
                data.Length,
                _heldUntilPs
            ),
            preview,
            data
        );
    }

    private string WithPlace(string cause)
    {
        List<ulong> stack = [];
        while (
            _process.TryRead(out MessageHeader header, out ReadOnlySpan<byte> payload)
            && header.Kind == MessageKind.FailureAddress
        )
        {
            stack.Add(MemoryMarshal.Read<ulong>(payload));
        }

        return FillPlace(cause, () => SourcePlaces.Describe(Firmware.Program, stack));
    }

    private void Fail(string cause)
    {
        Failure = $"{NowPs / 1e12:0.000000} s: the firmware {cause}.";
        FailedAtPs = NowPs;
    }
}
