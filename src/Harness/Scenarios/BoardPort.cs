namespace EmgHil.Harness.Scenarios;

/// <summary>Where a physical board is, and what it speaks.</summary>
/// <param name="Name">The port.</param>
/// <param name="Protocol">What the board speaks.</param>
/// <param name="ChosenBaud">Null for the protocol's usual rate.</param>
internal sealed record BoardPort(PortName Name, ProtocolSection Protocol, int? ChosenBaud = null)
{
    public int Baud =>
        ChosenBaud
        ?? Protocol.Title switch
        {
            ProtocolSection.Native => 1_000_000,
            _ when Protocol.IsDescribed || Protocol.Title == ProtocolSection.Cyton => 115_200,
            _ => 2_000_000,
        };

    /// <summary>0 on a TCP port, which has no rate.</summary>
    public int SerialBaud => Name.Tcp is null ? Baud : 0;
}
