namespace EmgHil.Ads1298Emulator.Rules;

/// <summary>Where each family's datasheet states a rule. SBAS499A numbers no sections, so for the ADS1299 it is a heading.</summary>
internal static class DatasheetSections
{
    public static string Of(Rule rule, ChipFamily family) =>
        family == ChipFamily.Ads1298 ? rule.Section : Ads1299Heading(rule.Section);

    private static string Ads1299Heading(string ads1298Section) =>
        ads1298Section switch
        {
            "" => "",
            "7.3" or "7.5" => "Electrical Characteristics",
            "7.6" => "Timing Characteristics",
            "9.3.1.3" => "Input Multiplexer",
            "9.3.1.5" => "PGA Settings and Input Range",
            "9.3.1.6" => "Reference",
            "9.3.1.7.6" => "Bias Drive",
            "9.3.2.1" => "GPIO",
            "9.3.2.3" => "Reset",
            "9.4.1" or "9.4.1.1" => "START",
            "9.4.1.2" => "Data Ready",
            "9.4.1.3" => "Data Retrieval",
            "9.4.1.4" => "Single-Shot Mode",
            "9.4.2.1" or "9.4.2.2" => "Multiple Device Configuration",
            "11.1" => "Power-Up Sequencing",
            ['9', '.', '5', '.', '1', ..] => "SPI Interface",
            ['9', '.', '5', '.', '2', ..] => "SPI Command Definitions",
            _ => "Register Map",
        };
}
