using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Analog;
using EmgHil.Harness.Results.Parts;
using EmgHil.Recordings.Dumps;

namespace EmgHil.Harness.Procedures.Diagnosis.Frames;

/// <summary>Says what a tally of the real chip's frames shows.</summary>
/// <param name="tally">Of frames whose status word is at the front, unless that is the fault.</param>
/// <param name="findings">Takes the verdicts.</param>
/// <param name="describePlace">Words a tally's place, such as "line 12".</param>
internal sealed class FrameJudge(FrameTally tally, Findings findings, Func<long, string> describePlace)
{
    /// <summary>The datasheet gives typical noise only. Our margin over it allows for the board and for a short sample.</summary>
    private const double NoiseMargin = 2;

    private const int LeastNoiseFrames = 20;

    public bool IsAllRailed =>
        tally.Channels.Count > 0
        && tally.Channels.All(channel => channel.Railed * 2 > channel.Count || channel.Deviation == 0)
        && tally.Channels.Any(channel => channel.Railed > 0);

    /// <summary>Whether some channel gave a signal or noise, which takes a reference.</summary>
    public bool HasLiveChannel =>
        tally.Channels.Any(channel => channel.Railed * 2 < channel.Count && channel.Deviation is > 0 and < 1 << 20);

    /// <summary>Words where the status word lies in reads that should begin with it.</summary>
    public static (string Summary, string Cause) DescribeShift(int statusBit, int frameBytes)
    {
        int early = statusBit < 0 ? -statusBit : (8 * frameBytes) - statusBit;
        bool isLate = statusBit > 0 && statusBit <= early;
        int bits = isLate ? statusBit : early;
        string size = bits % 8 == 0 ? $"{bits / 8} byte(s)" : $"{bits} bit(s)";
        string cause = (bits % 8 == 0, isLate) switch
        {
            (true, true) =>
                "bytes are read before the frame: RDATA's own byte or a dummy is kept, or an old byte lay in the SPI receive buffer",
            (true, false) =>
                "the frame's first bytes are lost: RDATA was sent in RDATAC mode, or a dummy byte is thrown away",
            (false, true) =>
                "the host samples DOUT before it has changed: use SPI mode 1, and a slower clock if the wires are long",
            (false, false) =>
                "the chip sees a clock edge that the host does not mean: check SCLK's idle level (SPI mode 1), and for ringing",
        };
        return ($"the frames are shifted: the status word comes {size} {(isLate ? "late" : "early")}", cause);
    }

    /// <summary>Returns whether the frames can be told apart at all.</summary>
    public bool JudgeStatus()
    {
        if (tally.BadStatus.Count == 0)
        {
            findings.Pass("status_word", $"all {tally.Count} frames begin with 1100");
            return true;
        }

        int length = tally.First.CountBy(frame => frame.Length).MaxBy(frames => frames.Value).Key;
        byte[][] first = [.. tally.First.Where(frame => frame.Length == length)];
        string count =
            $"{tally.BadStatus.Count} of {tally.Count} frames do not begin with 1100, first at {describePlace(tally.BadStatus.FirstPlace)}";
        if (tally.BadStatus.Count * 2 <= tally.Count)
        {
            findings.Fail(
                "status_word",
                count,
                "reads began in mid-frame or before the first /DRDY, the chip reset, or SCLK or DOUT is noisy"
            );
            return true;
        }

        if (first.All(frame => frame.All(value => value == first[0][0])) && first[0][0] is 0 or 0xFF)
        {
            findings.Fail(
                "status_word",
                $"every byte from the chip is {first[0][0]:X2}h",
                ChipFacts.WhyDoutIsStuck(first[0][0] != 0)
            );
        }
        else if (FrameAlignment.StatusBit(first) is { } bit and not 0)
        {
            (string summary, string cause) = DescribeShift(bit, length);
            findings.Fail("status_word", summary, cause);
        }
        else
        {
            findings.Fail(
                "status_word",
                count,
                "the status word is nowhere in them. It was left out, the bytes are in reverse order, or these are not this chip's frames"
            );
        }

        return false;
    }

    public void JudgeSequence()
    {
        Judge(
            "torn_frames",
            tally.Torn,
            tally.Torn.Count > 0,
            "torn: a new status word begins inside",
            "a new conversion came during the read. Read each frame right after /DRDY, with a faster SCLK, or lower the rate"
        );
        Judge(
            "repeated_frames",
            tally.Repeated,
            tally.HasUnlikelyRepeats,
            "repeated, bit for bit",
            "the same conversion was read or sent again. Wait for /DRDY to fall before each read"
        );
        if (tally.Count > 8 && tally.Repeated.Count == tally.Count - 1)
        {
            findings.Notes.Add(
                "every frame is the same, though a converting chip always shows some noise. Its channels may be off, or it has stopped."
            );
        }
    }

    public void JudgeRails(bool isReferenceOff)
    {
        int[] railed =
        [
            .. Enumerable
                .Range(0, tally.Channels.Count)
                .Where(channel => tally.Channels[channel].Railed * 2 > tally.Channels[channel].Count),
        ];
        int[] touched =
        [
            .. Enumerable
                .Range(0, tally.Channels.Count)
                .Where(channel => tally.Channels[channel].Railed > 0)
                .Except(railed),
        ];
        if (railed.Length == 0)
        {
            findings.Pass("railed_channels", "no channel stays at 7FFFFFh or 800000h");
        }
        else
        {
            string cause =
                IsAllRailed && (isReferenceOff || railed.Length > 1)
                    ? "no reference (set PD_REFBUF in CONFIG3, and check VREFP's capacitors), or every input is open"
                    : "an open input, or an electrode's offset that the gain takes past full scale. Short and power down channels that are not used";
            findings.Fail("railed_channels", $"railed: {Names(railed)}", cause);
        }

        if (touched.Length > 0)
        {
            findings.Notes.Add(
                $"{Names(touched)} clipped at a rail in some frames. Lower the gain, or check the electrodes."
            );
        }

        string[] off =
        [
            .. Enumerable
                .Range(0, 16)
                .Where(bit => tally.LeadOff[bit] > 0)
                .OrderBy(bit => bit % 8)
                .Select(bit =>
                    $"IN{(bit % 8) + 1}{(bit < 8 ? 'P' : 'N')} ({100.0 * tally.LeadOff[bit] / tally.Count:0.#} %)"
                ),
        ];
        if (off.Length > 0)
        {
            findings.Notes.Add($"the status word flags lead-off on {string.Join(", ", off)}.");
        }
    }

    /// <summary>Holds the channels that are shorted against the datasheet's noise.</summary>
    public void JudgeNoise(ChipCore chip, Func<int, bool> isShorted)
    {
        foreach ((int index, ChannelTally channel) in tally.Channels.Take(chip.Options.ChannelCount).Index())
        {
            if (
                !isShorted(index)
                || channel.Count < LeastNoiseFrames
                || channel.Railed > 0
                || MicrovoltsPerCode(chip, index) == 0
            )
            {
                continue;
            }

            double typical = ChipFacts.NoiseMicrovolts(chip, index);
            double found = channel.Deviation * MicrovoltsPerCode(chip, index);
            string summary = $"{found:G3} uV rms with the input shorted; the datasheet's is {typical:G3} uV";
            if (found <= NoiseMargin * typical)
            {
                findings.Pass($"noise.ch{index + 1}", summary);
            }
            else
            {
                findings.Fail(
                    $"noise.ch{index + 1}",
                    summary,
                    $"over {NoiseMargin} times the datasheet's. Check the capacitors on VREFP and VCAP, the supplies and the ground"
                );
            }
        }
    }

    /// <summary>Each channel's figures; in microvolts too where the scale is known.</summary>
    public void Tabulate(ChipCore? chip)
    {
        string Microvolts(int index, double codes) =>
            chip is not null && index < chip.Options.ChannelCount && MicrovoltsPerCode(chip, index) > 0
                ? $"{codes * MicrovoltsPerCode(chip, index):G4}"
                : "";
        findings.Tables.Add(
            new Table(
                "The channels",
                ["channel", "mean (codes)", "rms about it (codes)", "mean (uV)", "rms (uV)", "frames at a rail"],
                [
                    .. tally.Channels.Select(
                        (channel, index) =>
                            (string[])
                                [
                                    $"ch{index + 1}",
                                    $"{channel.Mean:0}",
                                    $"{channel.Deviation:0.0}",
                                    Microvolts(index, channel.Mean),
                                    Microvolts(index, channel.Deviation),
                                    $"{channel.Railed}",
                                ]
                    ),
                ]
            )
        );
    }

    public static double MicrovoltsPerCode(ChipCore chip, int channel) =>
        1e6 * chip.Analog.Reference.NominalVolts / chip.Registers.Gain(channel) / AnalogPath.FullScale;

    private static string Names(IEnumerable<int> channels) =>
        string.Join(", ", channels.Select(channel => $"ch{channel + 1}"));

    private void Judge(string name, Occurrences seen, bool isWrong, string what, string cause)
    {
        if (isWrong)
        {
            findings.Fail(
                name,
                $"{seen.Count} of {tally.Count} frames are {what}, first at {describePlace(seen.FirstPlace)}",
                cause
            );
        }
        else
        {
            findings.Pass(name, "none that the data show");
        }
    }
}
