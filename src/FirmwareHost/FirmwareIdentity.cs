namespace EmgHil.FirmwareHost;

/// <summary>What runs on a simulated board.</summary>
/// <param name="Name">The name of the sketch or program.</param>
/// <param name="Platform">Completes "on ...", as "the Teensy 3.2 profile" does.</param>
/// <param name="Files">Those it was built from, which no output may overwrite.</param>
/// <param name="HasSetup">Whether it has a setup() that is meant to return.</param>
internal sealed record FirmwareIdentity(string Name, string Platform, IReadOnlyList<string> Files, bool HasSetup);
