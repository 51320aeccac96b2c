using System.Diagnostics;
using System.Numerics;

namespace EmgHil.Benchmarks;

/// <summary>Chooses the cores that this process runs on. Child processes inherit them, so not even a compiler or collector thread gets another.</summary>
internal static class Cores
{
    private static readonly Process Self = Process.GetCurrentProcess();
    private static readonly nuint All =
        OperatingSystem.IsLinux() || OperatingSystem.IsWindows() ? (nuint)Self.ProcessorAffinity : 0;

    /// <summary>How many there are to choose from; 0 where the system does not let a process choose.</summary>
    public static int Count => BitOperations.PopCount(All);

    public static void KeepTo(int count)
    {
        if (OperatingSystem.IsLinux() || OperatingSystem.IsWindows())
        {
            nuint chosen = All;
            while (BitOperations.PopCount(chosen) > count)
            {
                chosen &= chosen - 1;
            }

            Self.ProcessorAffinity = (nint)chosen;
        }
    }
}
