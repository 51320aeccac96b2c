using System.Device.Gpio;
using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator.Adapters;

internal sealed class EmulatedGpioDriver : GpioDriver
{
    private readonly Ads1298Bus _bus;
    private readonly VirtualHost _host;
    private readonly ConversionTimer _drdy;
    private readonly Dictionary<int, HostPin> _pins = [];
    private readonly PinValueChangedEventArgs _fell,
        _rose;
    private (PinEventTypes Edges, PinChangeEventHandler Handler)[] _callbacks = [];
    private (int Number, HostPin? Pin) _lastWritten;
    private long _edgesDelivered;
    private bool _inCallback;

    public EmulatedGpioDriver(Ads1298Bus bus, VirtualHost host, HostPins pins)
    {
        _bus = bus;
        _host = host;
        _drdy = bus.State.Chips[0].Timer;
        _fell = new(PinEventTypes.Falling, pins.Drdy ?? 0);
        _rose = new(PinEventTypes.Rising, pins.Drdy ?? 0);
        ChipOptions.Require(pins.Cs.Count <= bus.Chips.Count, "There are more /CS pins than chips.");
        (int? Number, ChipPin Pin, int Chip)[] wires =
        [
            (pins.Drdy, ChipPin.Drdy, 0),
            (pins.Start, ChipPin.Start, 0),
            (pins.Reset, ChipPin.Reset, 0),
            (pins.Pwdn, ChipPin.Pwdn, 0),
            .. pins.Cs.Select((number, chip) => ((int?)number, ChipPin.Cs, chip)),
        ];
        foreach ((int? number, ChipPin pin, int chip) in wires)
        {
            ChipOptions.Require(
                number is null || _pins.TryAdd(number.Value, new HostPin { LeadsTo = pin, Chip = chip }),
                "Two of the chip's pins are on the same host pin."
            );
        }
    }

    protected override int PinCount => 1024;

    // Falls and rises alternate, starting with a fall.
    private long DrdyEdges
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (2 * _drdy.FallCount) - (_drdy.DrdyHigh ? 0 : 1);
    }

    /// <summary>Writes the pin if it is an output, which a closed pin never is.</summary>
    public bool TryWriteOutput(int pinNumber, PinValue value)
    {
        // Between frames, a driver writes nothing but /CS.
        if (pinNumber != _lastWritten.Number || _lastWritten.Pin is null)
        {
            _lastWritten = (pinNumber, _pins.GetValueOrDefault(pinNumber));
        }

        if (_lastWritten.Pin is not { Mode: PinMode.Output } pin)
        {
            return false;
        }

        pin.Latch = value;
        Drive(pin, value);
        return true;
    }

    public void ForgetLatch(int pinNumber) => _pins[pinNumber].Latch = null;

    protected override void OpenPin(int pinNumber) => _pins.TryAdd(pinNumber, new HostPin());

    protected override void ClosePin(int pinNumber) =>
        (_pins[pinNumber].Mode, _pins[pinNumber].Latch) = (PinMode.Input, null);

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) =>
        mode != PinMode.Output || _pins.GetValueOrDefault(pinNumber)?.LeadsTo != ChipPin.Drdy;

    protected override PinMode GetPinMode(int pinNumber) => _pins[pinNumber].Mode;

    protected override void SetPinMode(int pinNumber, PinMode mode) => _pins[pinNumber].Mode = mode;

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue) =>
        base.SetPinMode(pinNumber, mode, _pins[pinNumber].Latch ?? initialValue);

    protected override PinValue Read(int pinNumber)
    {
        _host.Sleep(_host.CallTime);
        HostPin pin = _pins[pinNumber];
        return pin.LeadsTo is { } wire ? _bus.ReadPin(wire, pin.Chip) : pin.High;
    }

    protected override void Write(int pinNumber, PinValue value) => Drive(_pins[pinNumber], value);

    protected override WaitForEventResult WaitForEvent(
        int pinNumber,
        PinEventTypes eventTypes,
        CancellationToken cancellationToken
    )
    {
        long limitPs = _bus.After(_host.LongestWait),
            seen = DrdyEdges;
        while (_pins[pinNumber].LeadsTo == ChipPin.Drdy && _bus.NextEventPs <= limitPs)
        {
            _bus.AdvanceTo(_bus.NextEventPs);
            while (seen < DrdyEdges)
            {
                PinEventTypes edge = EdgeOf(++seen).ChangeType;
                if ((eventTypes & edge) != 0)
                {
                    return new WaitForEventResult { EventTypes = edge };
                }
            }
        }

        _bus.AdvanceTo(limitPs);
        return new WaitForEventResult { TimedOut = true };
    }

    protected override ValueTask<WaitForEventResult> WaitForEventAsync(
        int pinNumber,
        PinEventTypes eventTypes,
        CancellationToken cancellationToken
    ) => new(WaitForEvent(pinNumber, eventTypes, cancellationToken));

    protected override void AddCallbackForPinValueChangedEvent(
        int pinNumber,
        PinEventTypes eventTypes,
        PinChangeEventHandler callback
    )
    {
        if (_pins[pinNumber].LeadsTo == ChipPin.Drdy)
        {
            _edgesDelivered = _callbacks.Length == 0 ? DrdyEdges : _edgesDelivered;
            SetCallbacks([.. _callbacks, (eventTypes, callback)]);
        }
    }

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        SetCallbacks([.. _callbacks.Where(entry => entry.Handler != callback)]);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            SetCallbacks([]);
        }

        base.Dispose(disposing);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Drive(HostPin pin, PinValue value)
    {
        pin.High = value == PinValue.High;
        if (pin.LeadsTo is { } wire)
        {
            _bus.SetPin(wire, pin.High, pin.Chip);
        }

        _host.Sleep(_host.CallTime);
    }

    private PinValueChangedEventArgs EdgeOf(long edge) => edge % 2 == 1 ? _fell : _rose;

    private void SetCallbacks((PinEventTypes, PinChangeEventHandler)[] callbacks)
    {
        _callbacks = callbacks;
        _bus.Interrupt -= Deliver;
        _bus.Interrupt += callbacks.Length > 0 ? Deliver : null;
    }

    // Edges that come during a callback wait for the next chance, so that a slow callback cannot hold the caller for ever.
    private void Deliver()
    {
        if (_inCallback || _edgesDelivered >= DrdyEdges)
        {
            return;
        }

        _inCallback = true;
        try
        {
            for (long last = DrdyEdges; _edgesDelivered < last; )
            {
                PinValueChangedEventArgs edge = EdgeOf(++_edgesDelivered);
                foreach ((PinEventTypes edges, PinChangeEventHandler handler) in _callbacks)
                {
                    if ((edges & edge.ChangeType) != 0)
                    {
                        handler(this, edge);
                    }
                }
            }
        }
        finally
        {
            _inCallback = false;
        }
    }

    private sealed class HostPin
    {
        public ChipPin? LeadsTo { get; init; }

        public int Chip { get; init; }

        public PinMode Mode { get; set; }

        public bool High { get; set; }

        /// <summary>The last level written, if the controller's own record is older.</summary>
        public PinValue? Latch { get; set; }
    }
}
