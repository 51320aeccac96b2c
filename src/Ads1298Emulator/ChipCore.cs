using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Analog;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Rules;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator;

/// <summary>The blocks of one chip, and what passes between them.</summary>
internal sealed class ChipCore
{
    private readonly BusState _bus;
    private readonly int[] _codes = new int[8];

    public ChipCore(ChipOptions options, int index, BusState bus)
    {
        Options = options;
        Family = options.Family;
        Index = index;
        _bus = bus;
        Strict = options.Strict;
        Clock = new ChipClock(options.ClockHz);
        Registers = new RegisterFile(options);
        Power = new PowerControl(this);
        Timer = new ConversionTimer(this);
        Port = new SerialInterface(this);
        Decoder = new CommandDecoder(this);
        Output = new OutputRegister(options.ChannelCount);
        Reads = new ReadWatcher(this);
        Analog = new AnalogPath(this);
        Gpio = new GpioPins(this);
        Power.ClockSwitched(duringPowerOn: true);
    }

    public ChipOptions Options { get; }

    public ChipFamily Family { get; }

    public int Index { get; }

    public bool Strict { get; }

    public ChipClock Clock { get; }

    public RegisterFile Registers { get; }

    public PowerControl Power { get; }

    public ConversionTimer Timer { get; }

    public SerialInterface Port { get; }

    public CommandDecoder Decoder { get; }

    public OutputRegister Output { get; }

    public ReadWatcher Reads { get; }

    public AnalogPath Analog { get; }

    public GpioPins Gpio { get; }

    public BusState Bus => _bus;

    public Action<Conversion>? Converted { get; set; }

    /// <summary>The host has been told that it uses the other family's tables, which explains its other odd values too.</summary>
    public bool HostMistakesFamily { get; set; }

    /// <summary>The host has read ID, and has written no register since.</summary>
    public bool HostStoppedAtId { get; set; }

    public long NowPs => _bus.NowPs;

    public long NextEventPs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Min(Timer.NextEventPs, Math.Min(Power.ResetTakesHoldPs, Port.CommitPs));
    }

    /// <summary>How the report of a breach of timing ends.</summary>
    public string Loss => Strict ? "; it is lost" : "";

    /// <summary>Counts a breach. Returns null if it is a repeat, so that <c>Break(rule)?.Say(...)</c> builds no text for it.</summary>
    public Breach? Break(Rule rule) => Break(rule, rule.Grade);

    /// <summary>Counts a breach that is milder or graver than is usual for its rule.</summary>
    public Breach? Break(Rule rule, RuleGrade grade) => Port.IsGarbled ? null : _bus.Rules.Count(rule, grade, this);

    /// <summary>Counts a breach of timing, which in strict mode costs the command or the pulse, and is then a fault.</summary>
    public Breach? BreakTiming(Rule rule) => Break(rule, Strict ? RuleGrade.Fault : rule.Grade);

    /// <summary>Acts on all that is due now.</summary>
    public void RunEvents()
    {
        while (NextEventPs <= NowPs)
        {
            if (Port.CommitPs != Picoseconds.Never)
            {
                Port.Commit();
            }
            else if (Power.ResetTakesHoldPs <= NowPs)
            {
                Power.HoldInReset();
            }
            else if (Timer.NextFallPs <= NowPs)
            {
                Convert();
            }
            else
            {
                Timer.RaiseDrdy();
            }
        }
    }

    public void RestoreDefaults()
    {
        Registers.Reset();
        Reads.Reset();
        Decoder.Restart();
        Output.Clear();
        Timer.Reset();
        Analog.Reset();
    }

    public byte ReadRegister(int address) =>
        address switch
        {
            RegisterMap.Config3 => (byte)(Registers[address] | (Analog.IsRightLegOff() ? 1 : 0)),
            RegisterMap.LoffStatP => (byte)(Analog.ReadComparators() >> 8),
            RegisterMap.LoffStatN => (byte)Analog.ReadComparators(),
            RegisterMap.Gpio => (byte)((Gpio.Levels << 4) | Registers.Get(address, Fields.GpioInputs)),
            _ => Registers[address],
        };

    public void WriteRegister(int address, byte value)
    {
        bool wasSingleShot = Registers.SingleShot;
        Gpio.BeforeChange();
        if (!Registers.Write(address, value))
        {
            return;
        }

        if (Family.FilterRegisters.Contains(address))
        {
            if (Timer.IsStreaming && Reads.IsFollowingStream)
            {
                Break(RuleBook.FilterRestart)
                    ?.Say(
                        $"{Registers.Map.Describe(address, value)} restarts the filter while frames are being read, which leaves a gap of {Family.SettleCycles(8192) / 8192.0:0.#} periods"
                    );
            }

            Timer.RestartFilter(NowPs);
        }

        if (Registers.SingleShot != wasSingleShot)
        {
            Timer.ModeChanged();
        }

        Analog.SettingsChanged();
    }

    public void SetClock(double hz)
    {
        bool ran = Clock.Runs;
        double periodPs = Clock.PeriodPs;
        Clock.Set(hz, NowPs);
        if (ran == Clock.Runs)
        {
            Timer.Stretch(Clock.PeriodPs / periodPs);
            Analog.SettingsChanged();
        }
        else
        {
            Power.ClockSwitched(duringPowerOn: NowPs < Power.PowerOnEndPs);
            Timer.RestartFilter(NowPs);
        }
    }

    private void Convert()
    {
        Timer.CompleteConversion();
        Gpio.Drift();
        FrameQuality quality = Analog.Convert(_codes, out int comparators);
        int status = 0xC00000 | (comparators << 4) | Gpio.Latched;
        ReadOnlySpan<int> codes = _codes.AsSpan(0, Options.ChannelCount);
        Output.Store(status, codes);
        Reads.FrameArrived(quality);
        Decoder.FrameArrived();
        Converted?.Invoke(
            new Conversion
            {
                TimePs = NowPs,
                Number = Timer.FallCount - 1,
                Status = status,
                Codes = codes,
                Settled = quality.Settled,
            }
        );
    }
}
