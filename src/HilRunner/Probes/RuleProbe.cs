using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Rig;
using EmgHil.HilRunner.Runs;

namespace EmgHil.HilRunner.Probes;

/// <summary>Counts the chip's rules that the board broke.</summary>
internal sealed class RuleProbe(RunContext run) : Probe
{
    public static readonly Measurement Violations = new("rule_violations", Unit.Count, "How many of the chip's rules were broken, not counting waived ones. Must be 0.");

    public static void Measure(SimulatedRig? rig, Readings readings)
    {
        readings.Require(Check.Zero(Violations));
        if (rig is null)
        {
            readings.Skip(Violations, "a physical chip does not report broken rules");
            return;
        }

        string cause = string.Join('\n', rig.Bus.Violations.Select(violation => $"{violation.Rule.Name}: {violation.Message}"));
        readings.Set(Violations, rig.Bus.Violations.Count, cause, at: rig.Bus.Violations is [var first, ..] ? rig.MomentOf(first.TimePs) : null);
        readings.Notes.AddRange(rig.Bus.WaivedViolations.Where(waived => rig.AllowedRules.Contains(waived.Rule.Name)).Select(waived => $"waived: {waived}"));
    }

    public override void Finish(Readings readings) => Measure(run.Simulated, readings);
}
