using EmgHil.Harness.Input;

namespace EmgHil.Harness.Results;

/// <summary>Every measurement that a scenario can put limits on. The schema, the reference page and <c>emghil list</c> come from here.</summary>
internal static class Measured
{
    private static readonly List<Measurement> Declared = [];

    public static readonly Measurement GoldenMismatches = Declare(
        new(
            "golden_mismatches",
            Unit.Count,
            "Feature values that differ from the scenario's golden by more than its tolerance. With a golden, 0 unless set.",
            DependsOn: Dependence.Repeatability
        )
    );

    public static readonly Measurement Rms = Declare(
        new(
            "rms",
            Unit.Microvolts,
            "The unfiltered signal's RMS about its mean, while its electrodes were on.",
            PerChannel: true
        )
    );

    public static readonly Measurement Offset = Declare(
        new(
            "offset",
            Unit.Microvolts,
            "The unfiltered signal's mean, while its electrodes were on.",
            PerChannel: true,
            DependsOn: Dependence.SignalWithOffset
        )
    );

    public static readonly Measurement ClippedSamples = Declare(
        new("clipped_samples", Unit.Count, "Samples at the highest or lowest code, on all channels together.")
    );

    public static readonly Measurement CpuLoad = Declare(
        new(
            "cpu_load",
            Unit.Share,
            "With `mcu`: the share of time, while frames are read, that the processor neither sleeps nor idly waits. An estimate on an STM32."
        )
    );

    public static readonly Measurement DrdyToRead = Declare(
        new(
            "drdy_to_read",
            Unit.Seconds,
            "With `mcu`: the longest time from a fall of DRDY until the firmware starts to read that frame."
        )
    );

    public static readonly Measurement LongestMaskedTime = Declare(
        new(
            "longest_masked_time",
            Unit.Seconds,
            "With `mcu`: the longest that interrupts were masked, from the first frame on. An AVR masks them in every handler."
        )
    );

    public static readonly Measurement StackPeak = Declare(
        new("stack_peak", Unit.Bytes, "With `mcu`: the most that the stack held.")
    );

    public static readonly Measurement StaticRam = Declare(
        new(
            "static_ram",
            Unit.Bytes,
            "With `mcu`: the RAM of global and static variables. It needs a sketch or an ELF file."
        )
    );

    public static readonly Measurement IntOverflows = Declare(
        new(
            "int_overflows",
            Unit.Count,
            "With `mcu` and a sketch: lines on which the compiler finds a shift or a constant too large for its type. Must be 0."
        )
    );

    public static readonly Measurement BaudError = Declare(
        new(
            "baud_error",
            Unit.Share,
            "With `mcu`: how far the UART's true rate is from the board's `baud`. Must be within 3 %."
        )
    );

    public static readonly Measurement Accuracy = Declare(
        new("accuracy", Unit.Share, "The share of decisions that name the true activity.")
    );

    public static readonly Measurement Kappa = Declare(
        new("kappa", Unit.Count, "Cohen's kappa of the decisions: 0 is guessing, 1 is no mistake.")
    );

    public static readonly Measurement WorstClassAccuracy = Declare(
        new("worst_class_accuracy", Unit.Share, "The accuracy on the activity that is recognised least often.")
    );

    public static readonly Measurement Decisions = Declare(
        new("decisions", Unit.Count, "Windows that were judged: settled, valid, not idle, and inside one activity.")
    );

    public static readonly Measurement DecisionDelay = Declare(
        new(
            "decision_delay",
            Unit.Seconds,
            "The delay that a wearer feels: the longest time from the start of an activity to the first decision that names it."
        )
    );

    public static readonly Measurement MeanDecisionDelay = Declare(
        new("mean_decision_delay", Unit.Seconds, "The mean of those times, over all changes of activity.")
    );

    public static readonly Measurement LongestWithoutDecision = Declare(
        new(
            "longest_without_decision",
            Unit.Seconds,
            "The longest time in which no decision reached the host, after the pipeline's start-up. A rest for which it has no label does not count."
        )
    );

    public static readonly Measurement DecisionsWhileDetached = Declare(
        new(
            "decisions_while_detached",
            Unit.Count,
            "Decisions made while an electrode was flagged off or a channel clipped, or after an electrode had been off for 100 ms unflagged."
        )
    );

    public static readonly Measurement FalseActivations = Declare(
        new(
            "false_activations",
            Unit.Count,
            "Times that the pipeline began to name a movement while the subject was at rest."
        )
    );

    public static readonly Measurement PipelineErrors = Declare(
        new(
            "pipeline_errors",
            Unit.Count,
            "1 if your program crashed, hung or answered nonsense, your firmware sent an unknown decision, or either never decided. Must be 0.",
            DependsOn: Dependence.Nothing
        )
    );

    public static readonly Measurement ComputeTime = Declare(
        new(
            "compute_time",
            Unit.Seconds,
            "The mean time that the program of `classify` took to answer a block. It is real time, so it varies from run to run.",
            DependsOn: Dependence.Nothing
        )
    );

    public static readonly Measurement LongestComputeTime = Declare(
        new("longest_compute_time", Unit.Seconds, "The longest of those times.", DependsOn: Dependence.Nothing)
    );

    public static readonly Measurement SourceCorrelation = Declare(
        new(
            "source_correlation",
            Unit.Count,
            "Correlation of the received with the clean signal, from 20 Hz to a fifth of the rate, allowing for the chip's delay and droop.",
            PerChannel: true
        )
    );

    public static readonly Measurement AmplitudeError = Declare(
        new(
            "amplitude_error",
            Unit.Share,
            "How far the received RMS is from the clean signal's, compared in the same way.",
            PerChannel: true
        )
    );

    public static readonly Measurement SampleRate = Declare(
        new("sample_rate", Unit.Hertz, "The rate that the host believes.", DependsOn: Dependence.Nothing)
    );

    public static readonly Measurement RateError = Declare(
        new(
            "rate_error",
            Unit.Share,
            "How far the chip's true rate is from the one that the host believes, before any clock_drift; on a physical board, judged by when its frames arrive. Must be within 2.5 %, the oscillator's tolerance.",
            DependsOn: Dependence.Nothing
        )
    );

    public static readonly Measurement ScaleError = Declare(
        new(
            "scale_error",
            Unit.Share,
            "How far the host's microvolts per code are from the chip's, on the worst channel. Must be within 0.1 %."
        )
    );

    public static readonly Measurement GeneratorDelay = Declare(
        new(
            "generator_delay",
            Unit.Seconds,
            "From the command to play until the board converted the start, with the link's latency.",
            DependsOn: Dependence.Nothing
        )
    );

    public static readonly Measurement GeneratorDrift = Declare(
        new(
            "generator_drift",
            Unit.Share,
            "How much faster the board's clock is than the generator's. Must be within 2.5 %, the oscillator's tolerance.",
            DependsOn: Dependence.Nothing
        )
    );

    public static readonly Measurement Impedance = Declare(
        new(
            "impedance",
            Unit.Ohms,
            "A channel's two electrodes together, averaged over the run, from the tone of `lead_off: ac`.",
            PerChannel: true,
            DependsOn: Dependence.Electrodes
        )
    );

    public static readonly Measurement LeadOffDelay = Declare(
        new("lead_off_delay", Unit.Seconds, "The longest time from a lead_off fault until the host had its status bit.")
    );

    public static readonly Measurement LeadOffTime = Declare(
        new("lead_off_time", Unit.Seconds, "For how long the status word showed an electrode off.", PerChannel: true)
    );

    public static readonly Measurement FirstLeadOff = Declare(
        new("first_lead_off", Unit.Seconds, "When the status word first showed any electrode off.")
    );

    public static readonly Measurement RecoveryTime = Declare(
        new(
            "recovery_time",
            Unit.Seconds,
            "The longest time from the end of a fault of the link, bus or chip until the host had a right frame that was converted after it. The stream must recover."
        )
    );

    public static readonly Measurement RuleViolations = Declare(
        new(
            "rule_violations",
            Unit.Count,
            "How many of the chip's rules were broken, not counting waived ones. Must be 0."
        )
    );

    public static readonly Measurement Frames = Declare(
        new("frames", Unit.Count, "Frames that the host received.", DependsOn: Dependence.Link)
    );

    public static readonly Measurement LostFrames = Declare(
        new(
            "lost_frames",
            Unit.Count,
            "Frames of the scenario that did not arrive. Must be 0 unless a fault of the link, bus or chip is injected.",
            DependsOn: Dependence.Link
        )
    );

    public static readonly Measurement UnexplainedFrames = Declare(
        new(
            "unexplained_frames",
            Unit.Count,
            "Lost frames beyond what the faults that struck there can explain. With a fault of the link, bus or chip, must be 0.",
            DependsOn: Dependence.Link
        )
    );

    public static readonly Measurement SilenceAtEnd = Declare(
        new(
            "silence_at_end",
            Unit.Seconds,
            "For how long before the end the stream had stopped, with no fault that still held. Must be 0.",
            DependsOn: Dependence.Link
        )
    );

    public static readonly Measurement ReadShare = Declare(
        new(
            "read_share",
            Unit.Share,
            "With `protocol: none`, the share of the frames due that the firmware read, leaving out those that faults took. Must be 100 %, or 50 % where missed-frame is waived.",
            DependsOn: Dependence.Link
        )
    );

    public static readonly Measurement ValueStep = Declare(
        new(
            "value_step",
            Unit.Microvolts,
            "The least difference of values that the wire shows. If it is above 150 uV, it must be less than the signal's whole swing.",
            DependsOn: Dependence.Nothing
        )
    );

    public static readonly Measurement CorruptFramesAccepted = Declare(
        new(
            "corrupt_frames_accepted",
            Unit.Count,
            "Frames that the host took, and that the chip never produced. Must be 0."
        )
    );

    public static readonly Measurement RepeatedFrames = Declare(
        new("repeated_frames", Unit.Count, "Frames that the host took twice. Must be 0.")
    );

    public static readonly Measurement ReorderedFrames = Declare(
        new("reordered_frames", Unit.Count, "Frames that the host took out of order. Must be 0.")
    );

    public static readonly Measurement MiscountedFrames = Declare(
        new(
            "miscounted_frames",
            Unit.Count,
            "How far the host's count of frames slipped against the chip's: loss that it did not notice. Must be 0 if the protocol has a 32-bit count of conversions."
        )
    );

    public static readonly Measurement DamagedPackets = Declare(
        new("damaged_packets", Unit.Count, "Packets or lines that the host refused.", DependsOn: Dependence.Link)
    );

    public static readonly Measurement Restarts = Declare(
        new(
            "restarts",
            Unit.Count,
            "Times that the host resumed the stream after the board or a chip had reset.",
            DependsOn: Dependence.Link
        )
    );

    public static readonly Measurement FatigueSlope = Declare(
        new(
            "fatigue_slope",
            Unit.HertzPerSecond,
            "The fitted slope of the median frequency, over the 1 s windows in which the muscle works.",
            PerChannel: true
        )
    );

    public static readonly Measurement FatigueSlopeError = Declare(
        new(
            "fatigue_slope_error",
            Unit.HertzPerSecond,
            "How far fatigue_slope is from the clean signal's slope in the same windows.",
            PerChannel: true
        )
    );

    public static readonly Measurement Snr = Declare(
        new(
            "snr",
            Unit.Decibels,
            "The clean signal's power over that of everything added to it, behind the pipeline's filters, over the whole run.",
            PerChannel: true
        )
    );

    public static readonly Measurement AddedNoise = Declare(
        new(
            "added_noise",
            Unit.Microvolts,
            "The RMS of everything added to the clean signal, behind the pipeline's filters.",
            PerChannel: true
        )
    );

    public static readonly Measurement OnsetError = Declare(
        new(
            "onset_error",
            Unit.Seconds,
            "The mean distance between a detected onset and the true one, where activation rises through 3 %.",
            PerChannel: true
        )
    );

    public static readonly Measurement MissedOnsets = Declare(
        new(
            "missed_onsets",
            Unit.Count,
            "Bursts of at least 10 % activation in which no onset was detected.",
            PerChannel: true
        )
    );

    public static readonly Measurement FalseOnsets = Declare(
        new("false_onsets", Unit.Count, "Detected onsets that belong to no new burst.", PerChannel: true)
    );

    public static readonly Measurement Windows = Declare(
        new("windows", Unit.Count, "Windows that the pipeline made, valid or not.", DependsOn: Dependence.Nothing)
    );

    public static readonly Measurement InvalidWindows = Declare(
        new(
            "invalid_windows",
            Unit.Count,
            "Windows that hold a gap, a detached electrode, a clipped sample, or the filters' settling after one."
        )
    );

    public static IReadOnlyList<Measurement> All { get; } =
    [.. Declared.OrderBy(measurement => measurement.Name, StringComparer.Ordinal)];

    private static Measurement Declare(Measurement measurement)
    {
        Declared.Add(measurement);
        return measurement;
    }
}
