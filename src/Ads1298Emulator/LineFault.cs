namespace EmgHil.Ads1298Emulator;

/// <summary>A fault of one SPI wire. The default is a sound wire.</summary>
/// <param name="StuckAt">The level at which the wire is stuck, if it is.</param>
/// <param name="ErrorRate">The chance, for each bit, that a data line is inverted, or that SCLK rings and so clocks twice.</param>
public readonly record struct LineFault(bool? StuckAt = null, double ErrorRate = 0);
