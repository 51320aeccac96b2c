using EmgHil.Ads1298Emulator.Rules;
using EmgHil.Harness.Boards;

namespace EmgHil.Harness.Procedures;

/// <summary>What the self-test and the conformance suite do to a board on purpose, and the rules that even correct firmware breaks then.</summary>
/// <param name="session">The board; null where its chip's rules cannot be seen.</param>
internal sealed class HostStress(BoardSession? session = null)
{
    /// <summary>The host reads every register, GPIO too, and sets the chip to measure itself. The firmware has no say in that.</summary>
    public static IReadOnlyList<string> ProvokedRules { get; } = ["gpio-floating", "no-electrodes"];

    /// <summary>Streams at a rate that the board need not carry. Only meanwhile may it miss frames.</summary>
    public T Overload<T>(Func<T> stream)
    {
        RuleLog? rules = session?.Inside?.Bus.State.Rules;
        rules?.Suspended = RuleBook.MissedFrame;
        try
        {
            return stream();
        }
        finally
        {
            rules?.Suspended = null;
        }
    }
}
