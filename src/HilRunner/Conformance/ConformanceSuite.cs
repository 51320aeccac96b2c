using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using EmgHil.HilRunner.Protocols;

namespace EmgHil.HilRunner.Conformance;

/// <summary>A board under test, whatever it is.</summary>
/// <param name="Link">The host's end of its link.</param>
/// <param name="Time">The clock that the link's timeouts follow.</param>
/// <param name="Protocol">What it should speak.</param>
/// <param name="Wanted">The settings that it is meant to be used with.</param>
/// <param name="Assumed">Its clock, supply and baud rate, for protocols in which it does not tell them.</param>
internal sealed record Candidate(Stream Link, TimeProvider Time, ProtocolSection Protocol, AcquisitionSettings Wanted, BoardInfo? Assumed = null)
{
    public BoardClient NewClient() => Protocol.CreateClient(Link, Time, Assumed);
}

internal enum Finding
{
    Pass,
    Fail,
    Skip,
}

internal sealed record CaseResult(string Name, Finding Finding, string Detail);

/// <summary>Ends a case early, with the reason.</summary>
internal sealed class CaseException(Finding finding, string message) : Exception(message)
{
    public Finding Finding => finding;

    public static void Expect(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new CaseException(Finding.Fail, otherwise);
        }
    }

    public static void SkipUnless(bool applies, string reason)
    {
        if (!applies)
        {
            throw new CaseException(Finding.Skip, reason);
        }
    }
}

/// <summary>Tests a board against its protocol. Each case connects afresh, so that one failure does not cause the next.</summary>
internal static class ConformanceSuite
{
    private static readonly (string Name, Func<Candidate, string> Run)[] Cases =
    [
        ("handshake", StreamCases.Handshake),
        ("version-mismatch", NativeCases.VersionMismatch),
        ("register-read-back", SettingCases.RegisterReadBack),
        ("unknown-command", CommandCases.UnknownCommand),
        ("bad-arguments", NativeCases.BadArguments),
        ("damaged-command", CommandCases.DamagedCommand),
        ("commands-while-streaming", NativeCases.CommandsWhileStreaming),
        ("sample-packets", NativeCases.SamplePackets),
        ("stop-and-restart", StreamCases.StopAndRestart),
        ("join-mid-stream", StreamCases.JoinMidStream),
        ("rate-change", SettingCases.RateChange),
        ("gain-change", SettingCases.GainChange),
        ("link-capacity", StreamCases.LinkCapacity),
        ("overload", StreamCases.Overload),
    ];

    /// <exception cref="BoardException">The board says nothing at all, or its link fails.</exception>
    public static IEnumerable<CaseResult> Run(Candidate candidate)
    {
        CaseResult handshake = RunCase(Cases[0], candidate);
        yield return handshake;
        foreach ((string Name, Func<Candidate, string> Run) next in Cases[1..])
        {
            yield return handshake.Finding == Finding.Pass ? RunCase(next, candidate) : new CaseResult(next.Name, Finding.Skip, "the handshake failed");
        }
    }

    private static CaseResult RunCase((string Name, Func<Candidate, string> Run) test, Candidate candidate)
    {
        try
        {
            return new CaseResult(test.Name, Finding.Pass, test.Run(candidate));
        }
        catch (CaseException end)
        {
            return new CaseResult(test.Name, end.Finding, end.Message);
        }
        catch (Exception error) when (error is ArgumentException || (error is BoardException and not LinkLostException && test.Name != Cases[0].Name))
        {
            return new CaseResult(test.Name, Finding.Fail, error.Message);
        }
    }
}
