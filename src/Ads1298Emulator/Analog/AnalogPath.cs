using System.Runtime.Intrinsics;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>What may be wrong with one frame's samples. The masks have a bit for each channel.</summary>
internal readonly record struct FrameQuality(
    bool HasReference,
    long? ReferenceAgePs,
    bool Settled,
    bool AnyElectrodeOff,
    int Floating,
    int Clipped,
    int Distorted
);

/// <summary>From the electrodes to codes. A change of settings or contact passes through the filter as a step, by blending the front ends before and after it.</summary>
internal sealed class AnalogPath
{
    public const int FullScale = (1 << 23) - 1;
    private const int MostFrontEnds = 16;

    // A square wave at fDR / 4 that turns at sample boundaries, after the sinc3.
    private static readonly double[] AcPattern = [2.0 / 3, 2.0 / 3, -2.0 / 3, -2.0 / 3];

    private readonly ChipCore _chip;
    private readonly NoiseGenerator _noise;
    private readonly FrontEnd[] _frontEnds;
    private int _newest,
        _live = 1,
        _acPhase;
    private SourceFilter? _source;
    private Contact _contact;
    private Signals _signals;
    private double _resetCycles;
    private bool _noiseIsStale,
        _startsAfresh;

    public AnalogPath(ChipCore chip)
    {
        var specimen = new Specimen(chip.Options, chip.Index);
        _chip = chip;
        _noise = new NoiseGenerator(chip);
        Reference = new VoltageReference(chip, specimen);
        _frontEnds =
        [
            .. Enumerable
                .Range(0, MostFrontEnds)
                .Select(_ => new FrontEnd(chip, specimen) { FromPs = Picoseconds.LongAgo }),
        ];
    }

    public ManualInputs ManualInputs { get; } = new();

    public VoltageReference Reference { get; }

    private FrontEnd Newest => _frontEnds[_newest];

    public void Reset()
    {
        _resetCycles = _chip.Clock.CyclesAt(_chip.NowPs);
        SettingsChanged();
    }

    public void Connect(SourceStream stream)
    {
        _source = new SourceFilter(stream, _chip.Index);
        _startsAfresh = stream.StartPs is null;
        _contact = default;
        Change(_chip.NowPs);
    }

    public void SettingsChanged()
    {
        Reference.Update();
        _noiseIsStale = true;
        _chip.Reads.SetupChanged();
        Change(_chip.NowPs);
    }

    public int ReadComparators()
    {
        ApplyContacts();
        return Newest.Comparators(_signals);
    }

    public bool IsRightLegOff()
    {
        ApplyContacts();
        return Newest.RightLegOff;
    }

    public FrameQuality Convert(Span<int> codes, out int comparators)
    {
        if (_noiseIsStale)
        {
            _noiseIsStale = false;
            _noise.Configure(Reference.NominalVolts);
        }

        if (_startsAfresh)
        {
            StartAfresh();
        }

        double referenceVolts = Reference.Volts;
        GatherSignals(referenceVolts);
        Vector512<double> volts = Blend(out int limited) + (_noise.Next() * Newest.Gain);
        comparators = Newest.Comparators(_signals);
        int clipped = Quantise(volts, referenceVolts, codes),
            judged = _live == 1 ? Newest.SoundChannels : 0;
        long? referenceAgePs = Reference.StartingForPs;
        return new FrameQuality(
            Reference.NominalVolts > 0 && !Reference.IsLost,
            referenceAgePs,
            _live == 1 && referenceAgePs is null,
            Newest.AnyElectrodeOff,
            Newest.FloatingChannels,
            clipped & judged,
            limited & judged
        );
    }

    private void StartAfresh()
    {
        _source!.Stream.StartPs ??= _chip.NowPs;
        _startsAfresh = false;
        _acPhase = 0;
        _noise.Restart();
        ApplyContacts();
        _live = 1;
        Newest.FromPs = Picoseconds.LongAgo;
    }

    private void GatherSignals(double referenceVolts)
    {
        if (_source is not null)
        {
            _signals.DifferentialVolts = _source.Output(_chip.NowPs, _chip.Timer.PeriodPs, out double bodyVolts);
            ApplyContacts();
            double share = 1;
            foreach (ChipCore chip in _chip.Bus.Chips)
            {
                share = Math.Min(share, chip.Analog.Newest.CommonModeShare);
            }

            _signals.CommonModeVolts = bodyVolts * share;
        }

        _signals.AcExcitation = _chip.Registers.Excitation switch
        {
            Excitation.SlowTone => SquareWave(halfCycles: 1 << 17),
            Excitation.FastTone => SquareWave(halfCycles: 1 << 15),
            _ => AcPattern[_acPhase & 3],
        };
        _acPhase++;
        _signals.TestVolts =
            Newest.UsesTestSignal || _live > 1 ? TestLevel() * (referenceVolts > 0 ? referenceVolts : 2.4) / 2400 : 0;
    }

    // DC is the negative level (9.6.1.3).
    private double TestLevel()
    {
        RegisterFile registers = _chip.Registers;
        int code = registers.Get(RegisterMap.Config2, Fields.TestFrequency),
            amplitude = 1 + registers.Get(RegisterMap.Config2, Fields.TestAmplitude);
        return code >= 2 ? -amplitude : amplitude * SquareWave(halfCycles: 1 << (20 - code));
    }

    // From -1 to 1, after the sinc3. It runs freely from the last reset, starting high.
    private double SquareWave(double halfCycles)
    {
        double halves = (_chip.Clock.CyclesAt(_chip.NowPs) - _resetCycles) / halfCycles;
        double arrived = halves < 1 ? 1 : Sinc3.Step(halves % 1 * halfCycles / _chip.Registers.CyclesPerConversion);
        return (halves % 2 < 1 ? 1 : -1) * ((2 * arrived) - 1);
    }

    private Vector512<double> Blend(out int limited)
    {
        Vector512<double> output = Newest.Output(_signals, out limited);
        if (_live == 1)
        {
            return output;
        }

        double covered = Arrived(Newest);
        output *= covered;
        int used = 1;
        for (; used < _live && covered < 1; used++)
        {
            FrontEnd older = _frontEnds[(_newest - used + MostFrontEnds) % MostFrontEnds];
            double reach = used == _live - 1 ? 1 : Arrived(older);
            output += older.Output(_signals, out _) * (reach - covered);
            covered = reach;
        }

        _live = used;
        return output;
    }

    private double Arrived(FrontEnd frontEnd) =>
        Sinc3.Step((double)(_chip.NowPs - frontEnd.FromPs) / _chip.Timer.PeriodPs);

    /// <summary>Fills in eight codes (9.4.1.3.3), and returns a bit for each that is clipped. With no reference, all are railed by their sign.</summary>
    private int Quantise(Vector512<double> volts, double referenceVolts, Span<int> codes)
    {
        Vector512<double> top = Vector512.Create((double)FullScale),
            bottom = Vector512.Create(-1.0 - FullScale);
        Vector512<double> exact =
            referenceVolts > 0
                ? Vector512.Round(volts * (FullScale / referenceVolts))
                : Vector512.ConditionalSelect(Vector512.LessThan(volts, Vector512<double>.Zero), bottom, top);
        Vector512<double> inRange = Vector512.Clamp(exact, bottom, top);
        Vector512<long> wide = Vector512.ConvertToInt64(inRange);
        Vector256<int> whole = Vector256.Narrow(wide.GetLower(), wide.GetUpper());

        ChipDefects defects = _chip.Options.Defects;
        int powered = _chip.Registers.PoweredChannels,
            useful = ~0 << (24 - _chip.Family.UsefulBits[_chip.Registers.RateCode]);
        int stuck = defects.StuckBit is { } bit ? 1 << bit : 0,
            stuckLevel = defects.StuckBitHigh ? stuck : 0;
        Vector256<int> bits = Vector256.Create(1, 2, 4, 8, 16, 32, 64, 128);
        whole &= Vector256.Equals(bits & Vector256.Create(powered), bits) & Vector256.Create(useful & ~stuck);
        ((whole | Vector256.Create(stuckLevel)) << 8 >> 8).CopyTo(codes);

        return (int)(~Vector512.Equals(exact, inRange)).ExtractMostSignificantBits();
    }

    private void ApplyContacts()
    {
        if (_source?.Stream is not { StartPs: not null } stream)
        {
            return;
        }

        long sample = _source.SampleAt(_chip.NowPs);
        stream.ReadThrough(sample);
        Queue<(long Sample, Contact Contact)> pending = stream.PendingContacts[_chip.Index];
        while (pending.Count > 0 && pending.Peek().Sample <= sample)
        {
            (long first, _contact) = pending.Dequeue();
            Change(_source.TimeOf(first));
        }
    }

    // Changes that crowd into a sliver of a period, like the bytes of one WREG, count as one.
    private void Change(long timePs)
    {
        if (timePs - Newest.FromPs > _chip.Timer.PeriodPs / 32)
        {
            _newest = (_newest + 1) % MostFrontEnds;
            _live = Math.Min(_live + 1, MostFrontEnds);
            Newest.FromPs = timePs;
        }

        Newest.Configure(_contact, ManualInputs);
    }
}
