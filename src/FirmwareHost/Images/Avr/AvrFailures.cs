namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>Says why an AVR's firmware is dead. Each cause completes "the firmware ...".</summary>
internal sealed class AvrFailures(AvrFirmware firmware)
{
    private readonly AvrCode _code = firmware.Code;

    private int DrdyPin => firmware.Wiring.Lines.Where(wire => wire.Value.Name == "drdy").Min(wire => wire.Key);

    public string OfCrash(AvrCrash crash, long value, AvrStack stack)
    {
        string place = _code.Describe(stack);
        Mcu mcu = firmware.Image.Mcu;
        return crash switch
        {
            AvrCrash.Watchdog =>
                $"was reset by the watchdog, which had not been fed for {value} ms. It was {place}. Call wdt_reset() more often, or choose a longer time",
            AvrCrash.Restarted =>
                $"jumped to address 0 {place}, and so restarted. Look for a null function pointer, or an array overrun on the stack",
            AvrCrash.UnhandledInterrupt when _code.OpcodeAt(stack.Here) == 0x940C || stack.Here < 0x100 =>
                $"enabled interrupt {value} (__vector_{value}) with no handler, and so restarted. Write its ISR, or check the name of the vector",
            AvrCrash.UnhandledInterrupt =>
                $"jumped to address 0 {place}, inside an interrupt handler, and so restarted. Look for a null function pointer",
            AvrCrash.LeftProgram =>
                $"jumped to 0x{value:X}, outside its program, {place}. Look for an array overrun on the stack, or a bad function pointer",
            AvrCrash.InvalidInstruction =>
                $"met the invalid instruction {value:X4}h {place}. Look for a bad function pointer",
            AvrCrash.OutsideMemory =>
                $"used an address beyond the end of RAM (0x{mcu.RamStart + mcu.RamBytes - 1:X}) {place}. Look for a bad pointer or index",
            AvrCrash.StackReachedVariables =>
                $"ran out of RAM {place}: the stack reached the variables, which take {value} of {mcu.RamBytes} bytes. "
                    + $"{AvrFirmware.LargestVariables(firmware.Image)}Use smaller arrays, or fewer nested calls",
            AvrCrash.StackReachedHeap =>
                $"ran out of RAM {place}: the stack reached the heap, which takes {value} of {mcu.RamBytes} bytes. Use less String, new and malloc, or smaller local arrays",
            AvrCrash.SleptForEver => $"went to sleep with interrupts masked {place}, so nothing can wake it",
            AvrCrash.SpiOnUart =>
                $"uses a USART as an SPI master {place}. emghil does not model that: this is its limit, and no bug of the firmware's",
            _ =>
                $"slows its clock by CLKPR {place}. emghil does not model that: this is its limit, and no bug of the firmware's",
        };
    }

    /// <summary>Judges firmware that has long left SPI and the UARTs alone. Null if it may only be waiting.</summary>
    /// <param name="survey">Its state.</param>
    /// <param name="addresses">The instructions that its main program has been running.</param>
    /// <param name="whyNoData">Why the chip is not converting; null if it is.</param>
    public string? OfHang(AvrSurvey survey, uint[] addresses, string? whyNoData)
    {
        if (survey.IsAsleep != 0 || survey.IsWhole == 0)
        {
            return null;
        }

        if (addresses.Length == 0)
        {
            return survey.IsInHandler != 0
                ? $"is stuck inside an interrupt handler, {_code.Describe(survey.Place)}"
                : null;
        }

        if (addresses.Any(_code.IsInMainOfCore))
        {
            return null;
        }

        // It may have been caught in a handler, which is not where it is stuck.
        AvrStack stack = survey.IsInHandler != 0 ? new(addresses[^1], uint.MaxValue, 0, 0, 0, 0) : survey.Place;
        string stuck = $"is stuck in an endless loop {_code.Describe(stack)}";
        if (!addresses.Any(_code.TouchesMemory))
        {
            return OfBlindLoop(survey, stuck, whyNoData);
        }

        if (survey.IsMasked != 0 && survey.IsRepeating != 0 && survey.PortsRead == 0 && survey.PollsUart == 0)
        {
            return $"{stuck}, with interrupts masked";
        }

        bool mayEnd = survey.PollsUart != 0 || survey.AwaitsTimer != 0 || addresses.Any(_code.IsPatient);
        return mayEnd || !_code.IsSketch ? null : $"{stuck}{WaitingFor(survey.PortsRead, whyNoData)}";
    }

    /// <summary>A warning about firmware that lives, and has read none of the chip's frames; null if there is no likely cause.</summary>
    public string? OfUnreadFrames(AvrStatus status)
    {
        if (status.PinInterrupts > 1)
        {
            return $"a pin's interrupt handler ran {status.PinInterrupts} times, but no frame was read. If it sets a variable for the main loop, declare that volatile.";
        }

        int[] able = firmware.Part.InterruptPins;
        return status.DrdyWatchedPs == 0 && DrdyPin < firmware.Part.Pins.Length && !able.Contains(DrdyPin)
            ? $"the firmware never looks at DRDY on pin {DrdyPin}. On the {firmware.Part.Profile.Title}, attachInterrupt() works only on the pins {string.Join(", ", able)}."
            : null;
    }

    private string? OfBlindLoop(AvrSurvey survey, string stuck, string? whyNoData)
    {
        // A counted delay does not repeat its registers. Without symbols, an empty loop() looks the same as a hang.
        if (survey.IsRepeating == 0 || (!_code.HasSymbols && survey.IsMasked == 0 && whyNoData is not null))
        {
            return null;
        }

        return survey.IsMasked != 0
            ? $"{stuck}, with interrupts masked. What it sent last may say why"
            : $"{stuck}. As compiled, the loop reads no memory, so nothing can end it: if it waits for a variable that an interrupt handler sets, declare that volatile";
    }

    private string WaitingFor(long portsRead, string? whyNoData)
    {
        bool watchesDrdy =
            DrdyPin < firmware.Part.Pins.Length
            && ((portsRead >> AvrPart.PortLetters.IndexOf(firmware.Part.Pins[DrdyPin][1])) & 1) != 0;
        if (portsRead != 0 && !(watchesDrdy && whyNoData is not null))
        {
            return ", waiting for a pin that does not change. Check the pin of DRDY";
        }

        return whyNoData is null ? "" : $". If it waits for DRDY, the chip is not converting: {whyNoData}";
    }
}
