using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Rules;
using EmgHil.Ads1298Emulator.Timing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Procedures.Diagnosis.Frames;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

/// <summary>Compares what the real chip answered with what ours would, and says what each difference suggests.</summary>
internal sealed class TraceJudge(TracePlayer player, Ads1298Bus bus, PinMap pins, FrameTally tally, Findings findings)
{
    /// <summary>A host that asks for RDATAC mode and then waits this long for data has forgotten to start them.</summary>
    private const long LongestWaitForStartPs = 100 * Picoseconds.PerMillisecond;

    private readonly ChipCore _chip = bus.State.Chips[0];

    public void Judge(RunOptions options)
    {
        var frames = new FrameJudge(tally, findings, timePs => $"{timePs / 1e9:0.###} ms");
        JudgeSelection();
        JudgeAnswers();
        JudgeDrdy();
        findings.Readings.Set(Measured.Frames, player.FramesRead);
        if (tally.Count > 0 && frames.JudgeStatus())
        {
            if (!pins.Has(Lines.Drdy))
            {
                frames.JudgeSequence();
            }

            frames.JudgeRails(
                isReferenceOff: player.Registers.Knows(Config3) && _chip.Analog.Reference.NominalVolts == 0
            );
            frames.JudgeNoise(_chip, channel =>
                player.Registers.KnowsScale
                && player.Registers.Knows(Config1)
                && _chip.Registers.IsPowered(channel)
                && _chip.Registers.Input(channel) == MuxInput.Shorted
            );
            frames.Tabulate(player.Registers.KnowsScale ? _chip : null);
        }

        findings.TakeRules(bus, options, rule =>
        {
            if (
                rule.Name != RuleBook.NoReference.Name
                || !frames.HasLiveChannel
                || _chip.Analog.Reference.NominalVolts > 0
            )
            {
                return rule;
            }

            findings.Notes.Add(
                "assumed: the board feeds VREFP, since PD_REFBUF is 0 and yet the codes are not railed. --external-reference gives the scale."
            );
            return null;
        });
    }

    private void JudgeSelection()
    {
        if (
            player.SelectedClocks == 0
            && player.UndersampledBursts == 0
            && player.UnselectedClocks >= 16
            && player.SelectedPs == 0
        )
        {
            findings.Fail(
                "chip_selected",
                $"SCLK ran for {player.UnselectedClocks} clocks, and /CS never went low",
                "no chip is selected: the host's /CS pin is not an output, is another pin, or is driven the wrong way round"
            );
        }
    }

    private void JudgeAnswers()
    {
        ChipPart part = _chip.Options.Part;
        if (player.Registers.WrongAnswers is not [var wrong, ..])
        {
            if (player.Registers.Compared > 0)
            {
                findings.Pass("answers", $"all {player.Registers.Compared} register values that were read are as ours");
            }

            return;
        }

        string summary = string.Join(
            "; ",
            player
                .Registers.WrongAnswers.Take(3)
                .Select(answer =>
                    $"{ChipFacts.RegisterOf(_chip, answer.Address).Name} reads {answer.Real:X2}h, and ours {answer.Ours:X2}h"
                )
        );
        string cause = wrong switch
        {
            { Address: Id } => ChipFacts.WhyIdIsWrong(wrong.Real, part),
            _ when !player.DoutLevels.High || !player.DoutLevels.Low => ChipFacts.WhyDoutIsStuck(
                player.DoutLevels.High
            ),
            { WasWritten: true } when wrong.Real == ChipFacts.RegisterOf(_chip, wrong.Address).Reset =>
                "this is its reset value: the write was lost, or the chip reset since. Look for a dip in the supply, or a glitch on /RESET",
            _ when (wrong.Real & 0x7F) == wrong.Ours >> 1 || (wrong.Real & 0xFE) == (byte)(wrong.Ours << 1) =>
                "this is the right value shifted by one bit: SCLK rings, or is too fast for the wires",
            { WasWritten: true } =>
                "the write or the read was damaged: check DIN, DOUT and SCLK for noise, and the waits between bytes",
            _ => "this is not its reset value: the reset did not take, or another part is fitted",
        };
        findings.Fail("answers", summary, cause, wrong.TimePs);
    }

    private void JudgeDrdy()
    {
        DrdyFollower drdy = player.Drdy;
        if (drdy.RateHz is { } rateHz)
        {
            findings.Readings.Set(Measured.SampleRate, rateHz);
        }

        if (drdy.WrongPeriod is { } wrong)
        {
            double realHz = 1e12 / wrong.RealPs;
            string cause =
                Math.Abs((realHz / 250) - 1) < 0.03
                    ? "250 SPS is the rate after a reset: the write to CONFIG1 was lost, or the chip has reset since"
                    : $"the chip's clock is {_chip.Clock.Hz * wrong.OursPs / wrong.RealPs / 1e6:0.###} MHz, not {_chip.Clock.Hz / 1e6:0.###} (check CLKSEL and CLK, or give --clock); or another part is fitted";
            findings.Fail(
                "drdy",
                $"/DRDY falls {realHz:0.#} times a second, and the registers give {1e12 / wrong.OursPs:0.#}",
                cause,
                wrong.TimePs
            );
        }
        else if (drdy.MissingAtPs is { } missingPs)
        {
            string cause =
                drdy.Falls == 0
                    ? "the chip was started, and does not convert: it has no clock (CLKSEL low with nothing on CLK), no power, or /DRDY is not connected"
                    : "the chip stopped converting unasked: it reset or lost its clock. Look for a dip in the supply, or a glitch on /RESET";
            findings.Fail("drdy", "/DRDY did not fall when ours did", cause, missingPs);
        }
        else if (drdy.Falls == 0 && player.FramesRead == 0 && player.SawReset && bus.Chip.WhyNoData is { } why)
        {
            JudgeSilence(why);
        }
        else if (drdy.HasComparedPeriod && drdy.RateHz is { } steadyHz)
        {
            findings.Pass("drdy", $"/DRDY falls {steadyHz:0.#} times a second, as the registers give");
        }
        else if (drdy.RateHz is { } unknownHz)
        {
            findings.Notes.Add($"/DRDY falls {unknownHz:0.#} times a second.");
        }
    }

    private void JudgeSilence(string why)
    {
        if (player.LongestWaitForDataPs > LongestWaitForStartPs && pins.Has(Lines.Drdy | Lines.Start))
        {
            findings.Fail("drdy", "the host asked for RDATAC mode, and no /DRDY came", why);
        }
        else if (pins.Has(Lines.Drdy))
        {
            findings.Notes.Add($"no /DRDY comes: {why}.");
        }
    }
}
