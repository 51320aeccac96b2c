using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>Says what was assumed about a capture, and what it cannot show.</summary>
internal sealed class TraceCaveats(TracePlayer player, Ads1298Bus bus, PinMap pins, BusSurvey survey, Findings findings)
{
    public void Tell(double samplePs, bool isFromPowerUp)
    {
        if (!isFromPowerUp)
        {
            TellOfStart();
        }

        TellOfPins();
        findings.NotSeen.Add(
            player.HasTrueEdges
                ? $"timing finer than {Picoseconds.Format((long)samplePs)}"
                : "the SPI mode and the timing of single edges"
        );
        if (player.UndersampledBursts > 0)
        {
            findings.NotSeen.Add("the bits of transfers that are too fast for the sampling");
            findings.Notes.Add(
                $"in {player.UndersampledBursts} transfer(s) SCLK is above {0.5e6 / samplePs:G3} MHz, half the sample rate, so their bits are lost and only their times are judged. "
                    + "Whether SCLK is over its limit of 20 MHz (sclk-too-fast) cannot be told: sample at four times SCLK, or slow SCLK down."
            );
        }

        if (player.Drdy.StartedUnseen)
        {
            findings.Notes.Add(
                $"assumed: START is {(pins.Has(Lines.Start) ? "not the channel that was taken for it" : "held high")}, since the chip converts with no START command."
            );
        }

        if (player.FramesRead == 0)
        {
            findings.NotSeen.Add("samples, since no frame was read");
        }
    }

    private void TellOfStart()
    {
        string mode = survey.BeginsContinuous() ? "RDATAC" : "SDATAC";
        string registers = player.SawReset ? "until the reset" : "until they are read or written";
        findings.Notes.Add(
            $"assumed: the chip was powered and reset before the capture, and in {mode} mode. Its registers are unknown {registers}."
        );
        findings.NotSeen.Add("the power-up");

        long powerOnPs = bus.State.Chips[0].Clock.Ps(1 << 18);
        if (player.FirstCommandPs is { } firstPs && player.SetsChipUp && (firstPs < powerOnPs || !player.SawReset))
        {
            string breach =
                firstPs < powerOnPs
                    ? $"the first command, {Picoseconds.Format(firstPs)} in, would be inside tPOR"
                    : "the chip would be used with no reset";
            findings.Notes.Add($"if the capture begins at power-up, give --from-power-up: {breach}.");
        }
    }

    private void TellOfPins()
    {
        (Lines Pin, string Assumed, string Unseen)[] effects =
        [
            (Lines.Cs, "/CS is low throughout", "the timing of /CS"),
            (Lines.Din, "DIN is low throughout", "the commands"),
            (Lines.Dout, "", "the chip's answers"),
            (Lines.Drdy, "", "the rate, and frames that were missed"),
            (Lines.Start | Lines.Reset | Lines.Pwdn, "", "START, /RESET and /PWDN"),
        ];
        foreach ((Lines _, string assumed, string unseen) in effects.Where(effect => !pins.Has(effect.Pin)))
        {
            findings.NotSeen.Add(unseen);
            if (assumed.Length > 0)
            {
                findings.Notes.Add($"assumed: {assumed}, since it was not captured.");
            }
        }
    }
}
