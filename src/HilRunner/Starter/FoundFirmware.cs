namespace EmgHil.HilRunner.Starter;

/// <summary>A program in a project that could be the board's.</summary>
/// <param name="Path">What <c>firmware:</c> names.</param>
/// <param name="Kind">Such as "an Arduino sketch".</param>
/// <param name="Sources">The text of its own sources, from which its pins, chip and commands are guessed.</param>
/// <param name="Packages">The Debian packages that running it needs.</param>
internal sealed record FoundFirmware(
    string Path,
    string Kind,
    IReadOnlyList<string> Sources,
    IReadOnlyList<string> Packages
)
{
    public string? Main { get; init; }

    public string? Mcu { get; init; }

    public int? CrystalHz { get; init; }

    /// <summary>The same sketch on the PC, where its processor is only a guess or that one's tools may be missing.</summary>
    public FoundFirmware? OnPc { get; init; }

    public bool IsImage { get; init; }
}
