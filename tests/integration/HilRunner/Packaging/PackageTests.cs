using System.Diagnostics;
using System.IO.Compression;
using System.Reflection;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using EmgHil.IntegrationTests.HilRunner.Firmware;

namespace EmgHil.IntegrationTests.HilRunner.Packaging;

/// <summary>Packs what was built, and uses the packages from outside the checkout, with no network.</summary>
public sealed class PackageTests : IDisposable
{
    private static readonly string[] Libraries =
    [
        "Ads1298Emulator",
        "BoardLink",
        "FirmwareHost",
        "Harness",
        "Pipeline",
        "Recordings",
        "SignalSynth",
    ];
    private static readonly string Version = typeof(PackageTests).Assembly.GetName().Version!.ToString(3);

    private readonly ScratchFolder _outside = new();

    public void Dispose() => _outside.Dispose();

    [OneTimeSetUp]
    public void Pack()
    {
        string configuration = typeof(PackageTests)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!
            .Configuration;
        Succeed(
            "dotnet",
            "pack",
            Repository.PathOf("EmgHil.sln"),
            "--no-build",
            "--configuration",
            configuration,
            "--output",
            "packages",
            "--disable-build-servers",
            "-m:1"
        );
    }

    [Test]
    public void Each_package_has_its_readme_licence_docs_and_symbols()
    {
        string[] names = ["emghil", .. Libraries.Select(library => $"EmgHil.{library}")];

        Assert.That(
            Directory.GetFiles(_outside.PathOf("packages"), "*.nupkg").Select(Path.GetFileName),
            Is.EquivalentTo(names.Select(name => $"{name}.{Version}.nupkg"))
        );
        foreach (string name in names)
        {
            Assert.That(
                Entries($"{name}.{Version}.nupkg"),
                Is.SupersetOf(["README.md", "LICENSE", $"{name}.dll", $"{name}.xml"])
            );
            Assert.That(Entries($"{name}.{Version}.snupkg"), Does.Contain($"{name}.pdb"));
        }
    }

    [Test]
    public void Each_library_is_packed_with_its_own_readme()
    {
        foreach (string library in Libraries)
        {
            using ZipArchive archive = ZipFile.OpenRead(_outside.PathOf($"packages/EmgHil.{library}.{Version}.nupkg"));
            using var readme = new StreamReader(archive.GetEntry("README.md")!.Open());
            Assert.That(readme.ReadLine(), Is.EqualTo($"# EmgHil.{library}"));
        }
    }

    [Test]
    public void The_installed_tool_runs_a_scenario_and_a_sketch()
    {
        Succeed("dotnet", "tool", "install", "emghil", "--tool-path", "tools", "--source", "packages");
        string emghil = _outside.PathOf("tools/emghil");

        Succeed(emghil, "init");
        Assert.That(
            Succeed(emghil, "run", "scenarios", "--with", "pipeline=locomotion"),
            Does.Contain("1 passed, 0 failed").And.Not.Contain("\u001b")
        );

        Sketches.RequireCompiler();
        _outside.Write("sketch/main.c", File.ReadAllText(Repository.PathOf("firmware/port/example/main.c")));
        Assert.That(
            Succeed(emghil, "firmware", "sketch", "--for", "500ms"),
            Does.Match(@"[1-9]\d* frames read").And.Contain("PASS: no rule broken")
        );
    }

    [Test]
    public void The_tools_own_assemblies_run_on_any_processor()
    {
        ZipFile.ExtractToDirectory(_outside.PathOf($"packages/emghil.{Version}.nupkg"), _outside.PathOf("unpacked"));
        string[] assemblies = Directory.GetFiles(
            _outside.PathOf("unpacked"),
            "emghil*.dll",
            new EnumerationOptions { RecurseSubdirectories = true, MatchCasing = MatchCasing.CaseInsensitive }
        );

        Assert.That(assemblies, Has.Length.GreaterThan(Libraries.Length));
        foreach (string assembly in assemblies)
        {
            using var reader = new PEReader(File.OpenRead(assembly));
            Assert.That(reader.PEHeaders.CorHeader!.Flags, Is.EqualTo(CorFlags.ILOnly), assembly);

            // An assembly for any processor is marked as I386.
            Assert.That(reader.PEHeaders.CoffHeader.Machine, Is.EqualTo(Machine.I386), assembly);
        }
    }

    [Test]
    public void An_NUnit_project_builds_and_passes_against_the_libraries()
    {
        string downloaded = Succeed("dotnet", "nuget", "locals", "global-packages", "--list").Split(':', 2)[1].Trim();
        string central = File.ReadAllText(Repository.PathOf("Directory.Packages.props"));
        IEnumerable<string> references = Libraries
            .Select(library => $"Include=\"EmgHil.{library}\" Version=\"{Version}\"")
            .Concat(
                Regex
                    .Matches(central, "Include=\"(NUnit|NUnit3TestAdapter|Microsoft.NET.Test.Sdk)\" Version=\"[^\"]+\"")
                    .Select(match => match.Value)
            );
        _outside.Write(
            "team/UserTests.cs",
            File.ReadAllText(Repository.PathOf("tests/integration/HilRunner/Packaging/UserTests.cs"))
        );
        _outside.Write(
            "team/BoardTests.cs",
            Regex
                .Match(File.ReadAllText(Repository.PathOf("src/Harness/README.md")), "(?s)```csharp(.*?)```")
                .Groups[1]
                .Value
        );
        _outside.Write(
            "team/Team.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <NuGetAudit>false</NuGetAudit>
                <RestoreSources>{_outside.PathOf("packages")};{downloaded}</RestoreSources>
                <RestoreFallbackFolders>{downloaded}</RestoreFallbackFolders>
                <RestorePackagesPath>{_outside.PathOf("restored")}</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup>
                <Using Include="NUnit.Framework" />
                {string.Concat(references.Select(reference => $"<PackageReference {reference} />"))}
              </ItemGroup>
            </Project>
            """
        );

        Assert.That(
            Succeed("dotnet", "test", "team", "--disable-build-servers", "-p:RunAnalyzers=false"),
            Does.Match(@"Failed: +0, Passed: +3,")
        );
    }

    private string[] Entries(string package)
    {
        using ZipArchive archive = ZipFile.OpenRead(_outside.PathOf($"packages/{package}"));
        return [.. archive.Entries.Select(entry => entry.Name)];
    }

    private string Succeed(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = _outside.Root };
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        start.Environment["DOTNET_CLI_TELEMETRY_OPTOUT"] = start.Environment[
            "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE"
        ] = "true";
        Outcome outcome = ExternalProgram.Run(start);
        Assert.That(outcome.ExitCode, Is.Zero, outcome.Output + outcome.Errors);
        return outcome.Output;
    }
}
