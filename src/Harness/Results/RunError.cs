using System.Text.Json.Serialization;
using EmgHil.BoardLink;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Input;

namespace EmgHil.Harness.Results;

/// <summary>Why a run reached no verdict. Each number is stored in result.json, and is the command's exit code.</summary>
internal enum ErrorKind
{
    /// <summary>Firmware broke nothing, and read no stream that could be judged. That is neither a pass nor a failure.</summary>
    NoStream = 0,

    BadInput = 2,
    BoardUnreachable = 3,

    /// <summary>A bug in emghil. The number is EX_SOFTWARE of sysexits.h.</summary>
    Internal = 70,

    /// <summary>The number is what a shell gives for Ctrl+C.</summary>
    Interrupted = 130,
}

internal sealed record RunError([property: JsonPropertyName("exit_code")] ErrorKind Kind, string Message)
{
    public static RunError Interrupted { get; } =
        new(ErrorKind.Interrupted, "the run was interrupted, so it has no verdict.");

    public static RunError NoStream { get; } =
        new(ErrorKind.NoStream, "the firmware read no stream of frames, so its sampling was not judged.");

    [JsonIgnore]
    public int ExitCode => (int)Kind;

    /// <summary>The stack of an error of our own, for the bug report. Only result.json shows it.</summary>
    public string? Trace { get; init; }

    public static ErrorKind KindOf(Exception error) =>
        error switch
        {
            BoardException => ErrorKind.BoardUnreachable,
            InputException
            or FirmwareInputException
            or InvalidDataException
            or IOException
            or UnauthorizedAccessException => ErrorKind.BadInput,
            OperationCanceledException => ErrorKind.Interrupted,
            AggregateException { InnerException: { } first } => KindOf(first),
            _ => ErrorKind.Internal,
        };

    public static RunError Of(Exception error)
    {
        if (error is AggregateException { InnerException: { } first })
        {
            return Of(first);
        }

        return KindOf(error) switch
        {
            ErrorKind.Interrupted => Interrupted,
            ErrorKind.Internal => new(ErrorKind.Internal, OurBug(error)) { Trace = error.ToString() },
            var kind => new(kind, error.Message),
        };
    }

    private static string OurBug(Exception error) =>
        $"this is a bug in emghil, and says nothing about the board. Please report it: {error.GetType().Name} "
        + $"in {error.TargetSite?.DeclaringType?.Name}.{error.TargetSite?.Name}: {error.Message}";
}
