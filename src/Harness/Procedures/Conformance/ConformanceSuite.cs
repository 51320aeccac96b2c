using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>A board under test, whatever it is.</summary>
/// <param name="Link">The host's end of its link.</param>
/// <param name="Time">The clock that the link's timeouts follow.</param>
/// <param name="Protocol">What it should speak.</param>
/// <param name="Wanted">The settings that it is meant to be used with.</param>
/// <param name="Assumed">Its clock, supply and baud rate, for protocols in which it does not tell them.</param>
internal sealed record Candidate(
    Stream Link,
    TimeProvider Time,
    ProtocolSection Protocol,
    AcquisitionSettings Wanted,
    BoardInfo? Assumed = null
)
{
    public HostStress Stress { get; init; } = new();

    public BoardClient NewClient() => Protocol.CreateClient(Link, Time, Assumed);

    /// <summary>A way to send raw bytes, and to count and discard what comes.</summary>
    public ByteLink NewDeafLink(int longestRead = int.MaxValue) =>
        new(Link, Time, (bytes, _) => bytes.Length) { LongestRead = longestRead };
}

/// <summary>Ends a case early, with the reason.</summary>
internal sealed class CaseException(CheckStatus status, string message) : Exception(message)
{
    public CheckStatus Status => status;

    public static void Expect(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new CaseException(CheckStatus.Failed, otherwise);
        }
    }

    public static void SkipUnless(bool applies, string reason)
    {
        if (!applies)
        {
            throw new CaseException(CheckStatus.Skipped, reason);
        }
    }
}

/// <summary>Tests a board against its protocol. Each case connects afresh, so that one failure does not cause the next.</summary>
internal static class ConformanceSuite
{
    private const string Handshake = "handshake";

    private static readonly OrderedDictionary<string, Func<Candidate, string>> Cases = new()
    {
        [Handshake] = StreamCases.Handshake,
        ["version-mismatch"] = NativeCases.VersionMismatch,
        ["register-read-back"] = SettingCases.RegisterReadBack,
        ["unknown-command"] = CommandCases.UnknownCommand,
        ["bad-arguments"] = NativeCases.BadArguments,
        ["damaged-command"] = CommandCases.DamagedCommand,
        ["commands-while-streaming"] = NativeCases.CommandsWhileStreaming,
        ["sample-packets"] = NativeCases.SamplePackets,
        ["stop-and-restart"] = StreamCases.StopAndRestart,
        ["join-mid-stream"] = StreamCases.JoinMidStream,
        ["rate-change"] = SettingCases.RateChange,
        ["gain-change"] = SettingCases.GainChange,
        ["link-capacity"] = StreamCases.LinkCapacity,
        ["overload"] = StreamCases.Overload,
    };

    /// <exception cref="BoardException">The board says nothing at all, or its link fails.</exception>
    public static IEnumerable<Verdict> Run(Candidate candidate)
    {
        Verdict handshake = RunCase(Handshake, candidate);
        yield return handshake;
        foreach (string name in Cases.Keys.Skip(1))
        {
            yield return handshake.Status == CheckStatus.Passed
                ? RunCase(name, candidate)
                : new Verdict(name, CheckStatus.Skipped, "the handshake failed");
        }
    }

    public static Verdict RunCase(string name, Candidate candidate)
    {
        try
        {
            return new Verdict(name, CheckStatus.Passed, Cases[name](candidate));
        }
        catch (CaseException end)
        {
            return new Verdict(name, end.Status, end.Message) { Cause = end.Message };
        }
        catch (Exception error)
            when (error is ArgumentException || (error is BoardException and not LinkLostException && name != Handshake)
            )
        {
            return new Verdict(name, CheckStatus.Failed, error.Message);
        }
    }
}
