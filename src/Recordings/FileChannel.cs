namespace EmgHil.Recordings;

/// <summary>A series of numbers in a file, and what the file says about it.</summary>
internal class FileChannel(int index)
{
    /// <summary>Its place among the file's columns or signals, from 0.</summary>
    public int Index => index;

    public string Name { get; set; } = "";

    /// <summary>Null unless the file states a voltage.</summary>
    public SignalUnit? Unit { get; private set; }

    /// <summary>Null unless the file gives this channel a rate of its own.</summary>
    public double? RateHz { get; set; }

    /// <summary>False for markers, accelerometers and the like, which are read only when asked for by name.</summary>
    public bool IsBiopotential { get; set; } = true;

    /// <summary>Takes the unit that the file gives. One that is neither a voltage nor counts shows that this is no biopotential.</summary>
    public void StateUnit(string text)
    {
        SignalUnit? unit = SignalUnits.Parse(text);
        Unit = unit == SignalUnit.Counts ? null : unit;
        IsBiopotential &= unit is not null || ChannelNames.IsNoUnit(text);
    }
}
