namespace EmgHil.Harness.Results;

/// <summary>What came of one entry of a scenario's faults.</summary>
/// <param name="Position">Its place in the list, from 1.</param>
/// <param name="Name">What goes wrong, as the scenario writes it.</param>
/// <param name="Scheduled">How often its time came.</param>
/// <param name="Struck">How often it acted. Times that fall on one packet strike once.</param>
/// <param name="LostFrames">Frames whose loss it explains.</param>
internal sealed record FaultOutcome(int Position, string Name, long Scheduled, long Struck, long LostFrames)
{
    public override string ToString()
    {
        string times = Struck switch
        {
            0 => "never struck",
            1 => "struck once",
            _ => $"struck {Struck} times",
        };
        string cost = LostFrames switch
        {
            0 => "",
            1 => " and cost one frame",
            _ => $" and cost {LostFrames} frames",
        };
        return $"{Name} {times}{cost}";
    }
}
