using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Faults;

/// <summary>
/// Keeps the chip's rules off a board whose commands a fault garbles or undoes. The chip is then in a state that the board cannot know,
/// until the board resets it or reads frames again.
/// </summary>
internal sealed class RuleTruce
{
    // The first read after a fault is the one that shows what was missed.
    private const int ReadsToEnd = 2;

    private readonly Ads1298Bus _bus;
    private int _holding;
    private int _reads;

    private RuleTruce(Ads1298Bus bus) => _bus = bus;

    public static void Keep(Ads1298Bus bus, FaultLog faults)
    {
        if (faults.Tallies.All(tally => tally.Effect != FaultEffect.Outage))
        {
            return;
        }

        var truce = new RuleTruce(bus);
        faults.Struck += truce.OnStruck;
        faults.Ended += fault => truce._holding -= Garbles(fault) ? 1 : 0;
        bus.CommandDecoded += command => truce.EndIf(command.Text is "RESET" or "RESET pin high");
        bus.Chip.FrameRead += (_, fate) =>
            truce.EndIf(truce._holding == 0 && fate != FrameFate.Torn && ++truce._reads >= ReadsToEnd);
    }

    private static bool Garbles(FaultTally fault) =>
        fault.Fault.SpiStuck is not (null or StuckLine.DoutLow or StuckLine.DoutHigh);

    private void OnStruck(FaultTally fault)
    {
        _holding += Garbles(fault) ? 1 : 0;

        // A chip that streams is given no commands, so its reset spoils none, and the board's recovery is held to the rules.
        bool interruptsSetUp = fault.Fault.ChipReset is not null && !_bus.State.Chips[0].Reads.IsFollowingStream;
        if (Garbles(fault) || interruptsSetUp)
        {
            _bus.State.Rules.IsPaused = true;
            _reads = 0;
        }
    }

    private void EndIf(bool isInStep) => _bus.State.Rules.IsPaused &= !(isInStep && _holding == 0);
}
