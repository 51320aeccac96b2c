namespace EmgHil.Ads1298Emulator;

/// <summary>
/// Where the board brings its electrodes to an ADS1299. A reference electrode has the contact that is given for the
/// first channel that uses it: that channel's N electrode for SRB1, and its P electrode for SRB2.
/// </summary>
public enum ElectrodeWiring
{
    /// <summary>Each channel is wired in whichever of the other ways its registers select.</summary>
    AsRegisters,

    /// <summary>A pair on each channel's P and N pins, and nothing on the SRB pins.</summary>
    Pairs,

    /// <summary>An electrode on each P pin, and their common reference on SRB1.</summary>
    Srb1,

    /// <summary>An electrode on each N pin, and their common reference on SRB2, which inverts the signals.</summary>
    Srb2,
}
