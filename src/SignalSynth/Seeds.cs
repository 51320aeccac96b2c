namespace EmgHil.SignalSynth;

/// <summary>What a signal's randomness depends on.</summary>
/// <param name="Subject">Settles the person: anatomy, habits of movement and where the electrodes sit.</param>
/// <param name="Trial">Settles one recording of that person: firings, strides and noise.</param>
public readonly record struct Seeds(long Subject, long Trial)
{
    internal RandomStream OfSubject => new RandomStream((ulong)Subject).For("subject");

    // Two subjects never share their noise, whatever their trial seeds.
    internal RandomStream OfTrial => OfSubject.For("trial").For(Trial);
}
