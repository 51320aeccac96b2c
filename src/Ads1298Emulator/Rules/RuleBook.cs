namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>Every rule: name, grade, datasheet section, mistake, symptom, fix. The page of rules is made from this table.</summary>
internal static class RuleBook
{
    // Declared first, since the rules below add themselves in order.
    private static readonly List<Rule> Rules = [];

    public static readonly Rule PowerUpWait = Add(
        "power-up-wait",
        RuleGrade.Limit,
        "11.1",
        "A command within tPOR (2^18 tCLK, 128 ms) of power-up or before VCAP1 reaches 1.1 V, or within 20 us of the end of a power-down",
        "ID reads 00h or FFh; settings are missing; it works only after a warm restart",
        "After power-up wait for tPOR and VCAP1, 1 s (2.5 s for an ADS1299), then reset the chip."
    );

    public static readonly Rule ChipHalted = Add(
        "chip-halted",
        RuleGrade.Fault,
        "11.1",
        "A command while /PWDN or /RESET is low, or with no clock",
        "ID reads 00h or FFh; no /DRDY",
        "Raise /PWDN and /RESET, and give the chip a clock (CLKSEL high for its own), before talking to it."
    );

    public static readonly Rule NoReset = Add(
        "no-reset",
        RuleGrade.Limit,
        "11.1",
        "Using the chip with no reset after tPOR",
        "Usually works; now and then a board starts with wrong settings",
        "After the wait at power-up, pulse /RESET low or send RESET (06h)."
    );

    public static readonly Rule ResetPulse = Add(
        "reset-pulse",
        RuleGrade.Limit,
        "11.1",
        "/RESET low for less than 2 tCLK",
        "Old settings survive the reset",
        "Hold /RESET low for 2 us or more."
    );

    public static readonly Rule ResetWait = Add(
        "reset-wait",
        RuleGrade.Limit,
        "9.5.2.3",
        "A command within 18 tCLK of a reset",
        "The SDATAC is lost, so registers read 00h and writes do nothing",
        "Wait 10 us after a reset."
    );

    public static readonly Rule ClockRange = Add(
        "clock-range",
        RuleGrade.Limit,
        "7.3",
        "An external clock outside 1.94 to 2.25 MHz (ADS1299: from 1.5 MHz)",
        "A wrong sample rate; noise and timing outside the specification",
        "Feed CLK with 2.048 MHz, or raise CLKSEL."
    );

    public static readonly Rule RregInRdatac = Add(
        "rreg-in-rdatac",
        RuleGrade.Fault,
        "9.5.2.6",
        "RREG in RDATAC mode, which every reset selects",
        "ID and other registers read 00h or C0h",
        "Send SDATAC (11h) first, and again after every reset."
    );

    public static readonly Rule WregInRdatac = Add(
        "wreg-in-rdatac",
        RuleGrade.Fault,
        "9.5.2.6",
        "WREG in RDATAC mode, which every reset selects",
        "Writes do nothing: still 250 SPS, gain 6, no reference",
        "Send SDATAC (11h) first, and again after every reset."
    );

    public static readonly Rule RdataInRdatac = Add(
        "rdata-in-rdatac",
        RuleGrade.Fault,
        "9.5.2.6",
        "RDATA in RDATAC mode",
        "The status word lacks its C0h, and every channel is shifted by a byte",
        "Send SDATAC (11h) first, or read frames with no opcode."
    );

    public static readonly Rule SpiMode = Add(
        "spi-mode",
        RuleGrade.Fault,
        "7.6",
        "An SPI mode other than 1",
        "ID reads 49h for 92h, and the status 600000h for C00000h; writes are garbled",
        "Use SPI mode 1 (CPOL 0, CPHA 1), and set it before /CS falls."
    );

    public static readonly Rule BitOrder = Add(
        "bit-order",
        RuleGrade.Fault,
        "9.5.1",
        "Least significant bit first",
        "No command works; ID reads 00h",
        "Send the most significant bit first."
    );

    public static readonly Rule SclkTooFast = Add(
        "sclk-too-fast",
        RuleGrade.Limit,
        "7.6",
        "SCLK above 20 MHz (15 MHz at low DVDD), or a pulse under 15 ns (25 ns)",
        "Bit errors in registers and samples",
        "Lower SCLK; 4 MHz needs no pauses between bytes and is enough up to 16000 SPS."
    );

    public static readonly Rule DinTiming = Add(
        "din-timing",
        RuleGrade.Limit,
        "7.6",
        "DIN changes within 10 ns of SCLK falling",
        "Commands and writes are garbled",
        "Change DIN when SCLK rises, and hold it until after SCLK has fallen."
    );

    public static readonly Rule NotSelected = Add(
        "not-selected",
        RuleGrade.Advice,
        "9.5.1.1",
        "One of the chip's commands, or the clocks of a frame, while every /CS is high; a fault if the host has no other SPI device",
        "Every byte reads 00h or FFh; a command does nothing",
        "Lower /CS for each transfer, and check its pin; if this was for another device, waive the rule."
    );

    public static readonly Rule CsSetup = Add(
        "cs-setup",
        RuleGrade.Limit,
        "7.6",
        "SCLK within 6 ns (17 ns at low DVDD) of /CS falling",
        "The first bit is missed",
        "Lower /CS before the first clock edge."
    );

    public static readonly Rule DecodeTime = Add(
        "decode-time",
        RuleGrade.Limit,
        "9.5.2.9",
        "Bytes of RREG or WREG that end less than 4 tCLK apart; as little after SDATAC, RDATAC or WAKEUP, or from START to STOP",
        "Registers fail at a fast SCLK while frames read well",
        "Send commands at 4 MHz or less, or pause 2 us between their bytes."
    );

    public static readonly Rule CsHold = Add(
        "cs-hold",
        RuleGrade.Limit,
        "9.5.1.1",
        "/CS rises less than 4 tCLK after the last clock",
        "The last command or register byte is sometimes lost",
        "Wait 2 us after the last byte before raising /CS."
    );

    public static readonly Rule CsHighTime = Add(
        "cs-high-time",
        RuleGrade.Limit,
        "7.6",
        "/CS high for less than 2 tCLK",
        "Two transfers run together",
        "Keep /CS high for 1 us or more."
    );

    public static readonly Rule CsMidCommand = Add(
        "cs-mid-command",
        RuleGrade.Fault,
        "9.5.2",
        "/CS rises inside RREG or WREG",
        "Registers read 00h; data bytes run as commands",
        "Keep /CS low from the opcode to the last data byte."
    );

    public static readonly Rule CsMidFrame = Add(
        "cs-mid-frame",
        RuleGrade.Fault,
        "9.5.2",
        "/CS rises inside a frame, and the read goes on",
        "Every channel holds the status word, or every byte is C0h",
        "Keep /CS low for the whole frame."
    );

    public static readonly Rule PartialByte = Add(
        "partial-byte",
        RuleGrade.Fault,
        "9.5.1.2",
        "Clocks that do not come in eights, as after a stray one",
        "The status word starts with 8 in place of C, and codes are doubled; later bytes are misaligned until /CS is pulsed",
        "Clock whole bytes, and look for stray edges on SCLK."
    );

    public static readonly Rule RegisterCount = Add(
        "register-count",
        RuleGrade.Fault,
        "9.5.2.11",
        "More or fewer data bytes than the count byte announces",
        "A register too many or too few; an opcode stored as data",
        "The count byte is the number of registers minus one."
    );

    public static readonly Rule UnknownCommand = Add(
        "unknown-command",
        RuleGrade.Limit,
        "9.5.2",
        "A byte that is neither a command nor 00h",
        "Nothing, or a neighbouring command runs",
        "Check the opcode, and that the bytes before it were a whole command."
    );

    public static readonly Rule StartPinHigh = Add(
        "start-pin-high",
        RuleGrade.Limit,
        "9.4.1.1",
        "The START or STOP command while the START pin is high",
        "STOP does not stop; START does not synchronise",
        "Hold the START pin low when using the commands, or use the pin alone."
    );

    public static readonly Rule StartPulse = Add(
        "start-pulse",
        RuleGrade.Limit,
        "9.4.1.1",
        "START high for less than 2 tCLK",
        "No /DRDY",
        "Hold START high for 2 us or more."
    );

    public static readonly Rule NotConverting = Add(
        "not-converting",
        RuleGrade.Fault,
        "9.4.1",
        "A frame is read while nothing converts: never started, stopped, or single shot with no new START",
        "No /DRDY, or just one; zeros, or the same frame for ever",
        "Send START (08h) or raise the START pin, and wait for /DRDY."
    );

    public static readonly Rule NoDrdy = Add(
        "no-drdy",
        RuleGrade.Advice,
        "9.4.1",
        "A bus script waits for a /DRDY that does not come",
        "No /DRDY, or just one",
        "For a stream, clear SINGLE_SHOT in CONFIG4 and send START (08h) or raise the START pin."
    );

    public static readonly Rule ModeChange = Add(
        "mode-change",
        RuleGrade.Limit,
        "9.4.1.4",
        "SINGLE_SHOT changed after a start, with no restart",
        "No /DRDY, or just one",
        "After changing SINGLE_SHOT, pulse the START pin, or send STOP and then START."
    );

    public static readonly Rule DinNotLow = Add(
        "din-not-low",
        RuleGrade.Fault,
        "9.4.1.3",
        "A filler other than 00h while a frame is read; only a limit if it is no opcode",
        "The chip stops, resets or changes mode by itself",
        "Send 00h while reading: every byte is decoded as a command."
    );

    public static readonly Rule ReadWithoutCommand = Add(
        "read-without-command",
        RuleGrade.Fault,
        "9.5.2.8",
        "A frame is clocked in SDATAC mode with no RDATA before it",
        "/DRDY pulses, but every byte is 00h",
        "Send RDATAC (10h) once, or RDATA (12h) before each frame with /CS kept low."
    );

    public static readonly Rule StaleFrame = Add(
        "stale-frame",
        RuleGrade.Fault,
        "",
        "A frame is read with no new /DRDY. The chip allows it, but the host gets no new sample",
        "Repeated or zero frames",
        "Read once for each fall of /DRDY, not on the host's own timer.",
        harm: "repeated data"
    );

    public static readonly Rule MissedFrame = Add(
        "missed-frame",
        RuleGrade.Fault,
        "",
        "In RDATAC, frames are replaced unread between two reads. The chip allows it, but the samples are gone",
        "Samples vanish without a trace; the rate seems low",
        "Read every frame before the next /DRDY (the chip has no buffer), or lower the rate.",
        harm: "lost data"
    );

    public static readonly Rule TornFrame = Add(
        "torn-frame",
        RuleGrade.Fault,
        "9.5.1.2",
        "In RDATAC, a read runs into the next frame",
        "Spikes on the last channels behind a valid status word; a second C00000h inside a frame",
        "Start reading sooner after /DRDY, raise SCLK, or use RDATA."
    );

    public static readonly Rule ReadInUpdate = Add(
        "read-in-update",
        RuleGrade.Limit,
        "9.5.2.6",
        "A read, or the RDATAC command, in the 4 tCLK before /DRDY falls",
        "A rare corrupt frame",
        "Finish each read 2 us before the next /DRDY, and send RDATAC just after a /DRDY or before starting."
    );

    public static readonly Rule DrdyCleared = Add(
        "drdy-cleared",
        RuleGrade.Fault,
        "9.4.1.2",
        "Clocks for another device clear /DRDY, and the frame is missed",
        "Samples go missing while an SD card or radio is in use",
        "Catch the falling edge of /DRDY with an interrupt, or give the chip its own SCLK."
    );

    public static readonly Rule FrameLength = Add(
        "frame-length",
        RuleGrade.Advice,
        "9.4.1.3",
        "A read as long as a frame without its status word or its powered-down channels, or longer than the part's frame",
        "Channels are shifted by a slot; channel 1 reads about C00000h; the last channels are always 0",
        "Read 3 status bytes, then 3 for each of the part's channels up to the last in use, powered down or not."
    );

    public static readonly Rule DaisyChain = Add(
        "daisy-chain",
        RuleGrade.Fault,
        "9.4.2.2",
        "A chain read with the wrong number of extra bits or with DAISY_EN = 1; reading a far chip's registers",
        "The second chip's codes are halved or doubled, or copy the first chip's; its ID reads 00h",
        "Keep DAISY_EN = 0, skip one bit after each ADS1298's frame and none after an ADS1299's, and read only the first chip's registers."
    );

    public static readonly Rule BusContention = Add(
        "bus-contention",
        RuleGrade.Fault,
        "9.4.2.1",
        "Data read from a cascade with more than one /CS low",
        "The chips' data are mixed",
        "Select one chip at a time for reading."
    );

    public static readonly Rule TwoRldAmplifiers = Add(
        "two-rld-amplifiers",
        RuleGrade.Advice,
        "9.3.1.7.6",
        "The right-leg (bias) amplifiers of several chips of a cascade are on",
        "Mains hum stays, or the inputs drift to a rail",
        "Power only the amplifier that drives the electrode."
    );

    public static readonly Rule NoReference = Add(
        "no-reference",
        RuleGrade.Fault,
        "9.3.1.6",
        "Samples are read with the internal reference off and no external one",
        "Every code is 7FFFFFh or 800000h",
        "Write CONFIG3 = C0h (ADS1299: E0h) and wait 150 ms; or, if the board feeds VREFP, declare its external reference."
    );

    public static readonly Rule ReferenceWait = Add(
        "reference-wait",
        RuleGrade.Limit,
        "7.5",
        "Samples are read within 150 ms of turning the reference on",
        "The first samples are too large, or railed",
        "Wait 150 ms after setting PD_REFBUF; a reset turns it off again."
    );

    public static readonly Rule ReferenceSupply = Add(
        "reference-supply",
        RuleGrade.Limit,
        "9.3.1.6",
        "The 4 V reference on a supply under 4.4 V",
        "Codes are wrongly scaled",
        "Clear VREF_4V, or use a 5 V supply."
    );

    public static readonly Rule ReservedBits = Add(
        "reserved-bits",
        RuleGrade.Limit,
        "9.6",
        "A reserved bit written with the wrong value",
        "Undefined behaviour",
        "Give reserved bits the value that the datasheet demands."
    );

    public static readonly Rule ForbiddenValue = Add(
        "forbidden-value",
        RuleGrade.Limit,
        "9.6",
        "DR 7, GAIN 7, TEST_FREQ 2, FLEAD_OFF 2, RESP_PH 7, or respiration that the part cannot do",
        "Undefined behaviour",
        "Use a code that the datasheet lists for this part."
    );

    public static readonly Rule ReadOnlyRegister = Add(
        "read-only-register",
        RuleGrade.Limit,
        "9.6",
        "A write to a read-only or absent register",
        "The value does not read back",
        "Check the address, the count byte and the part's number of channels."
    );

    public static readonly Rule Ads1299Value = Add(
        "ads1299-value",
        RuleGrade.Fault,
        "9.6",
        "On an ADS1298, a register value from the ADS1299's tables",
        "A wrong rate or gain with code from an EEG board",
        "Use the ADS1298's tables, whose rates, gains and reserved bits differ; or, if the board has an ADS1299, say so with --part or chip.part."
    );

    public static readonly Rule Ads1298Value = Add(
        "ads1298-value",
        RuleGrade.Fault,
        "9.6",
        "On an ADS1299, a register value from the ADS1298's tables",
        "Half the rate, or a wrong gain and scale, with code from an ECG board",
        "Use the ADS1299's tables, whose rates, gains and reserved bits differ; or, if the board has an ADS1298, say so with --part or chip.part."
    );

    public static readonly Rule FilterRestart = Add(
        "filter-restart",
        RuleGrade.Advice,
        "9.3.2.3",
        "A new value in CONFIG1 or RESP while a stream is being read",
        "A gap of 4.5 sample periods",
        "Stop conversions before the write, and start them after it."
    );

    public static readonly Rule MuxSetup = Add(
        "mux-setup",
        RuleGrade.Advice,
        "9.3.1.3",
        "The test input without INT_TEST or at DC, the RLD input without RLD_MEAS, SRB switches that short electrodes, or (a limit) the supply input at a gain that clips",
        "A flat line in place of the test signal; a railed supply reading",
        "Match CONFIG2 (10h for the square wave; ADS1299: D0h), CONFIG3 and the SRB bits to the mux, and measure supplies at gain 1."
    );

    public static readonly Rule NoElectrodes = Add(
        "no-electrodes",
        RuleGrade.Advice,
        "9.6.1.6",
        "No channel is on its electrodes, though they carry a signal, or because the inputs are as a reset left them",
        "Every channel is flat, or shows only noise or the test signal",
        "Set MUX = 0 and PD = 0 in the CHnSET of each channel in use."
    );

    public static readonly Rule OpenInput = Add(
        "open-input",
        RuleGrade.Advice,
        "9.3.1.5",
        "Samples are read from a channel with an open input that lead-off detection does not watch",
        "One channel drifts, hums or rails",
        "Attach the electrode, power the channel down (CHnSET = 81h), or turn lead-off detection on."
    );

    public static readonly Rule LeadOffSetup = Add(
        "lead-off-setup",
        RuleGrade.Advice,
        "9.6.1.5",
        "Lead-off detection that is only partly set up, or status bits expected of AC lead-off; (a limit) inputs sensed with FLEAD_OFF = 0",
        "The status word never shows an open electrode",
        "For status bits select DC (FLEAD_OFF = 3; ADS1299: 0), PD_LOFF_COMP (CONFIG4 = 02h), and bits in LOFF_SENSP and LOFF_SENSN."
    );

    public static readonly Rule ReadInStandby = Add(
        "read-in-standby",
        RuleGrade.Fault,
        "7.5",
        "A frame is read in standby, or before data resume after WAKEUP",
        "No data, or an old frame",
        "Send WAKEUP (02h), and wait for /DRDY, which takes 9 ms or the settling time."
    );

    public static readonly Rule CommandInStandby = Add(
        "command-in-standby",
        RuleGrade.Limit,
        "9.5.2.2",
        "On an ADS1299, any command but WAKEUP in standby",
        "Registers that were written in standby are unchanged",
        "Send WAKEUP (02h) first."
    );

    public static readonly Rule InputRange = Add(
        "input-range",
        RuleGrade.Fault,
        "9.3.1.5",
        "An input beyond VREF / gain, or outside the common-mode range",
        "Clipped or distorted samples",
        "Lower the gain, and bias the body to mid-supply."
    );

    public static readonly Rule GpioFloating = Add(
        "gpio-floating",
        RuleGrade.Limit,
        "9.3.2.1",
        "GPIO inputs left floating",
        "The low four bits of the status word wander",
        "Tie unused GPIO pins to ground, or make them outputs (GPIO = 00h)."
    );

    public static IReadOnlyList<Rule> All => Rules;

    private static Rule Add(
        string name,
        RuleGrade grade,
        string section,
        string mistake,
        string symptom,
        string fix,
        string? harm = null
    )
    {
        Rules.Add(new Rule(name, grade, section, mistake, symptom, fix) { Harm = harm });
        return Rules[^1];
    }
}
