using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>C or C++ with a main(), on emghil_port.h. It is built as a sketch is, but must not take itself for one.</summary>
internal sealed class PortPlatform : ArduinoPlatform
{
    public override string Name => "port";

    public override bool HasSetup => false;

    public override bool HasCore => false;

    public override bool Recognises(string folder) => FindCode(folder).Defines("main");

    public override IEnumerable<string> Defines(Sketch sketch, BoardProfile profile) => [];
}
