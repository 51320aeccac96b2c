using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost.Images;
using EmgHil.FirmwareHost.Python;

namespace EmgHil.FirmwareHost;

/// <summary>The one place that chooses how firmware is built and run.</summary>
internal static class FirmwareLauncher
{
    /// <summary>Builds the firmware if it needs that, and powers its board up. The bus must be at time 0.</summary>
    /// <exception cref="FirmwareInputException">A setting is wrong, a tool is missing, or the build fails.</exception>
    public static ISimulatedBoard PowerUp(FirmwareSettings settings, Ads1298Bus bus)
    {
        if (ImageLauncher.Takes(settings))
        {
            return ImageLauncher.PowerUp(settings, bus);
        }

        return PythonProgram.IsNamedBy(settings)
            ? new PythonBoard(settings, bus)
            : new FirmwareBoard(BuiltFirmware.Build(settings), bus);
    }
}
