namespace EmgHil.Recordings.Edf;

/// <summary>One signal's fields in the header. A code maps linearly from the digital range to the physical one.</summary>
internal sealed record EdfSignal(
    string Label,
    string Transducer,
    string Dimension,
    double PhysicalMin,
    double PhysicalMax,
    int DigitalMin,
    int DigitalMax,
    int SamplesPerRecord
)
{
    /// <summary>Starts the transducer field when that holds a name too long, or too foreign, for the label.</summary>
    public const string FullNamePrefix = "name=";

    public bool IsAnnotations => Label is "EDF Annotations" or "BDF Annotations";

    public string Name =>
        Transducer.StartsWith(FullNamePrefix, StringComparison.Ordinal)
            ? Problem.Printable(Uri.UnescapeDataString(Transducer[FullNamePrefix.Length..]))
            : Label;

    public double Step => (PhysicalMax - PhysicalMin) / ((double)DigitalMax - DigitalMin);
}
