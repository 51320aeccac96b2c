using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.BoardLink.Chip;

namespace EmgHil.BoardLink.Driver;

/// <summary>Drives one to four ADS1294, ADS1296 or ADS1298 chips that share a clock; with <see cref="BoardInfo.IsAds1299"/>, ADS1299s. Use it from one thread.</summary>
public sealed class Ads1298Driver : IDisposable
{
    private const int FastestSclkHz = 20_000_000;

    /// <summary>The slowest first conversion, in clocks (Table 12).</summary>
    private const int LongestConversion = 36872;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMicroseconds(2);

    private readonly GpioController _gpio;
    private readonly Ads1298Pins _pins;
    private readonly ChipBus _bus;
    private readonly RegisterBank _registers;
    private readonly int[] _chipChannels;
    private readonly int _frameBytes;
    private readonly List<int> _openPins = [];
    private readonly DataReadyWatch _watch = new();
    private volatile bool _isStreaming;
    private volatile int _callbackThread;
    private int _startingThread;
    private bool _callbacksAreLate;
    private long _conversions,
        _conversionsHandled;

    /// <summary>Takes the bus, and touches nothing until <see cref="PowerUp"/>. The caller disposes of the bus.</summary>
    /// <param name="spi">In mode 1, most significant bit first, at up to 20 MHz (15 MHz with DVDD under 2.7 V).</param>
    /// <param name="gpio">The controller of <paramref name="pins"/>.</param>
    /// <param name="pins">The wiring.</param>
    /// <param name="board">The chips that are fitted; by default one ADS1298.</param>
    /// <param name="clock">By default the system's.</param>
    public Ads1298Driver(
        SpiDevice spi,
        GpioController gpio,
        Ads1298Pins pins,
        BoardInfo? board = null,
        IDriverClock? clock = null
    )
    {
        ArgumentNullException.ThrowIfNull(spi);
        ArgumentNullException.ThrowIfNull(gpio);
        ArgumentNullException.ThrowIfNull(pins);
        _gpio = gpio;
        _pins = pins;
        Board = board ?? new BoardInfo();
        Clock = clock ?? new SystemDriverClock();
        if (
            spi.ConnectionSettings
            is not {
                Mode: SpiMode.Mode1,
                DataFlow: DataFlow.MsbFirst,
                DataBitLength: 8,
                ClockFrequency: > 0 and <= FastestSclkHz
            }
        )
        {
            throw new ArgumentException(
                "the chip needs SPI mode 1, 8-bit words, the most significant bit first, and a clock of at most 20 MHz."
            );
        }

        if (!Board.IsPossible || pins.ChipSelects.Count != Board.AddressableChips)
        {
            throw new ArgumentException(
                "a board has 1 to 4 chips of 4, 6 or 8 channels, with a chip select each, or one for a whole daisy chain."
            );
        }

        _chipChannels = [.. Board.ChipChannels];
        _frameBytes = Board.FrameBytes;
        _bus = new ChipBus(spi, gpio, [.. pins.ChipSelects], Board.ClockHz, Clock);
        _registers = new RegisterBank(_bus, Board, () => Clock.Now);
    }

    /// <summary>The chips that are fitted.</summary>
    public BoardInfo Board { get; }

    /// <summary>Whether conversions run.</summary>
    public bool IsStreaming => _isStreaming;

    /// <summary>The falling edges of DRDY since <see cref="Start"/>, whether their frames were read or not.</summary>
    public long Conversions => Volatile.Read(ref _conversions);

    internal IDriverClock Clock { get; }

    private bool HasChainBits => Board.IsDaisyChain && Board.Model.ChainGapBits > 0;

    /// <summary>Takes the pins, waits 1 s (ADS1299: 2.5 s) for the chips to wake, and resets them (datasheet 11.1).</summary>
    public void PowerUp()
    {
        if (_openPins.Count == 0)
        {
            OpenPins();
        }

        Clock.Delay(Board.Model.PowerOnTime);
        Reset();
    }

    /// <summary>Stops conversions and puts every register back to its default.</summary>
    public void Reset()
    {
        _isStreaming = false;
        if (_pins.Reset is int reset)
        {
            _gpio.Write(reset, PinValue.Low);
            Wait(clocks: 2);
            _gpio.Write(reset, PinValue.High);
        }
        else
        {
            _bus.SendToEach(Opcode.Reset);
        }

        Wait(clocks: 18);
        _bus.SendToEach(Opcode.StopReadingContinuously);
        _registers.Forget();
    }

    /// <summary>Writes the settings, reads them back, and waits for the reference.</summary>
    /// <returns>The rate and scale, from what was read back.</returns>
    /// <exception cref="BoardException">A chip is missing, is another part, or does not keep its registers.</exception>
    public AcquisitionFormat Configure(AcquisitionSettings settings)
    {
        AcquisitionFormat format = Registers.Configure(settings);
        if (_registers.ReferenceWait is { Ticks: > 0 } wait)
        {
            Clock.Delay(wait);
        }

        return format;
    }

    /// <summary>Reads consecutive registers of a chip, while conversions are stopped. A daisy chain shows only chip 0.</summary>
    public void ReadRegisters(int chip, Register first, Span<byte> values) => Registers.Read(chip, first, values);

    /// <summary>Writes consecutive registers of a chip, while conversions are stopped. In a daisy chain, chip 0 stands for all.</summary>
    public void WriteRegisters(int chip, Register first, ReadOnlySpan<byte> values) =>
        Registers.Write(chip, first, values);

    /// <summary>Whether the SPI clock can shift a frame out between two conversions, at the rate that is set (9.5.1.2).</summary>
    public bool CanKeepUp()
    {
        Span<byte> config1 = stackalloc byte[1];
        ReadRegisters(0, Register.Config1, config1);
        return _bus.SecondsToRead(_frameBytes + (HasChainBits ? 1 : 0))
            < (Board.Model.ClocksPerConversion(config1[0]) - 4.0) / Board.ClockHz;
    }

    /// <summary>
    /// Starts all chips in step. It uses the opcode, so that a chip which resets itself halts instead of going on at another rate and scale.
    /// </summary>
    public void Start()
    {
        RequireStopped();
        _startingThread = Environment.CurrentManagedThreadId;
        _conversions = 0;
        _conversionsHandled = 0;
        _bus.SendToEach(Opcode.StopReadingContinuously);
        _watch.Start(Clock.Now, _registers.ClocksPerConversion, Board.ClockHz);
        _bus.SendToAllAtOnce(Opcode.Start);
        _isStreaming = true;
        _bus.SendToEach(Opcode.ReadContinuously);
    }

    /// <summary>Stops counting, and waits until the conversion under way has ended.</summary>
    public void Stop()
    {
        if (_isStreaming)
        {
            _isStreaming = false;
            _bus.SendToEach(Opcode.StopReadingContinuously);
            _bus.SendToEach(Opcode.Stop);
            Wait(LongestConversion);
        }
    }

    /// <summary>Waits for a conversion that has not been read. It spins, since a sleeping thread wakes too late.</summary>
    public bool WaitForFrame(TimeSpan timeout)
    {
        for (TimeSpan end = Clock.Now + timeout; !HasUnreadFrame(); Clock.Delay(PollInterval))
        {
            if (Clock.Now >= end)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Reads the newest conversion, if it is unread. A frame that the next conversion overtook may be torn, and is not returned.
    /// Where DRDY's callbacks come from another thread, as on a Raspberry Pi, they prove nothing: a frame is then returned only if DRDY was seen high
    /// less than a period before the read ended, so wait for it in <see cref="WaitForFrame"/>.</summary>
    /// <param name="frame">Takes <see cref="BoardInfo.FrameBytes"/> bytes, for <see cref="FrameCodec"/>.</param>
    /// <param name="conversion">Its number, from 0 at <see cref="Start"/>. A jump means that frames were missed.</param>
    public bool TryReadFrame(Span<byte> frame, out long conversion)
    {
        conversion = Conversions - 1;
        if (!_isStreaming || !HasUnreadFrame())
        {
            return false;
        }

        long seen = Conversions;
        TimeSpan begun = Clock.Now;
        conversion = _callbacksAreLate ? _watch.Next : seen - 1;
        ReadFrame(frame);
        bool isProven = _watch.Prove(begun, Clock.Now);
        _conversionsHandled = seen;
        return _callbacksAreLate ? isProven && Conversions <= conversion + 1 : Conversions == seen;
    }

    /// <summary>Stops conversions and releases the pins.</summary>
    public void Dispose()
    {
        if (_openPins.Count > 0)
        {
            Stop();
            _gpio.UnregisterCallbackForPinValueChangedEvent(_pins.DataReady, CountConversion);
            _openPins.ForEach(_gpio.ClosePin);
            _openPins.Clear();
        }
    }

    private RegisterBank Registers
    {
        get
        {
            RequireStopped();
            return _registers;
        }
    }

    // Only a simulation calls back at once, on the driver's own thread. Otherwise the pin says when a frame is ready.
    private bool HasUnreadFrame()
    {
        long callbacks = Conversions;
        _callbacksAreLate |= callbacks > 0 && _callbackThread != Environment.CurrentManagedThreadId;
        if (!_isStreaming || (!_callbacksAreLate && callbacks != _conversionsHandled))
        {
            return callbacks != _conversionsHandled;
        }

        TimeSpan now = Clock.Now;
        if (_gpio.Read(_pins.DataReady) == PinValue.High)
        {
            _watch.SawHigh(now, callbacks);
            return false;
        }

        _callbacksAreLate |=
            Conversions == _conversionsHandled || _callbackThread != Environment.CurrentManagedThreadId;
        return true;
    }

    private void ReadFrame(Span<byte> frame)
    {
        if (HasChainBits)
        {
            Span<byte> shifted = stackalloc byte[_frameBytes + 1];
            _bus.ReadData(0, shifted);
            FrameCodec.RemoveDaisyBits(shifted, _chipChannels, frame);
            return;
        }

        for (int chip = 0; chip < Board.AddressableChips; chip++)
        {
            int length = Board.IsDaisyChain ? _frameBytes : FrameCodec.WordBytes * (_chipChannels[chip] + 1);
            _bus.ReadData(chip, frame[..length]);
            frame = frame[length..];
        }
    }

    private void RequireStopped()
    {
        if (_isStreaming || _openPins.Count == 0)
        {
            throw new InvalidOperationException(
                _isStreaming ? "Conversions are running. Call Stop first." : "Call PowerUp first."
            );
        }
    }

    private void OpenPins()
    {
        OpenOutput(_pins.Start, PinValue.Low);
        foreach (int? pin in _pins.ChipSelects.Cast<int?>().Append(_pins.PowerDown).Append(_pins.Reset))
        {
            OpenOutput(pin, PinValue.High);
        }

        _gpio.OpenPin(_pins.DataReady, PinMode.Input);
        _openPins.Add(_pins.DataReady);
        _gpio.RegisterCallbackForPinValueChangedEvent(_pins.DataReady, PinEventTypes.Falling, CountConversion);
    }

    private void OpenOutput(int? pin, PinValue level)
    {
        if (pin is int number)
        {
            _gpio.OpenPin(number, PinMode.Output, level);
            _openPins.Add(number);
        }
    }

    private void CountConversion(object sender, PinValueChangedEventArgs edge)
    {
        if (!_isStreaming)
        {
            return;
        }

        // A simulation calls back on the thread that started the stream, and so needs no lock.
        _callbackThread = Environment.CurrentManagedThreadId;
        if (_callbackThread == _startingThread)
        {
            _conversions++;
        }
        else
        {
            Interlocked.Increment(ref _conversions);
        }
    }

    private void Wait(int clocks) => Clock.Delay(ChipBus.Clocks(clocks, Board.ClockHz));
}
