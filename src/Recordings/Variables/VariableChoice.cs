using System.Globalization;
using EmgHil.Recordings.Binary;

namespace EmgHil.Recordings.Variables;

/// <summary>Finds among a file's variables the signal, those that run beside it, and its rate, unit and names.</summary>
internal static class VariableChoice
{
    private const int FewestSamples = 2;

    // A vector this much shorter or longer than the signal still belongs to it.
    private const int LengthTolerance = 2;

    private static readonly string[] RateNames =
    [
        "fs",
        "srate",
        "sr",
        "sfreq",
        "fsamp",
        "samplerate",
        "samplingrate",
        "samplingfrequency",
        "samplefrequency",
        "samplingfreq",
        "frequency",
        "freq",
        "rate",
    ];
    private static readonly string[] NamesOfNames =
    [
        "channels",
        "channelnames",
        "chnames",
        "names",
        "muscles",
        "labels",
        "titles",
    ];

    public static SeriesSet Of(IReadOnlyList<Variable> variables, BinaryFile file, ReadOptions options)
    {
        Variable signal = Choose(variables, file.Path, options);
        if (signal.Channels > ChannelChoice.MostChannels)
        {
            throw Problem.In(
                file.Path,
                $"the signal is {signal.Shape}, and the limit is {ChannelChoice.MostChannels} channels. Is it the right variable?"
            );
        }

        Variable[] beside =
        [
            .. variables
                .Where(other =>
                    other != signal
                    && other is { IsMatrix: true, Samples: >= FewestSamples, Channels: <= 256 }
                    && (other.Parent == signal.Parent || other.Parent.Length == 0)
                    && !other.Leaf.Contains('{')
                    && Math.Abs(other.Samples - signal.Samples) <= (other.Channels == 1 ? LengthTolerance : 0)
                )
                .Take(256),
        ];
        var all = new List<Series>();
        string unit = Nearest(variables, signal, ["unit", "units"], other => other.Texts is [_])
            is { Texts: [string stated] }
            ? stated
            : "";
        Add(all, signal, ChannelNamesOf(variables, signal), unit);

        // Where each channel is a vector of its own, they are all read.
        bool takesVectors = signal.Channels == 1 && options.Variable is null;
        foreach (Variable other in beside)
        {
            int first = all.Count;
            Add(all, other, null, "");
            bool isPeer =
                takesVectors
                && other.Channels == 1
                && other.Samples == signal.Samples
                && ChannelNames.SaysMuscle(other.Leaf) == ChannelNames.SaysMuscle(signal.Leaf);
            foreach (Series series in all.Skip(first))
            {
                if (!isPeer)
                {
                    series.LeaveOut($"another variable than {Problem.Quote(signal.Name)}");
                }
                else if (series is { IsBiopotential: true, Unit: null })
                {
                    series.StateUnit(unit);
                }
            }
        }

        TellOfOthers([.. variables.Except([signal, .. beside])], signal, file.Path, options);
        return new SeriesSet(all, RateOf(variables, signal)) { Time = FindTime(all, file.Path, options) };
    }

    private static Variable Choose(IReadOnlyList<Variable> variables, string path, ReadOptions options)
    {
        Variable[] arrays =
        [
            .. variables.Where(variable => variable is { Numbers: not null, Samples: >= FewestSamples }),
        ];
        Variable? chosen = options.Variable is { } name
            ? Array.Find(arrays, variable => variable.Name == name)
                ?? Array.Find(arrays, variable => variable.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw Problem.In(
                    path,
                    $"there is no array of numbers {Problem.Quote(name)}. Choose from {Problem.List(arrays.Select(variable => variable.Name))}."
                )
            : arrays
                .OrderByDescending(variable => ChannelNames.SaysMuscle(variable.Name) && variable.Samples > 100)
                .ThenBy(variable => ChannelNames.IsOtherSensor(variable.Leaf) || ChannelNames.IsTime(variable.Leaf))
                .ThenByDescending(variable => variable.Sizes.Aggregate(1.0, (product, size) => product * size))
                .FirstOrDefault();
        return chosen switch
        {
            null => throw Problem.In(
                path,
                $"there is no array of real numbers in this file. Tables, timetables and other objects are not read: save the samples as a plain matrix."
            ),
            { IsMatrix: false } => throw Problem.In(
                path,
                $"the array {Problem.Quote(chosen.Name)} is {chosen.Shape}, and a signal is samples x channels. Save each trial as a matrix of its own."
            ),
            _ => chosen,
        };
    }

    private static void Add(List<Series> all, Variable variable, string[]? names, string unit)
    {
        string stem = variable.Name.Length == 0 ? "ch" : variable.Name + "_";
        for (int channel = 0; channel < variable.Channels; channel++)
        {
            int column = channel;
            var series = new Series(all.Count, variable.Samples, (first, values) =>
                variable.Read(column, first, values)
            )
            {
                Group = variable.Name,
            };
            string numbered = string.Create(CultureInfo.InvariantCulture, $"{stem}{channel + 1}");
            if (names is not null || (variable.Channels == 1 && variable.Name.Length > 0))
            {
                series.ReadHeading(names?[channel] ?? variable.Leaf, unit);
            }
            else
            {
                // Columns without names are judged by their values alone.
                series.Name = numbered;
                series.StateUnit(unit.Length > 0 ? unit : VoltageIn(variable.Leaf));
            }

            all.Add(series);
        }

        static string VoltageIn(string name) =>
            ChannelNames.SplitUnit(name).Unit is var unit && SignalUnits.Parse(unit) is not null ? unit : "";
    }

    private static string[]? ChannelNamesOf(IReadOnlyList<Variable> variables, Variable signal) =>
        NamesOfNames
            .SelectMany(wanted =>
                variables
                    .Where(other => other.Texts is not null && other.Parent == signal.Parent)
                    .GroupBy(other => other.Leaf.Split('{')[0])
                    .Where(list => Letters(list.Key) == wanted)
            )
            .Select(list => list.SelectMany(other => other.Texts!).ToArray())
            .FirstOrDefault(names => names.Length == signal.Channels && !names.Contains(""));

    private static double? RateOf(IReadOnlyList<Variable> variables, Variable signal)
    {
        string[] names =
        [
            .. RateNames.SelectMany(name => (string[])[Letters(signal.Leaf) + name, name + Letters(signal.Leaf)]),
            .. RateNames,
        ];
        if (Nearest(variables, signal, names, other => other is { IsMatrix: true, Samples: 1 }) is not { } rate)
        {
            return null;
        }

        Span<double> value = stackalloc double[1];
        rate.Read(0, 0, value);
        return value[0];
    }

    // Beside the signal, or else in a structure that holds it.
    private static Variable? Nearest(
        IReadOnlyList<Variable> variables,
        Variable signal,
        string[] names,
        Func<Variable, bool> fits
    ) =>
        variables
            .Where(other =>
                fits(other)
                && signal.Name.StartsWith(other.Parent, StringComparison.Ordinal)
                && names.Contains(Letters(other.Leaf))
            )
            .OrderByDescending(other => other.Parent.Length)
            .ThenBy(other => Array.IndexOf(names, Letters(other.Leaf)))
            .FirstOrDefault();

    private static string Letters(string name) => string.Concat(ChannelNames.Words(name).Where(word => word != "hz"));

    private static Series? FindTime(List<Series> all, string path, ReadOptions options)
    {
        foreach (Series series in all.Where(series => ChannelNames.IsTime(series.Heading)).Append(all[0]))
        {
            double[] first = new double[Math.Min(series.Count, 512)];
            series.Read(0, first);
            bool isNamed = ChannelNames.IsTime(series.Heading);
            if (!all.Exists(other => other != series && other.IsBiopotential) || !ChannelValues.Rises([.. first]))
            {
                continue;
            }

            if (!isNamed && options.IsFirstOfItsKind)
            {
                options.Tell(
                    path,
                    $"took {Problem.Quote(series.Name)} for the time or a counter, since it rises evenly."
                );
            }

            series.IsClock = true;
            series.LeaveOut("the time");
            return series;
        }

        return null;
    }

    private static void TellOfOthers(Variable[] others, Variable signal, string path, ReadOptions options)
    {
        Variable[] large = Array.FindAll(others, other =>
            other.Numbers is not null && other.Samples > Math.Min(100, signal.Samples / 2)
        );
        if (large.Length > 0 && options is { Variable: null, IsFirstOfItsKind: true })
        {
            options.Tell(
                path,
                $"read {Problem.Quote(signal.Name)} ({signal.Shape}), and not {Problem.List(large.Select(other => other.Name))}. Choose with {options.Spell("variable", "NAME")}."
            );
        }
    }
}
