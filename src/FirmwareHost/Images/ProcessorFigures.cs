namespace EmgHil.FirmwareHost.Images;

/// <param name="Name">The function's.</param>
/// <param name="Share">Of the time over which <see cref="ProcessorFigures.CpuLoad"/> is taken, not counting what it calls.</param>
internal sealed record FunctionTime(string Name, double Share);

/// <summary>A UART that carried bytes to or from the host.</summary>
/// <param name="Name">Such as Serial or USART2.</param>
/// <param name="Baud">The rate that its divider really gives.</param>
/// <param name="AskedBaud">The rate that the source asks for, if that is known.</param>
internal sealed record UartRate(string Name, double Baud, int? AskedBaud = null);

/// <summary>What an emulated processor measured about its image. Null stands for what it could not measure.</summary>
internal sealed record ProcessorFigures
{
    /// <summary>The share of the time, while frames were being read, that the processor was neither asleep nor idly waiting.</summary>
    public double? CpuLoad { get; init; }

    /// <summary>Whether the emulator only estimates the time that instructions take.</summary>
    public bool IsEstimate { get; init; }

    /// <summary>What took that time, the largest share first.</summary>
    public IReadOnlyList<FunctionTime> Functions { get; init; } = [];

    /// <summary>The longest that interrupts were masked, from the first frame on.</summary>
    public long? LongestMaskedPs { get; init; }

    /// <summary>As <see cref="ImageSymbols.Describe"/> gives it.</summary>
    public string? LongestMaskedPlace { get; init; }

    public int? StackPeakBytes { get; init; }

    /// <summary>As <see cref="ImageSymbols.Describe"/> gives it.</summary>
    public string? StackPeakPlace { get; init; }

    public int? StaticRamBytes { get; init; }

    /// <summary>The compiler's warnings that a value does not fit an int; null if we did not build the image.</summary>
    public IReadOnlyList<string>? Overflows { get; init; }

    public IReadOnlyList<UartRate> Uarts { get; init; } = [];
}
