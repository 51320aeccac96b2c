using EmgHil.Harness.Input;
using EmgHil.SignalSynth.Movement;

namespace EmgHil.Harness.Scenarios.Signals;

/// <summary>One item of <c>activity:</c>, such as <c>walk 110spm 20s</c>, <c>hold 30% 5s</c> or <c>ramp 0% 80% 10s</c>.</summary>
internal sealed record WrittenStep(Word Name, double Seconds, IReadOnlyList<double> Efforts, double? StepsPerMinute)
    : IScalar<WrittenStep>
{
    private static readonly Unit Cadence = new("spm", "110spm", ("spm", 1));

    public static WrittenStep Parse(string text, Place place)
    {
        string[] words = Phrase.Words(text, place);
        List<double> times = [],
            efforts = [],
            cadences = [];
        foreach (string word in words.Skip(1).Where(word => word is not ("to" or "for")))
        {
            if (word.EndsWith('%'))
            {
                // A ramp may be written 10-80%.
                efforts.AddRange(
                    (word.StartsWith('-') ? [word] : word.Split(['-', '–'], 2)).Select(part =>
                        Unit.Share.Parse(part.TrimEnd('%') + "%", place)
                    )
                );
            }
            else if (word.EndsWith("spm", StringComparison.OrdinalIgnoreCase))
            {
                cadences.Add(Cadence.Parse(word, place));
            }
            else if (char.IsLetter(word[0]))
            {
                throw new InputException(
                    place,
                    $"'{word}' is not a time or an effort. Join the words of a name with hyphens, and put commas between activities: [walk 20s, stairs-up 10s]."
                );
            }
            else
            {
                times.Add(Unit.Seconds.Parse(word, place));
            }
        }

        return times is [double seconds] && efforts.Count <= 2 && cadences.Count <= 1
            ? new(new Word(words[0], place), seconds, efforts, cadences is [double cadence] ? cadence : null)
            : throw new InputException(
                place,
                $"'{text}' needs one time, and may have an effort and a cadence: write it like 'walk 20s', 'walk 110spm 20s', 'hold 30% 5s' or 'ramp 0% 80% 10s'."
            );
    }

    public ActivityStep ToStep(IReadOnlyDictionary<string, MotorActivity> activities)
    {
        MotorActivity activity = activities[Spelling.Match(Name.Text, activities.Keys, "activity", Name.Place)];
        if (activity.Name is "hold" or "ramp" && Efforts.Count == 0)
        {
            throw new InputException(
                Name.Place,
                $"'{activity.Name}' needs an effort: write it like 'hold 30% 5s' or 'ramp 0% 80% 10s'."
            );
        }

        IReadOnlyList<double> efforts = activity.Name == "ramp" && Efforts is [double top] ? [0, top] : Efforts;
        var step = new ActivityStep(activity, Seconds)
        {
            Effort = efforts is [double first, ..] ? first : null,
            FinalEffort = efforts is [_, double last] ? last : null,
            StepsPerMinute = StepsPerMinute,
        };
        Phrase.Check(Name.Place, step.Validate);
        return step;
    }
}
