using EmgHil.BoardLink;
using EmgHil.HilRunner.Boards;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Rig;

namespace EmgHil.HilRunner.Conformance;

/// <summary>The suite on a simulated board, which can also tell why firmware fell silent.</summary>
internal static class SimulatedConformance
{
    public static IEnumerable<CaseResult> Run(BoardSection section, ChipSection chip, Action<string> warn)
    {
        using ISimulatedBoard board = section.Simulate(chip, chip.CreateBus(seed: 1));
        var firmware = board as FirmwareBoard;
        var simulation = new Simulation(board);
        simulation.WaitForSetup(firmware);
        using Stream port = simulation.OpenPort();
        using IEnumerator<CaseResult> cases =
            ConformanceSuite.Run(new Candidate(port, simulation, section.Protocol, chip.ToSettings(), chip.ToBoardInfo())).GetEnumerator();
        bool hasFailed = false;
        while (firmware?.Failure is null && Advance())
        {
            hasFailed |= cases.Current.Finding == Finding.Fail;
            yield return cases.Current;
        }

        Conclude(hasFailed);
        if (firmware?.Failure is { } failure)
        {
            yield return new CaseResult("firmware", Finding.Fail, failure);
        }

        bool Advance()
        {
            try
            {
                return cases.MoveNext();
            }
            catch (BoardException)
            {
                Conclude(explain: true);
                if (firmware?.Failure is null)
                {
                    throw;
                }

                return false;
            }
        }

        // Some cases overload the link on purpose, so its warnings mean something only beside a failure.
        void Conclude(bool explain)
        {
            firmware?.Finish();
            foreach (string warning in explain ? firmware?.Warnings ?? [] : [])
            {
                warn(warning);
            }
        }
    }
}
