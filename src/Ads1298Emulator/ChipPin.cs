namespace EmgHil.Ads1298Emulator;

/// <summary>The digital pins between a host and the chip. Levels are electrical: /CS selects when it is low.</summary>
public enum ChipPin
{
    /// <summary>/CS. Each chip of a cascade has its own.</summary>
    Cs,

    /// <summary>SCLK.</summary>
    Sclk,

    /// <summary>DIN, the host's MOSI.</summary>
    Din,

    /// <summary>DOUT, the host's MISO. It reads low while it floats.</summary>
    Dout,

    /// <summary>/DRDY.</summary>
    Drdy,

    /// <summary>START.</summary>
    Start,

    /// <summary>/RESET.</summary>
    Reset,

    /// <summary>/PWDN.</summary>
    Pwdn,
}

/// <summary>How several chips share a bus (datasheet 9.4.2). Either way they share the clock, SCLK, DIN, START, /RESET and /PWDN.</summary>
public enum ChipWiring
{
    /// <summary>One /CS; each chip's DOUT feeds DAISY_IN of the one before, and the first faces the host.</summary>
    DaisyChain,

    /// <summary>One /CS for each chip, and a shared DOUT.</summary>
    Cascade,
}

/// <summary>One of a channel's two inputs.</summary>
public enum ElectrodeSide
{
    /// <summary>INnP.</summary>
    Positive,

    /// <summary>INnN.</summary>
    Negative,
}
