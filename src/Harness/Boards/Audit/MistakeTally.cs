using EmgHil.BoardLink.Host;

namespace EmgHil.Harness.Boards.Audit;

/// <summary>Diagnoses the first corrupt frames of a run, and finds the fewest mistakes that account for them.</summary>
internal sealed class MistakeTally(ConversionLog log, FrameMatcher matcher)
{
    private const int MostFramesDiagnosed = 200;
    private const int MostMistakesNamed = 3;
    private const int NearFrames = 32;

    /// <summary>A second mistake that fits fewer of the frames than this is a chance likeness.</summary>
    private const double LeastShare = 0.05;

    private readonly List<(long Sample, string[] Mistakes)> _frames = [];
    private int[]? _lastWrong;

    /// <summary>That of the first corrupt frame; null if there was none.</summary>
    public long? FirstSample => _frames.Count == 0 ? null : _frames[0].Sample;

    /// <param name="block">The host's frames.</param>
    /// <param name="frame">The one among them that is no conversion.</param>
    /// <param name="sample">The host's number for it.</param>
    /// <param name="expected">The conversion that it should be.</param>
    /// <param name="latestRight">The newest conversion that came unharmed.</param>
    /// <param name="linkWasHarmed">Whether a fault has damaged the link since that one.</param>
    /// <returns>The conversion that the frame came from, if a mistake shows that.</returns>
    public long? Diagnose(FrameBlock block, int frame, long sample, long expected, long latestRight, bool linkWasHarmed)
    {
        if (_frames.Count == MostFramesDiagnosed)
        {
            return null;
        }

        int[] decoded = block.CodesOf(frame)[..matcher.Channels].ToArray();
        bool followsWrong = _frames.Count > 0 && _frames[^1].Sample == sample - 1;
        int[]? before = followsWrong || !log.Holds(latestRight) ? _lastWrong : matcher.FrameAt(latestRight)[1..];
        _lastWrong = decoded;
        foreach (long number in NearestFirst(expected).Concat(NearestFirst(log.Count - NearFrames)).Where(log.Holds))
        {
            var diagnosis = new FrameDiagnosis(
                decoded,
                matcher.FrameAt(number),
                matcher.FrameAt(log.Holds(number + 1) ? number + 1 : number)
            )
            {
                StepCodes = matcher.StepCodes,
                CountCodes = Math.Max(1, matcher.FirstStepCodes),
                Before = before,
            };
            string[] mistakes = matcher.HasCodesOf(block, frame, number)
                ? [FrameDiagnosis.OfStatus(block.StatusOf(frame).Bits, log.Status(number)[0])]
                : [.. diagnosis.Mistakes()];
            if (mistakes.Length > 0)
            {
                _frames.Add((sample, linkWasHarmed ? [FrameDiagnosis.LinkDamage, .. mistakes] : mistakes));
                return number;
            }
        }

        _frames.Add((sample, [linkWasHarmed ? FrameDiagnosis.LinkDamage : FrameDiagnosis.Unexplained]));
        return null;
    }

    /// <summary>Each mistake once, the commonest first, with the first sample that shows it.</summary>
    public IEnumerable<(string Mistake, long FirstSample)> Summarise()
    {
        List<(long Sample, string[] Mistakes)> left = [.. _frames];
        for (int named = 0; named < MostMistakesNamed && left.Count > 0; named++)
        {
            var commonest = left.SelectMany(
                    frame => frame.Mistakes,
                    (frame, mistake) => (Mistake: mistake, frame.Sample)
                )
                .GroupBy(seen => KindOf(seen.Mistake))
                .MaxBy(kind => kind.Key == KindOf(FrameDiagnosis.Unexplained) ? kind.Count() / 4.0 : kind.Count())!;
            if (named > 0 && commonest.Count() < LeastShare * _frames.Count)
            {
                yield break;
            }

            yield return (
                commonest.CountBy(seen => seen.Mistake).MaxBy(words => words.Value).Key,
                commonest.First().Sample
            );
            left.RemoveAll(frame => frame.Mistakes.Any(mistake => KindOf(mistake) == commonest.Key));
        }
    }

    private static string KindOf(string mistake) => mistake[..mistake.IndexOf(':')];

    private static IEnumerable<long> NearestFirst(long centre) =>
        Enumerable.Range(1, 2 * NearFrames).Select(step => centre + (step / 2 * (step % 2 == 0 ? 1 : -1)));
}
