using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis.Frames;
using EmgHil.Harness.Procedures.Diagnosis.Registers;
using EmgHil.Harness.Procedures.Diagnosis.Traces;
using EmgHil.Harness.Runs.Plots;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

using static EmgHil.Ads1298Emulator.Registers.RegisterMap;

/// <summary>Judges a logic analyser's capture: finds the pins and the chip's state, plays the host's side, and compares the answers.</summary>
internal sealed class TraceDiagnosis(ITrace trace, RegisterDump? registers, DiagnosisRequest request, Findings findings)
{
    /// <summary>The changes that are held in memory to find the pins and the state. All later ones only stream through.</summary>
    private const int ChangesSurveyed = 300_000;

    private readonly FrameTally _tally = new();

    /// <summary>Returns the bus around each broken rule, for the report.</summary>
    public BusTrace Run()
    {
        using IEnumerator<LevelChange> changes = trace.Changes().GetEnumerator();
        List<LevelChange> first = [];
        while (first.Count < ChangesSurveyed && changes.MoveNext())
        {
            Append(first, changes.Current);
        }

        var finder = new PinFinder(trace.ChannelNames, first, request.Path);
        PinMap pins = finder.Find(request.Pins);
        findings.Notes.AddRange(finder.Notes);
        double samplePs = trace.SamplePeriodPs
            ?? (trace.HasTrueEdges ? SamplePeriod.Estimate(first, trace.TimeUnitPs) : TableSamplePs);
        Edge[] firstEdges = [.. pins.Edges(first)];
        var survey = new BusSurvey(firstEdges, pins, trace.HasTrueEdges ? samplePs : 0);
        Ads1298Bus bus = CreateBus(survey, samplePs);
        var player = new TracePlayer(bus, pins, survey, samplePs, trace.HasTrueEdges);
        long? risenPs = survey.BeginsUnpowered ? firstEdges[1].TimePs : null;
        long? poweredPs = risenPs ?? (request.FromPowerUp || trace.BeginsAtPowerUp ? 0 : null);
        player.Prepare(firstEdges[0], poweredPs, knowledge => Preset(knowledge, survey));
        var busTrace = new BusTrace(bus, withBytes: false) { TimeTitle = "ms into the capture" };
        player.ByteExchanged += (timePs, sent, received) =>
            busTrace.Add(
                new BusTransfer
                {
                    StartPs = timePs,
                    Sent = [sent],
                    Received = [received],
                }
            );
        using var saver = new SampleSaver(request, survey.DrdyPeriodPs is null ? request.RateHz : null, findings);
        Collect(player, bus, saver);
        foreach (Burst burst in Burst.Split(pins.Edges(first.Concat(Rest(changes))), survey.CsMoves))
        {
            player.Play(burst);
        }

        if (
            player.SelectedClocks + player.UnselectedClocks + player.UndersampledBursts == 0
            && !firstEdges.Any(edge => edge.Changed != Lines.None)
        )
        {
            throw new InputException(
                new Place(request.Path),
                "no pin of the chip changes in this capture, so there is nothing to judge. Check the probes and the trigger."
            );
        }

        saver.Complete();
        new TraceJudge(player, bus, pins, _tally, findings).Judge(request.Options);
        new TraceCaveats(player, bus, pins, survey, findings).Tell(samplePs, isFromPowerUp: poweredPs is not null);
        return busTrace;
    }

    /// <summary>A table of bytes does not give its sample rate. This is that of a slow analyser, 4 MHz.</summary>
    private static double TableSamplePs => 250_000;

    // A VCD may stamp times at which nothing changes.
    private static void Append(List<LevelChange> changes, LevelChange next)
    {
        if (changes is [.., var earlier, var last] && earlier.Levels == last.Levels)
        {
            changes.RemoveAt(changes.Count - 1);
        }

        changes.Add(next);
    }

    private IEnumerable<LevelChange> Rest(IEnumerator<LevelChange> changes)
    {
        for (long count = 0; changes.MoveNext(); count++)
        {
            if (count % 4096 == 0)
            {
                request.Options.Cancellation.ThrowIfCancellationRequested();
                request.Progress.Report(trace.ShareRead);
            }

            yield return changes.Current;
        }
    }

    private Ads1298Bus CreateBus(BusSurvey survey, double samplePs)
    {
        ChipPart? known = request.Part ?? ChipFacts.PartOf(survey.Id) ?? registers?.Part;
        ChipPart part = known
            ?? ChipFacts.PartFor(null, isAds1299: survey.Written(Config1).Any(ChipFacts.IsConfig1Of1299));
        string sampling = trace.HasTrueEdges ? $", sampled at {1e6 / samplePs:G4} MHz" : "";
        findings.Subject = $"{part.Name()}; {trace.Format}{sampling}";
        if (known is null)
        {
            findings.Notes.Add(
                $"assumed: an {part.Name()}, since the capture shows no ID that says which part it is. --part names another."
            );
        }

        int frameBytes = 3 + (3 * new ChipOptions { Part = part }.ChannelCount);
        int chips = survey.HasStatusAt(frameBytes)
            ? Math.Min(Ads1298Bus.MostChips, (survey.ReadBytes!.Value + frameBytes - 2) / frameBytes)
            : 1;
        if (chips > 1)
        {
            findings.Notes.Add(
                $"assumed: a daisy chain of {chips} chips, by the length of the reads. Only the first chip's samples are judged and saved."
            );
        }

        return request.CreateBus(part, chips);
    }

    private void Preset(RegisterKnowledge knowledge, BusSurvey survey)
    {
        if (survey.FirstDrdyPeriodPs is { } periodPs)
        {
            knowledge.AssumeRate(1e12 / periodPs);
        }

        registers?.CopyTo(knowledge);
    }

    private void Collect(TracePlayer player, Ads1298Bus bus, SampleSaver saver)
    {
        ChipCore chip = bus.State.Chips[0];
        long unsettledUntil = 0;
        bus.State.RegisterAccessed += (address, isWrite) =>
        {
            if (isWrite && address is >= Config1 and <= Ch8Set)
            {
                _tally.RestartChannels();

                // The sinc3 takes three conversions to follow a change (datasheet 9.3.1.8).
                unsettledUntil = bus.Chip.ConversionCount + 4;
            }
        };
        player.FrameAnswered += (number, frame) =>
        {
            if (number == unsettledUntil || chip.Analog.Reference.StartingForPs is not null && player.SawReset)
            {
                _tally.RestartChannels();
            }

            _tally.Add(frame, bus.NowPs);
            saver.Add(number, frame, player.Registers.KnowsScale ? chip : null, bus.Chip.SampleRateHz);
        };
    }
}
