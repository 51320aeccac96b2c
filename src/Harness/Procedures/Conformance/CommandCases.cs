using System.Text;
using EmgHil.BoardLink.Host;
using EmgHil.Harness.Scenarios;
using static EmgHil.Harness.Procedures.Conformance.CaseException;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>Cases about commands that a board must survive. Each returns what it saw.</summary>
internal static class CommandCases
{
    public static string UnknownCommand(Candidate candidate) =>
        candidate.Protocol.Title == ProtocolSection.Native
            ? NativeCases.UnknownCommand(candidate)
            : Survive(candidate, cyton: "\u0001", hackEeg: "nonsense\n");

    public static string DamagedCommand(Candidate candidate) =>
        candidate.Protocol.Title == ProtocolSection.Native
            ? NativeCases.DamagedCommand(candidate)
            : Survive(candidate, cyton: "x10", hackEeg: "{\"COMMAND\":\"rda\n");

    private static string Survive(Candidate candidate, string cyton, string hackEeg)
    {
        SkipUnless(!candidate.Protocol.IsDescribed, "the description does not say what other bytes may do");
        BoardClient client = ShortStream.Prepare(candidate);
        ByteLink link = candidate.NewDeafLink();
        link.Send(Encoding.ASCII.GetBytes(candidate.Protocol.Name == ProtocolSection.Cyton ? cyton : hackEeg));

        // A Cyton gives up on half a command after a second.
        link.Pause(TimeSpan.FromSeconds(1.2));
        return $"the board then streamed {new ShortStream(candidate, client, seconds: 0.2).ExpectWhole().Statistics.ReceivedFrames} frames as before";
    }
}
