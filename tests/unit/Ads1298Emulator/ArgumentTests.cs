using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>Each setting is taken at both ends of its range, and refused just outside it with words that give the range.</summary>
internal sealed class ArgumentTests
{
    private const double Infinity = double.PositiveInfinity,
        NaN = double.NaN;

    private static readonly (string Says, Action<double> Use, double[] Taken, double[] Refused)[] Settings =
    [
        ("must be an ADS1294", x => Bus(new() { Part = (ChipPart)x }), [0x90, 0xD2], [0x3F, 0x93]),
        ("from 100 kHz to 10 MHz", x => Bus(new() { ClockHz = x }), [0, 1e5, 1e7], [99_999, 1.0001e7, NaN]),
        ("0 (missing)", x => Bus().SetClock(x), [0, 1e5], [-1]),
        ("from 2.7 V to 5.25 V", x => Bus(new() { AnalogSupplyVolts = x }), [2.7, 5.25], [2.69, 5.26]),
        ("from 1.65 V to 3.6 V", x => Bus(new() { DigitalSupplyVolts = x }), [1.65, 3.6], [1.64, 3.61]),
        ("from 0 V to the analog supply", x => Bus(new() { ExternalReferenceVolts = x }), [0, 5], [-0.01, 5.01]),
        ("from -40 to 85", x => Bus(new() { TemperatureCelsius = x }), [-40, 85], [-41, 86]),
        (
            "one that the part has",
            x =>
                Bus(
                    new()
                    {
                        Part = ChipPart.Ads1294,
                        Defects = new() { DeadChannels = [(int)x] },
                    }
                ),
            [1, 4],
            [0, 5]
        ),
        (
            "A defective channel",
            x =>
                Bus(
                    new()
                    {
                        Defects = new() { DeadChannels = [1], NoisyChannels = [(int)x] },
                    }
                ),
            [8],
            [9]
        ),
        ("from 1 to a million", x => Bus(new() { Defects = new() { NoiseFactor = x } }), [1, 1e6], [0.99, 1.01e6]),
        (
            "above -100 % and at most 100 %",
            x => Bus(new() { Defects = new() { ReferenceError = x } }),
            [-0.99, 1],
            [-1, 1.01]
        ),
        ("from 0 to 23", x => Bus(new() { Defects = new() { StuckBit = (int)x } }), [0, 23], [-1, 24]),
        ("There is no rule 'cs_hlod'", x => Bus(new() { AllowedRules = [x == 0 ? "cs-hold" : "cs_hlod"] }), [0], [1]),
        ("1 to 16 chips", x => _ = new Ads1298Bus(chipCount: (int)x), [1, 16], [-1, 0, 17, int.MaxValue]),
        ("The chips are 0 to 1", x => new Ads1298Bus(chipCount: 2).ReadPin(ChipPin.Drdy, (int)x), [0, 1], [-1, 2]),
        (
            "The channels are 1 to 6",
            x => Bus(new() { Part = ChipPart.Ads1296 }).Chip.SetInput((int)x, 0),
            [1, 6],
            [0, 7]
        ),
        ("Voltages must be finite", x => Bus().Chip.SetInput(1, x), [-1e3], [Infinity, NaN]),
        ("a frequency from 0 to 1 GHz", x => Bus().Chip.SetSine(1, x, 1), [0, 1e9], [-1, 1.01e9]),
        ("The voltage must be finite", x => Bus().Chip.SetCommonMode(x), [-1e3], [Infinity]),
        ("cannot be negative", x => Bus().Chip.SetRightLegElectrode(x), [0, Infinity], [-1, NaN]),
        ("GPIO pins are 1 to 4", x => Bus().Chip.SetGpio((int)x, true), [1, 4], [0, 5]),
        ("address", x => Bus().Chip.PeekRegister((int)x), [0, 26], [-1]),
        (
            "outputs of the chip",
            x => Bus().SetPin((ChipPin)x, true),
            [(int)ChipPin.Din],
            [(int)ChipPin.Dout, (int)ChipPin.Drdy]
        ),
        ("pin", x => Bus().ReadPin((ChipPin)x), [(int)ChipPin.Pwdn], [99]),
        (
            "Only SCLK, DIN and DOUT",
            x => Bus().SetLineFault((ChipPin)x, default),
            [(int)ChipPin.Din],
            [(int)ChipPin.Cs]
        ),
        (
            "error rate must be from 0 to 1",
            x => Bus().SetLineFault(ChipPin.Din, new(ErrorRate: x)),
            [0, 1],
            [-0.01, 1.01]
        ),
        ("from 1 Hz to 1 GHz", x => Bus().Transfer([0], [], new(x)), [1, 1e9], [0.99, 1.01e9]),
        ("SCLK must be", x => Bus().Transfer([0], [], x == 0 ? default : new(x)), [1e6], [0]),
        ("0, 1, 2 or 3", x => Bus().Transfer([0], [], new(1e6, (int)x)), [0, 3], [-1, 4]),
        ("from 0 to 1 s", x => Bus().Transfer([0], [], new(1e6, GapPs: (long)x)), [0, 1e12], [-1, 1e12 + 1]),
        ("equally long", x => Bus().Transfer([0, 0], new byte[(int)x], new(1e6)), [0, 2], [1, 3]),
        ("duration", x => Bus().Sleep(TimeSpan.FromDays(x)), [0, 100], [-0.001, 100.001]),
        ("ends 100 days after", x => Bus().AdvanceTo((long)(x * 86_400e12)), [100], [100.001]),
        ("from 1 Hz to 10 MHz", x => Bus().Connect(new FunctionSource(x, _ => 0)), [1, 1e7], [0.99, 1.01e7]),
        (
            "channels, but the chips have 16",
            x => new Ads1298Bus(chipCount: 2).Connect(new FunctionSource(8000, _ => 0) { ChannelCount = (int)x }),
            [0, 16],
            [-1, 17]
        ),
        (
            "more samples than the block holds",
            x => Host.Streaming().With(h => h.Bus.Connect(new Miscounting((int)x))).Drdy(),
            [0, 128],
            [-1, 129]
        ),
        ("words of 8 bits", x => Spi(new(0, 0) { DataBitLength = (int)x }), [8], [16]),
        ("no such chip", x => Spi(new(0, 0), (int)x), [0], [-1, 1]),
        ("SCLK must be from", x => Spi(new(0, 0) { ClockFrequency = (int)x }), [1], [0]),
        ("more /CS pins than chips", x => Gpio(new() { Cs = [.. Enumerable.Range(0, (int)x)] }), [1], [2]),
        ("on the same host pin", x => Gpio(new() { Drdy = 5, Start = (int)x }), [4], [5]),
    ];

    private static IEnumerable<TestCaseData> Cases =>
        Settings.Select(s => new TestCaseData(s.Says, s.Use, s.Taken, s.Refused).SetArgDisplayNames(s.Says));

    [TestCaseSource(nameof(Cases))]
    public void A_setting_has_its_range(string says, Action<double> use, double[] taken, double[] refused)
    {
        Array.ForEach(taken, use);
        foreach (double value in refused)
        {
            Assert.That(
                () => use(value),
                Throws.InstanceOf<ArgumentException>().With.Message.Contains(says),
                $"{value}"
            );
        }
    }

    private static Ads1298Bus Bus(ChipOptions? options = null) => new(options);

    private static void Spi(SpiConnectionSettings settings, int chip = 0) =>
        new VirtualHost(Bus()).CreateSpiDevice(settings, chip).Dispose();

    private static void Gpio(HostPins pins)
    {
        using GpioController gpio = new VirtualHost(Bus()).CreateGpioController(pins);
    }

    private sealed class Miscounting(int count) : IElectrodeSource
    {
        public double SampleRateHz => 8000;

        public int ChannelCount => 1;

        public int Read(ElectrodeBlock block) => count;
    }
}
