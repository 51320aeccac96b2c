using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Building;
using EmgHil.FirmwareHost.Running;

namespace EmgHil.FirmwareHost.Images.Stm32;

/// <summary>An STM32 that runs an image, in a process of its own, against the chips on a bus.</summary>
internal sealed class Stm32Board : EngineBoard
{
    private const long MillisecondPs = 1_000_000_000;

    // The engine decides on a hang within 10 s.
    private const long LongestDoubtPs = 10_100 * MillisecondPs;

    private readonly FirmwareImage _image;
    private readonly List<string> _warnings = [];
    private readonly List<UartRate> _uarts = [];
    private readonly SortedSet<int> _portsWritten = [];
    private readonly Dictionary<uint, long> _busyPs = [];
    private Stm32Status _status;
    private Stm32Figures? _figures;
    private bool _hasNewFrame;

    /// <summary>Powers the board up. The bus must be at time 0.</summary>
    /// <param name="firmware">What to run.</param>
    /// <param name="bus">The chips.</param>
    /// <param name="libraries">The paths at which to look for Unicorn.</param>
    /// <exception cref="FirmwareInputException">Unicorn or a C++ compiler is missing.</exception>
    public Stm32Board(Stm32Firmware firmware, Ads1298Bus bus, IEnumerable<string> libraries)
        : base(
            bus,
            new ChipSide(bus, firmware.Wiring),
            Stm32Engine.Build(BuildCache.OfUser),
            Stm32Messages.Setup(firmware, libraries)
        )
    {
        _image = firmware.Image;
        bus.Chip.FrameRead += (_, _) => _hasNewFrame = true;
        Start();
    }

    public override FirmwareIdentity Identity => _image.Identity;

    public override IReadOnlyList<string> Warnings => [.. _warnings, .. WarnOfMixedPorts()];

    public override IReadOnlyList<string> NotSeen =>
        [
            "exact instruction timing, the oscillators and the option bytes (the processor was emulated)",
            .. HasSymbols ? (string[])[] : ["a stack that reaches the variables (the image has no symbols)"],
        ];

    public override bool MissedChip => _status.MissedChip != 0;

    public override FirmwareWaits? Waits =>
        new(_status.AwaitedDrdyPs < 0 ? null : _status.AwaitedDrdyPs, _status.IsListening != 0 ? NowPs : null);

    public override PinHints PinHints =>
        PinHints.None with
        {
            Ports = [.. _portsWritten.Select(port => Stm32Firmware.PortNames[port])],
        };

    protected override string EngineName => "Unicorn";

    protected override bool HasSymbols => _image.Symbols.All.Count > 0;

    /// <summary>Firmware that may be stuck is run on until that is certain, so that a hang fails however short the run was.</summary>
    public override void Finish(IWire? wire = null)
    {
        if (Processor is not null)
        {
            return;
        }

        Resume((byte)Stm32Request.Measure);
        Outbox.SendUntil(long.MaxValue, wire ?? new NoWire());
        Processor = Measure();
        for (long endPs = NowPs + LongestDoubtPs; Failure is null && _status.IsInDoubt != 0 && NowPs < endPs; )
        {
            RunUntil(NowPs + MillisecondPs, new NoWire());
        }

        Resume((byte)Stm32Request.Conclude);
    }

    protected override void OnPause(ReadOnlySpan<byte> payload) => _status = Take<Stm32Status>(ref payload);

    protected override string Describe(CallStack stack) => _image.Symbols.Describe(stack.ToArray());

    protected override void Answer(ReadOnlySpan<byte> data, ReadOnlySpan<byte> preview = default)
    {
        base.Answer([.. data, _hasNewFrame ? (byte)1 : (byte)0], preview);
        _hasNewFrame = false;
    }

    /// <exception cref="FirmwareInputException">The firmware needs something that has no model, which is no verdict on it.</exception>
    protected override void Serve(MessageHeader header, ReadOnlySpan<byte> payload)
    {
        switch (header.Kind)
        {
            case MessageKind.Serial:
                Outbox.Add(payload, header.TimePs);
                _portsWritten.Add(header.Detail);
                break;
            case MessageKind.Warning:
                _warnings.Add(Words(payload));
                break;
            case MessageKind.Failure:
                Fail(Words(payload));
                break;
            case (MessageKind)Stm32Report.Figures:
                _figures = Take<Stm32Figures>(ref payload);
                break;
            case (MessageKind)Stm32Report.Profile:
                uint address = (uint)Take<long>(ref payload);
                _busyPs[address] = Take<long>(ref payload);
                break;
            case (MessageKind)Stm32Report.UartRate:
                _uarts.Add(new UartRate(Stm32Firmware.PortNames[header.Detail], Take<double>(ref payload)));
                break;
            case (MessageKind)Stm32Report.Limit:
                throw new FirmwareInputException(
                    _image.Path,
                    $"at {NowPs / 1e12:0.000000} s the firmware {Words(payload)}. This is a limit of emghil, not a fault of the firmware."
                );
            case (MessageKind)Stm32Report.NoEngine:
                throw Stm32Engine.Missing(Words(payload));
            default:
                base.Serve(header, payload);
                break;
        }
    }

    private string Words(ReadOnlySpan<byte> payload)
    {
        CallStack stack = Take<CallStack>(ref payload);
        string place = stack.IsKnown ? $" {Describe(stack)}" : "";
        return Encoding.UTF8.GetString(payload).Replace(" {place}", place, StringComparison.Ordinal);
    }

    private IEnumerable<string> WarnOfMixedPorts()
    {
        if (_portsWritten.Count > 1)
        {
            string ports = string.Join(" and ", PinHints.Ports);
            yield return $"the firmware writes to {ports}, and the host gets them mixed. Choose one with --serial, or `serial:` in a scenario.";
        }
    }

    private ProcessorFigures Measure()
    {
        Stm32Figures figures = _figures.GetValueOrDefault();
        double? load = figures.CountedPs > 0 ? 1 - ((double)figures.IdlePs / figures.CountedPs) : null;
        return new()
        {
            IsEstimate = true,
            CpuLoad = load,
            Functions = load > 0 ? Functions(load.Value) : [],
            LongestMaskedPs = _figures is { LongestMaskedPs: >= 0 } ? figures.LongestMaskedPs : null,
            LongestMaskedPlace = figures.LongestMaskedPs > 0 ? Describe(figures.MaskedPlace) : null,
            StackPeakBytes = (int?)_figures?.StackPeakBytes,
            StackPeakPlace = figures.StackPeakBytes > 0 ? Describe(figures.StackPlace) : null,
            StaticRamBytes = _image.StaticRamBytes,
            Uarts = [.. _uarts.Distinct()],
        };
    }

    // An idle round is taken off at its last instruction, so a function that only waits sums to about nothing.
    private FunctionTime[] Functions(double load)
    {
        const double LeastShare = 0.005;
        long busyPs = Math.Max(1, _busyPs.Values.Sum());
        return
        [
            .. _image.Symbols.Profile(_busyPs, (long)(busyPs / load)).Where(function => function.Share >= LeastShare),
        ];
    }
}
