using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>
/// A framework that C or C++ firmware is written on, and how such firmware is built for this PC. Its stand-in lies in
/// folders of firmware/shim, each with its sources at the top and the headers that firmware sees under include/.
/// </summary>
internal abstract class Platform
{
    public static Platform Arduino { get; } = new ArduinoPlatform();

    public static Platform Port { get; } = new PortPlatform();

    public static Platform RaspberryPi { get; } = new RaspberryPiPlatform();

    /// <summary>In the order in which they are asked to recognise a folder.</summary>
    public static IReadOnlyList<Platform> All { get; } = [new EspIdfPlatform(), Arduino, RaspberryPi, Port];

    /// <summary>The value of the <c>platform</c> key.</summary>
    public abstract string Name { get; }

    /// <summary>The folders of firmware/shim that are linked in, beside runtime/.</summary>
    public abstract IReadOnlyList<string> ShimParts(BoardProfile profile);

    /// <summary>Headers that the builder makes, by name, with their text: aliases of the shim's, or a configuration.</summary>
    public virtual IEnumerable<KeyValuePair<string, string>> MadeHeaders(Sketch sketch, BoardProfile profile) => [];

    /// <summary>Whether <c>long</c> is narrowed, and loops are counted, in the source. Otherwise it is compiled as written.</summary>
    public virtual bool RewritesSource => false;

    /// <summary>Whether the program has a setup() that is meant to return.</summary>
    public virtual bool HasSetup => false;

    /// <summary>Whether it brings the ways of the board's own core, such as its wait after power-up.</summary>
    public virtual bool HasCore => true;

    /// <summary>The pins of CS and DRDY when the user names neither.</summary>
    public virtual (int Cs, int Drdy) DefaultPins(BoardProfile profile) => (10, 9);

    /// <summary>Completes "Write ...", in the error about a pin.</summary>
    public virtual string PinHint => "its GPIO number, such as 5";

    /// <summary>Whether the folder's files show that it is written on this platform.</summary>
    public abstract bool Recognises(string folder);

    public virtual CodeFolder FindCode(string folder) => CodeFolder.OfSketch(folder);

    /// <summary>Those that the project itself names. Each is built only if one of its headers is included.</summary>
    public virtual IEnumerable<CodeFolder> FindLibraries(string folder) => [];

    public virtual IEnumerable<string> CompileFlags(BoardProfile profile, bool isC) => [];

    /// <summary>Headers of the shim's that come ahead of every source file.</summary>
    public virtual IEnumerable<string> ForcedHeaders(BoardProfile profile) => [];

    /// <summary>The code of one program, where a folder may hold several.</summary>
    /// <exception cref="FirmwareInputException">The choice is missing, or is not one of them.</exception>
    public virtual CodeFolder ChooseProgram(Sketch sketch, Setting? main) =>
        main is null
            ? sketch.Code
            : throw new FirmwareInputException(
                main.Place,
                $"'main' is for a Raspberry Pi's programs, and {sketch.Name} is written on {Name}. Remove it."
            );

    /// <summary>The board, when the user names none.</summary>
    public abstract BoardProfile GuessProfile(Sketch sketch, FirmwareSettings settings);

    public virtual bool RunsOn(BoardProfile profile) => true;

    /// <summary>Macros for the firmware's sources, each NAME or NAME=VALUE.</summary>
    public virtual IEnumerable<string> Defines(Sketch sketch, BoardProfile profile) => [];

    public virtual IEnumerable<string> LinkFlags => [];

    /// <summary>Whether a header or a name belongs to the real platform, so that its lack is ours and not the user's.</summary>
    public virtual bool Owns(string name) => false;

    /// <summary>The runtime's number of a pin, as this platform's users write it; null if it is none.</summary>
    public virtual int? ParsePin(string text, BoardProfile profile)
    {
        string digits = text.ToUpperInvariant().Replace("GPIO_NUM_", "").Replace("GPIO", "").Replace("IO", "");
        return byte.TryParse(digits, out byte number) && number < Wiring.FirstPortPin ? number : null;
    }
}
