namespace EmgHil.Recordings;

/// <summary>Why a channel's name alone does not settle what it is.</summary>
internal enum Doubt
{
    None,

    /// <summary>It ends in letters that are both a unit and a muscle, as Right_MG does.</summary>
    Suffix,

    /// <summary>It holds a word for a label or a marker among other words, as trial1_biceps does.</summary>
    Word,
}

/// <summary>A series of numbers in a file, and what the file says about it.</summary>
internal class FileChannel(int index)
{
    /// <summary>Its place among the file's columns or signals, from 0.</summary>
    public int Index => index;

    public string Name { get; set; } = "";

    /// <summary>What the file calls it, with any unit; empty if it has no name.</summary>
    public string Heading { get; private set; } = "";

    /// <summary>The matrix that it is a column of, by whose name all those columns can be chosen.</summary>
    public string? Group { get; init; }

    /// <summary>Null unless the file states a voltage.</summary>
    public SignalUnit? Unit { get; private set; }

    /// <summary>Null unless the file gives this channel a rate of its own.</summary>
    public double? RateHz { get; set; }

    /// <summary>Its first values, less any that is not a number.</summary>
    public List<double> Sample { get; } = [];

    /// <summary>Null for a biopotential. Markers, accelerometers and the like are read only when asked for by name.</summary>
    public string? WhyLeftOut { get; private set; }

    public bool IsBiopotential => WhyLeftOut is null;

    /// <summary>Whether it is the file's time or counter, which is used and so is not reported as left out.</summary>
    public bool IsClock { get; set; }

    /// <summary>Whether its values are a few whole numbers that each last, as labels do.</summary>
    public bool HoldsSteps { get; set; }

    public Doubt Doubt { get; private set; }

    /// <summary>The first reason given stays.</summary>
    public void LeaveOut(string why) => WhyLeftOut ??= why;

    /// <summary>Makes it a biopotential, whatever its name suggests.</summary>
    public void Keep()
    {
        WhyLeftOut = null;
        Doubt = Doubt.None;
    }

    /// <summary>Takes the word of the program that wrote the file.</summary>
    public void StateKind(bool isBiopotential)
    {
        Keep();
        if (!isBiopotential)
        {
            LeaveOut("no electrode, by the file's header or layout");
        }
    }

    /// <summary>Takes the name and the unit from a heading, and returns the unit.</summary>
    /// <param name="heading">A name, perhaps with a unit.</param>
    /// <param name="statedUnit">The unit, if the file has a place of its own for it.</param>
    public string ReadHeading(string heading, string statedUnit = "")
    {
        Keep();
        Heading = heading;
        (Name, string unit) = ChannelNames.SplitUnit(heading);
        if (ChannelNames.EndsInMuscleOrUnit(heading) && !ChannelNames.IsOtherSensor(Name))
        {
            // In a row of units too, MG in capitals is the muscle.
            statedUnit = statedUnit == unit && !unit.Any(char.IsLower) ? "" : statedUnit;
            Name = heading;
            unit = "";
            Doubt = ChannelNames.IsNoUnit(statedUnit) ? Doubt.Suffix : Doubt.None;
        }

        unit = ChannelNames.IsNoUnit(statedUnit) ? unit : statedUnit;
        if (ChannelNames.IsOtherSensor(Name))
        {
            LeaveOut("named as a marker, a label or another sensor");
        }
        else if (ChannelNames.HasBookkeepingWord(Name))
        {
            Doubt = Doubt.Word;
        }

        StateUnit(unit);
        return unit;
    }

    /// <summary>Takes the unit that the file gives. One that is neither a voltage nor counts shows that this is no biopotential.</summary>
    public void StateUnit(string text)
    {
        SignalUnit? unit = SignalUnits.Parse(text);
        Unit = unit == SignalUnit.Counts ? null : unit;
        if (unit is null && !ChannelNames.IsNoUnit(text))
        {
            LeaveOut($"in {Problem.Quote(text.Trim())}, which is no voltage");
        }
    }

    /// <summary>For a format that has a field for the name and one for the unit.</summary>
    public void ReadFields(string name, string unit)
    {
        ReadHeading(name, unit);
        Name = name;
        if (Unit is null && (ChannelNames.IsTime(name) || (ChannelNames.IsCounter(name) && !MayBeFinger(name))))
        {
            LeaveOut("named as a time or a counter");
        }

        static bool MayBeFinger(string name) =>
            ChannelNames.Words(name) is { Count: > 1 } words && words.Contains("index");
    }
}
