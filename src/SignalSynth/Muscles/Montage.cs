namespace EmgHil.SignalSynth.Muscles;

/// <summary>Which muscles each channel picks up. A neighbour cross-talks whether or not it has a channel of its own.</summary>
internal sealed class Montage
{
    private readonly List<Muscle> _muscles;
    private readonly IReadOnlyList<Muscle> _others;

    public Montage(SynthSettings settings, Seeds seeds)
    {
        _muscles = [.. settings.Muscles];
        _others = settings.OtherMuscles;
        Pickups =
        [
            .. settings.Muscles.Select(
                (muscle, channel) =>
                    PickupsOf(muscle, channel, settings.Crosstalk, seeds.OfSubject.For("crosstalk").For(muscle.Name))
            ),
        ];
    }

    /// <summary>The recorded muscles in channel order, then their unrecorded neighbours.</summary>
    public IReadOnlyList<Muscle> Muscles => _muscles;

    public (int Muscle, float Share)[][] Pickups { get; }

    private (int, float)[] PickupsOf(Muscle muscle, int channel, double crosstalk, RandomStream random) =>
        crosstalk == 0
            ? [(channel, 1)]
            :
            [
                (channel, 1),
                .. muscle.Neighbours.Select(name =>
                    (IndexOf(name), (float)(crosstalk * random.Factor(0.3) * random.Sign()))
                ),
            ];

    private int IndexOf(string name)
    {
        int index = _muscles.FindIndex(muscle =>
            muscle.Name == name || (muscle.ActsLike == name && Muscle.BuiltIn.Contains(muscle))
        );
        if (index >= 0)
        {
            return index;
        }

        _muscles.Add(_others.FirstOrDefault(muscle => muscle.Name == name) ?? Muscle.Named(name));
        return _muscles.Count - 1;
    }
}
