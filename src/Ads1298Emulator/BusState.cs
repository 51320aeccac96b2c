using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator.Analog;
using EmgHil.Ads1298Emulator.Rules;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator;

/// <summary>What the chips of one bus share: time, the body at their electrodes, and the logs.</summary>
internal sealed class BusState
{
    public BusState(IReadOnlyList<ChipOptions> options, ChipWiring wiring)
    {
        IsChain = wiring == ChipWiring.DaisyChain && options.Count > 1;
        Rules = new RuleLog(namesChips: options.Count > 1);
        Chips = [.. options.Select((chip, index) => new ChipCore(chip, index, this))];
        Unselected = new UnselectedWatcher(Chips[0]);
        int bitsAhead = 0;
        foreach (ChipCore chip in IsChain ? Chips : [])
        {
            chip.Reads.BitsAhead = bitsAhead;
            bitsAhead += chip.Output.FrameBits + chip.Family.ChainGapBits;
        }
    }

    public ChipCore[] Chips { get; }

    public bool IsChain { get; }

    public RuleLog Rules { get; }

    public UnselectedWatcher Unselected { get; }

    public long NowPs { get; private set; }

    public SourceStream? Source { get; set; }

    public Action<DecodedCommand>? CommandDecoded { get; set; }

    /// <summary>Called whenever a pin may have changed. While it is set, every transfer runs edge by edge.</summary>
    public Action? Probe { get; set; }

    public bool AnySelected
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            foreach (ChipCore chip in Chips)
            {
                if (chip.Port.Selected)
                {
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>Told of each command that the first chip carries out, but for RREG and WREG.</summary>
    public Action<byte>? CommandRun { get; set; }

    /// <summary>Told of each register that the first chip has sent (false) or taken (true), by address.</summary>
    public Action<int, bool>? RegisterAccessed { get; set; }

    /// <summary>By how much a measured time may be too short, as when the edges come from a sampled capture.</summary>
    public long TimingSlackPs { get; set; }

    /// <summary>Whether a duration is surely below its limit.</summary>
    public bool IsShorter(long durationPs, long limitPs) => Picoseconds.IsShorter(durationPs + TimingSlackPs, limitPs);

    /// <summary>More than one chip drives DOUT.</summary>
    public bool HasContention
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Chips.Length > 1 && !IsChain && AreSeveralSelected;
    }

    public long NextEventPs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            long next = Picoseconds.Never;
            foreach (ChipCore chip in Chips)
            {
                next = Math.Min(next, chip.NextEventPs);
            }

            return next;
        }
    }

    /// <summary>Runs the chips in step.</summary>
    public void RunTo(long timePs)
    {
        if (timePs > Picoseconds.Latest)
        {
            throw new ArgumentOutOfRangeException(nameof(timePs), "Virtual time ends 100 days after power-up.");
        }

        for (long next = NextEventPs; next <= timePs; next = NextEventPs)
        {
            NowPs = Math.Max(NowPs, next);
            foreach (ChipCore chip in Chips)
            {
                chip.RunEvents();
            }

            Probe?.Invoke();
        }

        NowPs = Math.Max(NowPs, timePs);
        Unselected.EndIfPaused();
    }

    /// <summary><see cref="RunTo"/>, if nothing happens by then.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySkipTo(long timePs)
    {
        if (timePs >= NextEventPs || timePs > Picoseconds.Latest)
        {
            return false;
        }

        NowPs = Math.Max(NowPs, timePs);
        Unselected.EndIfPaused();
        return true;
    }

    /// <summary>Sets the time without running the chips, which must have nothing due in between.</summary>
    public void SkipTo(long timePs) => NowPs = timePs;

    /// <summary>Takes a line of the decoded log, or is null if nobody listens. A chain is heard through its first chip.</summary>
    public Action<string>? LogOf(ChipCore chip) =>
        CommandDecoded is null || (IsChain && chip.Index > 0) ? null : LineWriter(chip.Index);

    private bool AreSeveralSelected => Array.FindIndex(Chips, IsSelected) != Array.FindLastIndex(Chips, IsSelected);

    private static bool IsSelected(ChipCore chip) => chip.Port.Selected;

    private Action<string> LineWriter(int chip) =>
        text => CommandDecoded?.Invoke(new DecodedCommand(NowPs, chip, text));
}
