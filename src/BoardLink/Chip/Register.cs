namespace EmgHil.BoardLink.Chip;

/// <summary>The chip's registers, by address (datasheet 9.6).</summary>
public enum Register
{
    /// <summary>ID, read-only.</summary>
    Id = 0x00,

    /// <summary>CONFIG1: power mode and data rate.</summary>
    Config1,

    /// <summary>CONFIG2: the test signal.</summary>
    Config2,

    /// <summary>CONFIG3: reference and right-leg drive.</summary>
    Config3,

    /// <summary>LOFF: lead-off excitation and threshold.</summary>
    Loff,

    /// <summary>CH1SET: power, gain and input. CH2SET to CH8SET follow it.</summary>
    Ch1Set,

    /// <summary>RLD_SENSP.</summary>
    RldSensP = 0x0D,

    /// <summary>RLD_SENSN.</summary>
    RldSensN,

    /// <summary>LOFF_SENSP.</summary>
    LoffSensP,

    /// <summary>LOFF_SENSN.</summary>
    LoffSensN,

    /// <summary>LOFF_FLIP.</summary>
    LoffFlip,

    /// <summary>LOFF_STATP, read-only.</summary>
    LoffStatP,

    /// <summary>LOFF_STATN, read-only.</summary>
    LoffStatN,

    /// <summary>GPIO.</summary>
    Gpio,

    /// <summary>PACE; on an ADS1299, MISC1.</summary>
    Pace,

    /// <summary>RESP; on an ADS1299, MISC2.</summary>
    Resp,

    /// <summary>CONFIG4: single shot and the lead-off comparators.</summary>
    Config4,

    /// <summary>WCT1, which an ADS1299 lacks.</summary>
    Wct1,

    /// <summary>WCT2, which an ADS1299 lacks.</summary>
    Wct2,
}
