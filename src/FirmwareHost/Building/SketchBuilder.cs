using System.Text.RegularExpressions;

namespace EmgHil.FirmwareHost.Building;

/// <summary>Builds firmware into a program for this PC: preprocesses each source, adapts it, compiles it, and links all with the shim.</summary>
internal sealed partial class SketchBuilder(Sketch sketch, BoardProfile profile, Compiler compiler, BuildCache cache)
{
    private static readonly ParallelOptions EveryCore = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };
    private readonly Shim _shim = new(
        cache,
        sketch.Platform.ShimParts(profile),
        sketch.Platform.MadeHeaders(sketch, profile)
    );

    /// <summary>Returns the program's path. What was built before, from the same text, is not compiled again.</summary>
    /// <exception cref="FirmwareInputException">The firmware does not build.</exception>
    public string Build(IEnumerable<Setting> libraries, IEnumerable<string> defines)
    {
        var finder = new LibraryFinder(sketch, libraries, _shim.Headers);
        string respellings = cache.GetOrMake("include", finder.Respellings.Select(pair => pair.ToString()), folder =>
            SourceText.WriteAll(folder, finder.Respellings)
        );
        string[] targetFlags = [profile.Family == BoardFamily.Avr ? "-fsigned-char" : "-funsigned-char"];
        string[] includeFlags =
        [
            .. sketch.Platform.RewritesSource ? ["-DEMGHIL_NARROW_LONG"] : (string[])[],
            .. sketch.Platform.Defines(sketch, profile).Concat(defines).Select(define => $"-D{define}"),
            "-D__DATE__=\"Jan  1 2000\"",
            "-D__TIME__=\"00:00:00\"",
            .. _shim.IncludeFlags,
            .. sketch.Platform.ForcedHeaders(profile).SelectMany(header => (string[])["-include", header]),
            "-idirafter",
            respellings,
            .. finder.Used.SelectMany(code => code.IncludeFolders).Select(folder => $"-I{folder}"),
        ];
        List<string[]> units = [.. finder.Used.SelectMany(code => code.Sources).Select(file => (string[])[file])];
        units.InsertRange(
            0,
            sketch.Tabs.Count > 0
                ?
                [
                    [.. sketch.Tabs],
                ]
                : []
        );
        try
        {
            return CompileAndLink(ForEach(units, files => Preprocess(files, targetFlags, includeFlags)));
        }
        catch (CompilerException error)
        {
            throw new FirmwareInputException(
                $"{sketch.Name} does not build for the {profile.Title} profile.{BuildAdvice.For(error.Message, sketch, _shim.Folder)}\n{error.Message}"
            );
        }
    }

    // In parallel, but the error reported is always that of the first item.
    private static TResult[] ForEach<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> work)
    {
        var results = new TResult[items.Count];
        var errors = new Exception?[items.Count];
        Parallel.For(0, items.Count, EveryCore, (i, loop) =>
        {
            try
            {
                results[i] = work(items[i]);
            }
            catch (Exception error)
            {
                errors[i] = error;
                loop.Break();
            }
        });
        if (errors.FirstOrDefault(error => error is not null) is { } first)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(first);
        }

        return results;
    }

    [GeneratedRegex(
        "redefinition|redeclar|cannot be overloaded|ambiguat|multiple definition|duplicate symbol|differ only in"
    )]
    private static partial Regex Clash();

    private Unit Preprocess(string[] files, string[] targetFlags, string[] includeFlags)
    {
        bool isC = CodeFolder.IsC(files[0]);
        string[] flags = [.. compiler.SketchFlags(isC), .. sketch.Platform.CompileFlags(profile, isC), .. targetFlags];
        string text =
            (CodeFolder.IsTab(files[0]) ? "#include <Arduino.h>\n" : "")
            + string.Concat(files.Select(SourceText.ReadWithPlace));
        return new(
            compiler.Run(
                [.. flags, .. includeFlags, "-x", isC ? "c" : "c++", "-E", "-"],
                text,
                Path.GetDirectoryName(files[0])!
            ),
            isC,
            flags
        );
    }

    private string CompileAndLink(Unit[] units)
    {
        // One entry stands for the whole outcome, so a build that needed the second attempt does not repeat the first.
        string[] recipe =
        [
            compiler.Identity,
            _shim.Identity,
            .. sketch.Platform.LinkFlags,
            typeof(SketchBuilder).Module.ModuleVersionId.ToString(),
        ];
        return cache.GetOrMake(
            "program",
            [.. recipe, .. units.SelectMany(unit => unit.Flags.Append(unit.Text))],
            program =>
            {
                try
                {
                    Link(units, keepsLongApart: false, program);
                }
                catch (CompilerException first)
                    when (sketch.Platform.RewritesSource && Clash().IsMatch(first.Message) && compiler.HasSignedWideChar
                    )
                {
                    Link(units, keepsLongApart: true, program);
                }

                cache.RemoveUnused();
            }
        );
    }

    private void Link(Unit[] units, bool keepsLongApart, string program)
    {
        Func<string>[] steps =
        [
            .. _shim.CompileSteps(compiler),
            .. units.Select(unit => (Func<string>)(() => Compile(unit, keepsLongApart))),
        ];
        compiler.Run([
            .. ForEach(steps, step => step()),
            .. Compiler.LinkFlags,
            .. sketch.Platform.LinkFlags,
            "-o",
            program,
        ]);
    }

    private static string Rewrite(Unit unit, bool keepsLongApart)
    {
        var source = new PreprocessedSource(unit.Text);
        LongNarrowing.Apply(source, keepsLongApart && !unit.IsC);
        TimeHooks.Apply(source);
        Prototypes.Apply(source);
        return source.ToString();
    }

    private string Compile(Unit unit, bool keepsLongApart)
    {
        string text = sketch.Platform.RewritesSource ? Rewrite(unit, keepsLongApart) : unit.Text;
        string[] flags =
        [
            .. unit.Flags,
            .. sketch.Platform.RewritesSource ? (string[])[] : compiler.LoopCountingFlags,
            "-fno-omit-frame-pointer",
            "-gdwarf-4",
            "-g1",
            "-x",
            unit.IsC ? "cpp-output" : "c++-cpp-output",
            "-c",
            "-",
        ];
        return cache.GetOrMake("o", [compiler.Identity, text, .. flags], path =>
            compiler.Run([.. flags, "-o", path], text)
        );
    }

    private sealed record Unit(string Text, bool IsC, string[] Flags);
}
