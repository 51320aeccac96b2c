using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Rig;

/// <summary>A board, simulated or physical, with whatever brings a scenario's signal and faults to it.</summary>
internal interface IRig : IDisposable
{
    /// <summary>Raised with each stretch of the signal, before the board can have converted it.</summary>
    event Action<SignalBlock>? SignalPlayed;

    /// <summary>The host's end of the link.</summary>
    Stream Port { get; }

    TimeProvider Time { get; }

    /// <summary>The time since the scenario began.</summary>
    double ElapsedSeconds { get; }

    /// <summary>Waits until the board can be spoken to.</summary>
    void WaitForBoard();

    /// <summary>Starts the signal and the faults with the board's next conversion.</summary>
    void Begin();

    /// <summary>Ends any fault that is still acting, so that the board can be stopped.</summary>
    void End();
}
