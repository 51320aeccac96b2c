namespace EmgHil.Harness.Procedures;

/// <summary>What the self-test and the conformance suite do to a board on purpose.</summary>
internal static class HostStress
{
    /// <summary>The rules that even correct firmware breaks then, since it does as the host asks.</summary>
    public static IReadOnlyList<string> ProvokedRules { get; } =
    [
        // Rates are tried until frames are lost, and the loss is judged apart.
        "missed-frame",
        // Every register is read, GPIO too.
        "gpio-floating",
        // The chip is set to measure itself.
        "no-electrodes",
    ];
}
