using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Platforms;

/// <summary>An ESP-IDF project, as CMake components or as PlatformIO lays it out.</summary>
internal sealed class EspIdfPlatform : Platform
{
    public override string Name => "esp-idf";

    public override IReadOnlyList<string> ShimParts(BoardProfile profile) => ["esp-idf", "esp32"];

    public override IEnumerable<KeyValuePair<string, string>> MadeHeaders(Sketch sketch, BoardProfile profile) =>
        Esp32Headers.With(SdkConfig.OfProject(ProjectOf(sketch.Folder)));

    public override IEnumerable<string> CompileFlags(BoardProfile profile, bool isC) =>
        isC ? ["-std=gnu17"] : ["-std=gnu++2a"];

    public override IEnumerable<string> ForcedHeaders(BoardProfile profile) => [Esp32Headers.Settings];

    public override (int Cs, int Drdy) DefaultPins(BoardProfile profile) => (5, 4);

    public override bool Recognises(string folder) =>
        MainOf(ProjectOf(folder)) is not null && FindCode(folder).Defines("app_main");

    public override CodeFolder FindCode(string folder)
    {
        string project = ProjectOf(folder);
        if (PlatformIoProject.In(project) is not null && Directory.Exists(Path.Combine(project, "src")))
        {
            return CodeFolder.OfSketch(project);
        }

        return MainOf(project) is { } main ? new CMakeList(main).Code : CodeFolder.OfSketch(folder);
    }

    public override IEnumerable<CodeFolder> FindLibraries(string folder) =>
        CMakeList.ComponentsOf(ProjectOf(folder)).Select(component => new CMakeList(component).Code);

    public override BoardProfile GuessProfile(Sketch sketch, FirmwareSettings settings) =>
        BoardProfile.Esp32 with
        {
            CpuHz = SdkConfig.OfProject(ProjectOf(sketch.Folder)).CpuHz,
        };

    public override bool RunsOn(BoardProfile profile) => profile.Family == BoardFamily.Esp32;

    public override IEnumerable<string> Defines(Sketch sketch, BoardProfile profile)
    {
        string project = ProjectOf(sketch.Folder);
        IEnumerable<string> lists = CMakeList.ComponentsOf(project).Append(project).Append(MainOf(project) ?? project);
        return
        [
            "ESP_PLATFORM",
            "_GNU_SOURCE",
            .. lists.SelectMany(folder => new CMakeList(folder).Defines).Distinct(),
            .. PlatformIoProject.In(project)?.Defines ?? [],
        ];
    }

    public override IEnumerable<string> LinkFlags => OperatingSystem.IsMacOS() ? [] : ["-Wl,--wrap=socket"];

    public override bool Owns(string name) => Esp32Headers.IsOfEspIdf(name);

    // The main component may be named in place of its project.
    private static string ProjectOf(string folder) =>
        Path.GetFileName(folder) == "main" && !Directory.Exists(Path.Combine(folder, "main"))
            ? Path.GetDirectoryName(folder)!
            : folder;

    private static string? MainOf(string project)
    {
        string[] folders = [Path.Combine(project, "main"), Path.Combine(project, "src"), project];
        return folders.FirstOrDefault(Directory.Exists);
    }
}
