using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Rules;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Ads1298Emulator.Timing;
using EmgHil.Harness.Procedures.Diagnosis.Bus;
using EmgHil.Harness.Procedures.Diagnosis.Frames;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Procedures.Diagnosis.Registers;

using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

/// <summary>Judges a dump of registers, by writing it into the emulated chip and reading a frame.</summary>
internal static class RegisterDiagnosis
{
    private static readonly SpiFormat Gentle = new(1_000_000);

    public static void Run(RegisterDump dump, DiagnosisRequest request, Findings findings)
    {
        ChipPart part = request.Part ?? dump.Part ?? ChipPart.Ads1298;
        findings.Subject = $"{part.Name()}; {dump.Values.Count} registers";
        findings.Notes.AddRange(dump.Notes);
        if (dump.Values.Count > 3 && dump.Values.Values.Distinct().ToArray() is [(0 or 0xFF) and var stuck])
        {
            findings.Fail(
                "answers",
                $"every register reads {stuck:X2}h",
                $"{ChipFacts.WhyIdIsWrong(stuck, part)}; or RREG was sent in RDATAC mode"
            );
            return;
        }

        if (dump.Values.TryGetValue(Id, out byte id))
        {
            if (((id ^ (int)part) & ChipFacts.IdBits(part)) != 0)
            {
                findings.Fail(
                    "chip_id",
                    $"ID reads {id:X2}h, and an {part.Name()}'s is {(int)part:X2}h",
                    ChipFacts.WhyIdIsWrong(id, part)
                );
                findings.Notes.Add("with a wrong ID, the other values may be misread too.");
            }
            else
            {
                findings.Pass("chip_id", $"{id:X2}h, an {part.Name()}");
            }
        }
        else if (request.Part is null)
        {
            findings.Notes.Add($"assumed: an {part.Name()}, since the dump has no ID. --part names another.");
        }

        Ads1298Bus bus = request.CreateBus(part);
        Apply(dump, bus);
        findings.TakeRules(bus, request.Options, rule =>
            rule with
            {
                Time = 0,
                Line =
                    $"{rule.Grade?.ToString().ToLowerInvariant()}: {rule.Name} [datasheet {rule.Section}]: {rule.Message}. {rule.Fix}",
            }
        );
        Describe(dump, bus, findings);
    }

    private static void Apply(RegisterDump dump, Ads1298Bus bus)
    {
        ChipCore chip = bus.State.Chips[0];
        var knowledge = new RegisterKnowledge(bus);
        var sight = new RuleSight(Lines.None, hasTrueEdges: false, knowledge);
        bus.State.Rules.CanJudge = sight.CanJudge;
        void Send(params byte[] bytes) => bus.Exchange(bytes, [], Gentle);

        bus.Sleep(TimeSpan.FromSeconds(30));
        Send(Opcodes.Reset);
        bus.Sleep(TimeSpan.FromSeconds(1));
        Send(Opcodes.Sdatac);
        sight.IsPlaying = true;
        foreach ((int address, byte value) in dump.Values.Where(register => chip.Registers.IsWritable(register.Key)))
        {
            // A value that the chip resets to was not the host's choice.
            int readOnly = ~ChipFacts.WritableBits(chip, address) & (address == Config3 ? 1 : 0);
            if (value != chip.Registers[address])
            {
                Send((byte)(Opcodes.Wreg | address), 0, (byte)(value & ~readOnly));
            }

            knowledge.Written(address);
        }

        bus.Sleep(TimeSpan.FromSeconds(5));
        Send(Opcodes.Start);
        Send(Opcodes.Rdatac);
        bus.WaitForDrdy(bus.NowPs + Picoseconds.PerSecond);
        Send(new byte[chip.Output.FrameBits / 8]);
    }

    private static void Describe(RegisterDump dump, Ads1298Bus bus, Findings findings)
    {
        ChipCore chip = bus.State.Chips[0];
        int[] present = [.. dump.Values.Keys.Where(chip.Registers.Exists)];
        findings.Tables.Add(
            new Table(
                "The registers",
                ["register", "value", "meaning"],
                [
                    .. present.Select(address =>
                        (string[])
                            [
                                chip.Registers.Map.NameOf(address),
                                $"{dump.Values[address]:X2}h",
                                chip.Registers.Map.MeaningOf(address, dump.Values[address]),
                            ]
                    ),
                ]
            )
            {
                IsProse = true,
            }
        );
        findings.Parts.Add(
            (
                Topic.Registers,
                new Table(
                    "Every field",
                    ["register", "field", "value", "meaning"],
                    [
                        .. from address in present
                        from field in ChipFacts.RegisterOf(chip, address).Fields
                        where field.Kind != FieldKind.Reserved
                        select (string[])
                            [
                                chip.Registers.Map.NameOf(address),
                                field.Name,
                                $"{field.Of(dump.Values[address])}",
                                field.Help,
                            ],
                    ]
                )
                {
                    IsProse = true,
                }
            )
        );
        if (dump.Values.ContainsKey(Config1))
        {
            findings.Readings.Set(Measured.SampleRate, bus.Chip.SampleRateHz);
            findings.Notes.Add(
                $"the rate is {bus.Chip.SampleRateHz:0.###} SPS, with a clock of {chip.Clock.Hz / 1e6:0.###} MHz."
            );
        }

        int[] channels =
        [
            .. Enumerable.Range(0, bus.Chip.ChannelCount).Where(channel => dump.Values.ContainsKey(Ch1Set + channel)),
        ];
        double referenceVolts = dump.Values.ContainsKey(Config3) ? chip.Analog.Reference.NominalVolts : 0;
        string Scaled(FormattableString text) => referenceVolts > 0 ? text.ToString() : "no reference known";
        if (channels.Length > 0)
        {
            findings.Tables.Add(
                new Table(
                    "The channels' scale",
                    ["channel", "gain", "uV a code", "range"],
                    [
                        .. channels.Select(channel =>
                            (string[])
                                [
                                    $"ch{channel + 1}{(chip.Registers.IsPowered(channel) ? "" : " (off)")}",
                                    $"{chip.Registers.Gain(channel)}",
                                    Scaled($"{FrameJudge.MicrovoltsPerCode(chip, channel):G5}"),
                                    Scaled($"+-{1e3 * referenceVolts / chip.Registers.Gain(channel):0.#} mV"),
                                ]
                        ),
                    ]
                )
            );
        }

        if (
            present.Length > 8
            && present
                .Where(chip.Registers.IsWritable)
                .All(address =>
                    address is Config2 or Gpio || dump.Values[address] == ChipFacts.RegisterOf(chip, address).Reset
                )
        )
        {
            findings.Notes.Add(
                "every register has its reset value. If the host has set the chip up, its writes were lost (they are ignored in RDATAC mode), or the chip has reset since."
            );
        }

        if (findings.Rules.Any(rule => rule.Name == RuleBook.NoReference.Name))
        {
            findings.Notes.Add("if the board feeds VREFP itself, give --external-reference.");
        }

        findings.NotSeen.Add("the bus and its timing");
        if (
            Enumerable
                .Range(0, 26)
                .Any(address => chip.Registers.IsWritable(address) && !dump.Values.ContainsKey(address))
        )
        {
            findings.NotSeen.Add("the registers that the dump leaves out");
        }
    }
}
