using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace EmgHil.HilRunner.Precompiled;

/// <summary>The tool's assemblies as Precompile.targets compiled them for one system. They cannot replace the portable ones, since no other system can load them.</summary>
internal sealed class PrecompiledCopy(string folder) : AssemblyLoadContext("precompiled")
{
    /// <summary>The copy's entry point; null if there is no copy of this build for this system, or if this is the copy.</summary>
    public static Func<string[], int>? EntryPoint()
    {
        Assembly running = typeof(PrecompiledCopy).Assembly;
        if (GetLoadContext(running) != Default || Debugger.IsAttached)
        {
            return null;
        }

        Assembly? copy = new PrecompiledCopy(Path.Combine(AppContext.BaseDirectory, "precompiled", RuntimeInformation.RuntimeIdentifier)).Load(running.GetName());
        return copy?.ManifestModule.ModuleVersionId == running.ManifestModule.ModuleVersionId ? copy.EntryPoint!.CreateDelegate<Func<string[], int>>() : null;
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(folder, assemblyName.Name + ".dll");
        try
        {
            return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
        }
        catch (BadImageFormatException)
        {
            // A build that was cut short; the portable assembly does the same work.
            return null;
        }
    }
}
