using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.HilRunner.Boards;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Ports;

namespace EmgHil.HilRunner.Conformance;

/// <summary>The suite on a board behind a port, in real time.</summary>
internal static class PhysicalConformance
{
    public static IEnumerable<CaseResult> Run(BoardPort board, ChipSection chip)
    {
        // Not a stream that reconnects: a board that drops off its port in a test has failed it.
        using Stream port = PortOpener.Open(board.Name, board.Baud);
        BoardInfo assumed = chip.ToBoardInfo() with { BaudRate = board.Name.Tcp is null ? board.Baud : 0 };
        using IEnumerator<CaseResult> cases =
            ConformanceSuite.Run(new Candidate(port, TimeProvider.System, board.Protocol, chip.ToSettings(), assumed)).GetEnumerator();
        while (Advance())
        {
            yield return cases.Current;
        }

        bool Advance()
        {
            try
            {
                return cases.MoveNext();
            }
            catch (BoardException error)
            {
                throw board.Explain(error, port);
            }
        }
    }
}
