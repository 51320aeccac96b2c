using EmgHil.BoardLink;

namespace EmgHil.Harness.Boards.Generators;

/// <summary>An instrument that has been loaded with a <see cref="Stimulus"/>. Disposing of it silences it.</summary>
internal interface IGenerator : IDisposable
{
    /// <summary>How long after <see cref="Play"/> it may take to begin.</summary>
    TimeSpan StartTimeout { get; }

    /// <summary>Starts to play, once, and does not wait.</summary>
    void Play();

    /// <exception cref="GeneratorException">It is known to have failed.</exception>
    void RequireWorking();
}

/// <summary>The generator could not be reached, or its signal did not reach the board.</summary>
internal sealed class GeneratorException(string message, Exception? cause = null) : BoardException(message, cause);
