using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Running;

namespace EmgHil.FirmwareHost.Images;

/// <summary>A board whose processor is emulated in a process of its own. This end grants it time, and holds the chips for it.</summary>
internal abstract class EngineBoard : ISimulatedBoard
{
    private const byte RunRequest = 0;

    private readonly ChipSide _chip;
    private readonly SketchProcess _process;
    private readonly ArrayBufferWriter<byte> _fromHost = new();
    private CallStack? _here;
    private long _touchedChipAtPs;
    private long _pausePs;

    /// <param name="bus">It must be at time 0.</param>
    /// <param name="chip">The wires to it.</param>
    /// <param name="program">The engine.</param>
    /// <param name="setup">The first thing that the engine reads.</param>
    protected EngineBoard(Ads1298Bus bus, ChipSide chip, string program, byte[] setup)
    {
        Bus = bus;
        _chip = chip;
        _process = new SketchProcess(program, setup);
        bus.LocateFirmware = Locate;
    }

    public abstract FirmwareIdentity Identity { get; }

    public long NowPs { get; private set; }

    public string? Failure { get; private set; }

    public long? FailedAtPs { get; private set; }

    public bool IsReadyForInput { get; private set; }

    public abstract IReadOnlyList<string> Warnings { get; }

    public abstract IReadOnlyList<string> NotSeen { get; }

    public abstract bool MissedChip { get; }

    public virtual FirmwareWaits? Waits => null;

    public abstract PinHints PinHints { get; }

    public ProcessorFigures? Processor { get; protected set; }

    protected Ads1298Bus Bus { get; }

    protected SerialOutbox Outbox { get; } = new();

    protected abstract string EngineName { get; }

    protected abstract bool HasSymbols { get; }

    public void Receive(ReadOnlySpan<byte> bytes) => _fromHost.Write(Failure is null ? bytes : []);

    public void MissDrdy(int count) => _chip.HideFalls(count);

    public void RunUntil(long timePs, IWire wire)
    {
        if (timePs > NowPs)
        {
            _pausePs = timePs;
            Resume(RunRequest);
        }

        NowPs = Math.Max(NowPs, timePs);
        Bus.AdvanceTo(NowPs);
        Outbox.SendUntil(NowPs, wire);
    }

    public abstract void Finish(IWire? wire = null);

    public void Dispose() => _process.Dispose();

    /// <summary>Takes a structure off the front of a message.</summary>
    protected static T Take<T>(ref ReadOnlySpan<byte> payload)
        where T : struct
    {
        T head = MemoryMarshal.Read<T>(payload);
        payload = payload[Unsafe.SizeOf<T>()..];
        return head;
    }

    /// <summary>As <see cref="ImageSymbols.Describe"/>.</summary>
    protected abstract string Describe(CallStack stack);

    protected abstract void OnPause(ReadOnlySpan<byte> payload);

    /// <summary>Waits for the engine's first pause. A constructor ends with this.</summary>
    protected void Start()
    {
        try
        {
            ServeUntilPause();
        }
        catch (FirmwareInputException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Answers the pause, with what the host has sent meanwhile, and serves the engine until its next.</summary>
    protected void Resume(byte request)
    {
        if (Failure is null)
        {
            Answer([request, .. _fromHost.WrittenSpan]);
            _fromHost.ResetWrittenCount();
            ServeUntilPause();
        }
    }

    /// <summary>Serves the messages that concern the chip.</summary>
    protected virtual void Serve(MessageHeader header, ReadOnlySpan<byte> payload)
    {
        switch (header.Kind)
        {
            case MessageKind.Look:
                Bus.AdvanceTo(header.TimePs);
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
                Bus.SetPin(ChipPin.Sclk, header.Detail != 0);
                break;
            default:
                throw new InvalidOperationException($"The engine sent the unknown message {header.Kind}.");
        }
    }

    /// <summary>Brings the chips to the time of a message that starts with its place.</summary>
    protected void ArriveAt(MessageHeader header, ref ReadOnlySpan<byte> payload)
    {
        Bus.AdvanceTo(header.TimePs);
        _here = Take<CallStack>(ref payload);
        _touchedChipAtPs = header.TimePs;
    }

    protected virtual void Answer(ReadOnlySpan<byte> data, ReadOnlySpan<byte> preview = default)
    {
        DrdyOutlook drdy = _chip.LookAtDrdy();
        _process.Send(
            new Answer(_pausePs, drdy, _chip.IsDoutHigh ? 1 : 0, _chip.PreviewUntilPs, preview.Length, data.Length),
            preview,
            data
        );
    }

    protected void Fail(string cause)
    {
        Failure = $"{NowPs / 1e12:0.000000} s: the firmware {cause}.";
        FailedAtPs = NowPs;
    }

    private string? Locate()
    {
        // The chip acts on a command a few clocks after its last bit. What it finds later, the last call did not do.
        const long DecodePs = 10_000_000;
        if (_here is not { IsKnown: true } here || !HasSymbols)
        {
            return null;
        }

        return Bus.NowPs - _touchedChipAtPs < DecodePs
            ? Describe(here)
            : $"after the chip was last used {Describe(here)}";
    }

    private void ServeUntilPause()
    {
        while (Failure is null)
        {
            if (!_process.TryRead(out MessageHeader header, out ReadOnlySpan<byte> payload))
            {
                (int exitCode, string log) = _process.End();
                string cause =
                    $"made {EngineName} stop (exit code {exitCode}). A stray pointer may have written to the processor's registers. {log}";
                Fail(cause.TrimEnd(' ', '\n', '.'));
                return;
            }

            // A byte of SPI comes stamped with its start, which may lie before the last message.
            NowPs = Math.Max(NowPs, header.TimePs);
            if (header.Kind == MessageKind.Pause)
            {
                IsReadyForInput = header.Detail != 0;
                OnPause(payload);
                return;
            }

            Serve(header, payload);
        }
    }
}
