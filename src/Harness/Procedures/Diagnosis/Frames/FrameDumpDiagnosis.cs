using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis.Bus;
using EmgHil.Harness.Procedures.Diagnosis.Registers;
using EmgHil.Harness.Results;
using EmgHil.Recordings.Dumps;

namespace EmgHil.Harness.Procedures.Diagnosis.Frames;

/// <summary>Judges a dump of frames.</summary>
internal static class FrameDumpDiagnosis
{
    public static void Run(FrameDump dump, RegisterDump? registers, DiagnosisRequest request, Findings findings)
    {
        ChipPart part = request.Part
            ?? registers?.Part
            ?? ChipFacts.PartFor(dump.FrameBytes, isAds1299: request.Gain == 24);
        ChipCore chip = Configure(request.CreateBus(part), registers, request, findings);
        bool knowsScale = registers is not null || request.Gain is not null;
        bool knowsRate = registers?.Values.ContainsKey(RegisterMap.Config1) == true || request.RateHz is not null;
        if (request.Options.Capture && !knowsRate)
        {
            throw new InputException(
                "--capture: a dump of frames does not give its rate. Add --rate, or --registers FILE."
            );
        }

        var tally = new FrameTally();
        var broken = new Occurrences();
        using var saver = new SampleSaver(request, request.RateHz, findings);
        foreach (DumpedFrame frame in dump.Frames())
        {
            request.Options.Cancellation.ThrowIfCancellationRequested();
            if (frame.StrayBytes > 0)
            {
                broken.Add(frame.Line);
            }

            tally.Add(frame.Bytes, frame.Line);
            saver.Add(
                tally.Count + broken.Count,
                frame.Bytes,
                knowsScale ? chip : null,
                chip.Clock.Hz / chip.Registers.CyclesPerConversion
            );
        }

        if (tally.Count == 0)
        {
            throw new InputException(
                new Place(request.Path),
                "there is no whole frame in this dump. Save a longer one."
            );
        }

        saver.Complete();
        findings.Subject ??= $"{tally.Count} frames of {dump.FrameBytes} bytes";
        findings.Readings.Set(Measured.Frames, tally.Count);
        findings.NotSeen.AddRange([
            "the bus and its timing",
            "frames that were lost",
            .. registers is null ? ["the registers"] : Array.Empty<string>(),
        ]);
        var judge = new FrameJudge(tally, findings, line => $"line {line}");
        JudgeAlignment(dump, broken, findings);
        if (!judge.JudgeStatus())
        {
            return;
        }

        judge.JudgeSequence();
        judge.JudgeRails(isReferenceOff: false);
        judge.JudgeNoise(chip, channel =>
            request.Shorted
            || (
                registers is not null
                && chip.Registers.IsPowered(channel)
                && chip.Registers.Input(channel) == MuxInput.Shorted
            )
        );
        judge.Tabulate(knowsScale ? chip : null);
        if (!request.Shorted && registers is null && tally.Channels.All(channel => channel.Deviation is > 0 and < 1000))
        {
            double codes = ChipFacts.NoiseMicrovolts(chip, 0) / FrameJudge.MicrovoltsPerCode(chip, 0);
            findings.Notes.Add(
                $"every channel is quiet, at {tally.Channels.Min(channel => channel.Deviation):0} to {tally.Channels.Max(channel => channel.Deviation):0} codes rms. "
                    + $"With shorted inputs the datasheet's noise is {codes:0} codes at gain {chip.Registers.Gain(0)} and {chip.Clock.Hz / chip.Registers.CyclesPerConversion:0} SPS. "
                    + "To judge it, add --shorted with --gain and --rate, or --registers FILE."
            );
        }
    }

    private static void JudgeAlignment(FrameDump dump, Occurrences broken, Findings findings)
    {
        // Bytes that run on may begin anywhere in a frame, but not inside a byte.
        if (dump.StatusBit is { } bit && (dump.HasFramePerLine ? bit != 0 : bit % 8 != 0))
        {
            int shift = dump.HasFramePerLine || bit < 0 ? bit : (bit % 8) - (bit % 8 > 4 ? 8 : 0);
            (string summary, string cause) = FrameJudge.DescribeShift(shift, dump.FrameBytes);
            findings.Fail("alignment", summary, cause);
            findings.Notes.Add("the other checks are of the frames as they are once the shift is undone.");
        }
        else if (broken.Count > 0)
        {
            findings.Fail(
                "alignment",
                $"{broken.Count} time(s), bytes belong to no whole frame, first before line {broken.FirstPlace}",
                "bytes were lost or added between the chip and this file: the serial link overflows, or reads are cut short"
            );
        }
        else if (dump.StatusBit is not null)
        {
            findings.Pass(
                "alignment",
                $"a status word and {dump.ChannelCount} channels, every {dump.FrameBytes} bytes"
            );
        }
    }

    private static ChipCore Configure(
        Ads1298Bus bus,
        RegisterDump? registers,
        DiagnosisRequest request,
        Findings findings
    )
    {
        var knowledge = new RegisterKnowledge(bus);
        ChipCore chip = bus.State.Chips[0];
        if (registers is not null)
        {
            registers.CopyTo(knowledge);
            return chip;
        }

        if (request.Shorted && (request.Gain is null || request.RateHz is null))
        {
            throw new InputException(
                "--shorted: the noise depends on the gain and the rate. Add --gain and --rate, or --registers FILE."
            );
        }

        if (request.ExternalReferenceVolts is null)
        {
            knowledge.Adopt(RegisterMap.Config3, (byte)(chip.Registers[RegisterMap.Config3] | 0x80));
        }

        if (request.RateHz is { } rateHz && !knowledge.AssumeRate(rateHz))
        {
            throw new InputException(
                $"--rate: the {chip.Options.Part.Name()} has no rate of {rateHz} SPS. Give one such as 500 or 2000."
            );
        }

        if (request.Gain is { } gain)
        {
            if (!knowledge.AssumeGain(gain))
            {
                throw new InputException(
                    $"--gain: the {chip.Options.Part.Name()} has no gain of {gain}. Check it, or give --part."
                );
            }

            findings.Notes.Add(
                $"assumed: an {chip.Options.Part.Name()} with a reference of {chip.Analog.Reference.NominalVolts} V."
            );
        }

        return chip;
    }
}
