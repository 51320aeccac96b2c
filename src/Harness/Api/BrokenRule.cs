using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Results;

namespace EmgHil.Harness;

/// <summary>A rule of the chip's datasheet that the board broke.</summary>
public sealed class BrokenRule
{
    private readonly RuleBreach _breach;

    internal BrokenRule(RuleBreach breach) => _breach = breach;

    /// <summary>The rule's name, as <c>allow</c> takes it.</summary>
    public string Name => _breach.Name;

    /// <summary>How much it matters.</summary>
    public RuleGrade Grade => _breach.Grade ?? RuleGrade.Fault;

    /// <summary>Whether its grade fails the run, which the scenario's <c>fail_on</c> decides.</summary>
    public bool FailsRun => _breach.Fails;

    /// <summary>Where the datasheet states it.</summary>
    public string Section => _breach.Section;

    /// <summary>What happened the first time.</summary>
    public string Message => _breach.Message;

    /// <summary>What to do about it.</summary>
    public string Fix => _breach.Fix;

    /// <summary>When it was first broken, from power-up.</summary>
    public double TimeSeconds => _breach.Time;

    /// <summary>How often it was broken.</summary>
    public long Count => _breach.Count;

    /// <summary>All of this, in one line.</summary>
    public override string ToString() => _breach.Line;
}
