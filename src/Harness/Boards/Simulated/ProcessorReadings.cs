using EmgHil.FirmwareHost.Images;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Boards.Simulated;

/// <summary>Turns what an emulated processor measured into the run's measurements.</summary>
internal static class ProcessorReadings
{
    private const double MostBaudError = 0.03;
    private const int FunctionsNamed = 5;
    private const string NoFrame = "the firmware read no stream of frames from the chip";

    public static IReadOnlyList<Measurement> All { get; } =
    [
        Measured.CpuLoad,
        Measured.DrdyToRead,
        Measured.LongestMaskedTime,
        Measured.StackPeak,
        Measured.StaticRam,
        Measured.BaudError,
        Measured.IntOverflows,
    ];

    public static void Skip(Readings readings)
    {
        foreach (Measurement measurement in All)
        {
            readings.Skip(measurement, "only firmware on an emulated processor shows this. Run it with 'mcu'");
        }
    }

    /// <param name="readings">Gets the measurements.</param>
    /// <param name="inside">A board whose run has ended.</param>
    /// <param name="hostBaud">The rate that the user says the host has.</param>
    public static void Take(Readings readings, BoardInside inside, int? hostBaud)
    {
        if (inside.Board.Processor is not { } figures)
        {
            Skip(readings);
            return;
        }

        TakeLoad(readings, figures, inside.UnreadConversions);
        TakeBaud(readings, figures.Uarts, hostBaud);
        TakeOverflows(readings, figures.Overflows);
        if (inside.ReadDelay?.Longest() is var (delayPs, fallPs))
        {
            readings.Set(Measured.DrdyToRead, delayPs / 1e12, TimeSpent(figures), at: inside.MomentOf(fallPs));
        }
        else
        {
            readings.Missing(Measured.DrdyToRead, NoFrame);
        }

        Set(
            Measured.LongestMaskedTime,
            figures.LongestMaskedPs / 1e12,
            "interrupts were masked",
            figures.LongestMaskedPlace,
            NoFrame
        );
        Set(
            Measured.StackPeak,
            figures.StackPeakBytes,
            "the stack was deepest",
            figures.StackPeakPlace,
            "the firmware switches between stacks, or did not start"
        );
        Set(
            Measured.StaticRam,
            figures.StaticRamBytes,
            "",
            null,
            "only an ELF file says what its variables take. Name the .elf"
        );

        void Set(Measurement measurement, double? value, string what, string? place, string whyMissing)
        {
            if (value is null)
            {
                readings.Missing(measurement, whyMissing);
            }
            else
            {
                readings.Set(measurement, value.Value, place is null ? null : $"{what} {place}");
            }
        }
    }

    private static string? TimeSpent(ProcessorFigures figures) =>
        figures.Functions.Count == 0
            ? null
            : "the processor's time went to "
                + string.Join(
                    ", ",
                    figures
                        .Functions.Take(FunctionsNamed)
                        .Select(function => $"{function.Name} ({100 * function.Share:0} %)")
                );

    private static void TakeLoad(Readings readings, ProcessorFigures figures, long unreadFrames)
    {
        if (figures.CpuLoad is not { } load)
        {
            readings.Missing(Measured.CpuLoad, NoFrame);
            return;
        }

        readings.Set(Measured.CpuLoad, load, TimeSpent(figures));
        if (figures.IsEstimate)
        {
            readings.Notes.Add(
                "cpu_load and the processor's other times are estimates: its emulator counts instructions, not cycles."
            );
        }

        if (unreadFrames > 0 && TimeSpent(figures) is { } spent)
        {
            readings.Notes.Add(
                $"the firmware missed {unreadFrames} frames at a CPU load of {100 * load:0} %: {spent}."
            );
        }
    }

    // The result is wrong only for large values, which a scenario's signal may never reach.
    private static void TakeOverflows(Readings readings, IReadOnlyList<string>? overflows)
    {
        if (overflows is null)
        {
            readings.Skip(
                Measured.IntOverflows,
                "the image was built elsewhere, so its compiler's warnings are not known"
            );
            return;
        }

        const string Fix =
            "An AVR's int has 16 bits, so the high bits are lost. Cast to int32_t first, or write the constant with L";
        readings.Set(Measured.IntOverflows, overflows.Count, string.Join('\n', overflows.Append(Fix)));
        readings.Require(Check.Zero(Measured.IntOverflows));
    }

    private static void TakeBaud(Readings readings, IReadOnlyList<UartRate> uarts, int? hostBaud)
    {
        double Error(UartRate uart) => Math.Abs((uart.Baud / (hostBaud ?? uart.AskedBaud)!.Value) - 1);

        if (uarts.Where(uart => (hostBaud ?? uart.AskedBaud) > 0).MaxBy(Error) is { } worst)
        {
            string who = hostBaud is null ? "the sketch asks for" : "the host expects";
            readings.Set(
                Measured.BaudError,
                Error(worst),
                $"{worst.Name} really runs at {worst.Baud:0} baud, {Unit.Share.Format(Math.Round(Error(worst), 3))} off the {hostBaud ?? worst.AskedBaud} that {who}, "
                    + "so a host at that rate gets damaged bytes. Use a rate that the processor's clock divides to, and give the host's as 'baud'"
            );
        }
        else
        {
            string rates = string.Join(" and ", uarts.Select(uart => $"{uart.Name} runs at {uart.Baud:0} baud"));
            readings.Skip(
                Measured.BaudError,
                uarts.Count == 0
                    ? "the firmware used no UART"
                    : $"{rates}. Give the host's rate as 'baud' to have that checked"
            );
        }

        if (uarts.Count > 0)
        {
            readings.Require(new Check(Measured.BaudError, Min: null, MostBaudError));
        }
    }
}
