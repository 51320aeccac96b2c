using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>The clean surface EMG of every channel.</summary>
internal sealed class MuscleStream(Montage montage, Drive drive, SynthSettings settings, Seeds seeds)
    : FrameStream(Tick.FrameRateHz, settings.Muscles.Count, Tick.FlatShare)
{
    private readonly MotorUnitPool[] _pools =
    [
        .. montage.Muscles.Select(muscle => new MotorUnitPool(
            muscle,
            Anatomy.OfSubject(muscle, settings, seeds),
            seeds,
            settings.Model
        )),
    ];
    private readonly CommonDrive[]? _commonDrives =
        settings.Model == 1 ? null : [.. montage.Muscles.Select(muscle => new CommonDrive(muscle, seeds))];
    private readonly ArraySegment<double> _columns = Aligned.Zeros<double>(
        Aligned.WholeEights(settings.Muscles.Count) * Tick.Frames
    );
    private long _tick;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Next(Span<double> frames, int stride)
    {
        // Each step is taken for all muscles before the next, so that the processor works on one while another waits for a division.
        DriveState now = drive.At(_tick),
            next = drive.At(++_tick);
        for (int muscle = 0; muscle < _pools.Length; muscle++)
        {
            double asked = (now.Activation[muscle] + next.Activation[muscle]) / 2;
            _pools[muscle]
                .Excite(
                    _commonDrives is null ? asked : _commonDrives[muscle].Of(asked, _tick - 1),
                    now.Fatigue[muscle]
                );
        }

        foreach (MotorUnitPool pool in _pools)
        {
            pool.Fire();
        }

        foreach (MotorUnitPool pool in _pools)
        {
            pool.AddPotentials();
        }

        Span<Vector512<double>> columns = Aligned.Eights(_columns, 0, _columns.Count);
        for (int channel = 0; channel < Columns; channel++)
        {
            Vector512<float> mix = default;
            foreach ((int muscle, float share) in montage.Pickups[channel])
            {
                mix += _pools[muscle].Signal * share;
            }

            columns[2 * channel] = Vector512.WidenLower(mix);
            columns[(2 * channel) + 1] = Vector512.WidenUpper(mix);
        }

        Transposition.Copy(_columns, Tick.Frames, frames, stride, Columns, Tick.Frames);
    }
}
