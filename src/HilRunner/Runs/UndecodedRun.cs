using System.Text;
using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Probes;
using EmgHil.HilRunner.Reports;
using EmgHil.HilRunner.Reports.Watching;
using EmgHil.HilRunner.Rig;
using EmgHil.HilRunner.Scenarios;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Runs;

/// <summary>A run with <c>protocol: none</c>: the firmware is judged from the chip's side alone, since no host understands what it sends.</summary>
internal static class UndecodedRun
{
    private const string Reason = "with 'protocol: none' nothing that the board sends is decoded. Name or describe its protocol";

    public static (Figures Figures, string[] BrokenRules) Execute(Scenario scenario, RunOptions options, Readings readings, IProgress<double> progress)
    {
        using SignalSource signal = scenario.OpenSignal(scenario.Chip.RateHz * SimulatedRig.Oversampling, warn: readings.Notes.Add);
        Check[] checks = [.. scenario.Expect.Select(entry => Expectations.Parse(entry.Key, entry.Value, signal.ChannelNames))];
        using var rig = new SimulatedRig(scenario, options, signal);
        FirmwareBoard firmware = rig.Firmware!;
        var trial = new SketchTrial(firmware, rig.Bus, rig.Simulation, Stream.Null);
        var trace = new BusTrace(rig.Bus, withBytes: true);
        rig.Begin();
        rig.WaitForBoard();
        trial.Run(firmware.NowPs + new Duration(signal.DurationSeconds).Picoseconds, scenario.Board.Protocol.Start.Select(Encoding.Latin1.GetBytes), progress);

        RuleProbe.Measure(rig, readings);
        readings.Set(StreamProbe.Frames, trial.FramesRead, $"the firmware read no frame from the chip{(rig.Bus.Chip.WhyNoData is { } why ? $" ({why})" : "")}. "
            + "Check its pins. If it waits for a command, write protocol: { name: none, start: \"COMMAND\\n\" }");
        readings.Require(new Check(StreamProbe.Frames, Min: 1, Max: null));
        readings.Skip(StreamProbe.Corrupt, Reason);
        readings.Require(Check.Zero(StreamProbe.Corrupt));
        readings.Notes.AddRange(firmware.Warnings);
        foreach (Measurement asked in checks.Select(check => check.Measurement).Except([RuleProbe.Violations, StreamProbe.Frames, StreamProbe.Corrupt]))
        {
            readings.Missing(asked, Reason);
        }

        var figures = new Figures([.. ScenarioRun.BoardVerdicts(firmware.Failure, rig.MomentOf(firmware.FailedAtPs ?? 0)), .. readings.Judge(checks)]);
        trace.Illustrate(figures);
        return (figures, [.. rig.Bus.Violations.Select(violation => violation.ToString())]);
    }
}
