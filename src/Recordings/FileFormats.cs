using EmgHil.Recordings.Binary;
using EmgHil.Recordings.Dumps;
using EmgHil.Recordings.Edf;
using EmgHil.Recordings.Tables;
using EmgHil.Recordings.Text;
using EmgHil.Recordings.Variables;

namespace EmgHil.Recordings;

/// <summary>Tells a file's format, and opens it or says how to convert it.</summary>
internal static class FileFormats
{
    private const string WithMne = "Read it with MNE-Python, and export it as EDF.";
    private const string Unpack = "Unpack it first.";
    private const string ToWav = "Convert it to WAV, as with ffmpeg. Lossy compression has already changed the signal.";

    private static readonly (string Start, string Name, string Fix)[] ByContent =
    [
        ("TDSm", "a LabVIEW TDMS file", "Save it as CSV with npTDMS, or with NI's add-in for Excel."),
        ("\u0089HDF", "an HDF5 file", "Read its dataset with h5py, and save that with numpy.save."),
        ("PAR1", "a Parquet file", "Save it as CSV with pandas: read_parquet, then to_csv."),
        ("ARROW1", "an Arrow or Feather file", "Save it as CSV with pandas: read_feather, then to_csv."),
        ("XDF:", "an XDF file of Lab Streaming Layer", "Read its stream with pyxdf, and save that with numpy.save."),
        ("GDF ", "a GDF file", WithMne),
        ("Brain Vision Data", "a BrainVision header", WithMne),
        ("BrainVision Data", "a BrainVision header", WithMne),
        ("POLY SAMPLE FILE", "a TMSi Poly5 file", "Export it as EDF with TMSi's software."),
        ("ABF", "an Axon file", "Read it with pyABF, and save the sweeps with numpy.save."),
        ("SQLite format 3", "an SQLite database", "Export its table as CSV with sqlite3 -csv -header."),
        (
            "\u0080\u0004\u0095",
            "a Python pickle",
            "Load it in Python if you trust it, and save the array with numpy.save."
        ),
        (
            "\u0080\u0005\u0095",
            "a Python pickle",
            "Load it in Python if you trust it, and save the array with numpy.save."
        ),
        ("fLaC", "FLAC sound", "Convert it to WAV, as with ffmpeg."),
        ("OggS", "Ogg sound", ToWav),
        ("ID3", "MP3 sound", ToWav),
        ("\u001F\u008B", "a gzip archive", Unpack),
        ("7z\u00BC\u00AF", "a 7-Zip archive", Unpack),
        ("Rar!", "a RAR archive", Unpack),
        ("\u00FD7zXZ", "an xz archive", Unpack),
    ];

    private static readonly (string Ending, string Name, string Fix)[] ByEnding =
    [
        (".acq", "a BIOPAC AcqKnowledge file", "Save it as EDF or .mat in AcqKnowledge, or convert it with bioread."),
        (".hpf", "a Delsys EMGworks file", "Export it as CSV with the Delsys File Utility."),
        (".shpf", "a Delsys Trigno Discover file", "Export it as CSV in Trigno Discover."),
        (".otb", "an OT Bioelettronica file", "Export it as .mat or CSV in OTBioLab."),
        (".otb+", "an OT Bioelettronica file", "Export it as .mat or CSV in OTBioLab."),
        (".smr", "a Spike2 file", "Export it as .mat or text in Spike2."),
        (".smrx", "a Spike2 file", "Export it as .mat or text in Spike2."),
        (".adicht", "a LabChart file", "Export it as text in LabChart."),
        (".anb", "a binary Cortex file", "Export it as .anc or C3D in Cortex."),
        (".fif", "a FIF file", WithMne),
        (".pkl", "a Python pickle", "Load it in Python if you trust it, and save the array with numpy.save."),
        (".mat", "a MATLAB file of version 4, or a damaged one", "Save it again in MATLAB or Octave with save -v7."),
        (".dat", "raw samples with no header", "If it is a WFDB record, put its .hea file beside it."),
    ];

    /// <summary>The source takes over <paramref name="file"/>.</summary>
    public static IFrameSource Open(FileStream file, string path, ReadOptions options)
    {
        byte[] start = new byte[1024];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        bool isNpz = NumpyFile.IsArchive(start);
        bool hasVariables = isNpz || MatlabFile.Recognises(start);
        CheckChoices(path, options, hasVariables, hasSheets: !isNpz && start is [(byte)'P', (byte)'K', 3, 4, ..]);
        if (EdfHeader.Recognises(file))
        {
            return new EdfSource(file, path, options);
        }

        Func<BinaryFile, SeriesSet>? read = start switch
        {
            _ when isNpz => binary => VariableChoice.Of(NumpyFile.ReadArchive(binary), binary, options),
            _ when hasVariables => binary => VariableChoice.Of(MatlabFile.Read(binary), binary, options),
            _ when NumpyFile.Recognises(start) => binary =>
                VariableChoice.Of([NumpyFile.Read(binary, "")], binary, options),
            _ when WavFile.Recognises(start) => binary => WavFile.Read(binary, options),
            _ when WfdbRecord.HeaderOf(path) is { } header => binary => WfdbRecord.Read(header, binary, options),
            _ when C3dFile.Recognises(start) => binary => C3dFile.Read(binary, options),
            _ => null,
        };
        if (read is null)
        {
            RefuseForeign(start, path);
            return (IFrameSource?)FrameDumpSource.TryOpen(file, path, options)
                ?? new TableSource(new TableFile(file, path, options), options);
        }

        var opened = new BinaryFile(file, path);
        try
        {
            return new SeriesSource(read(opened), opened, options);
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }

    private static void CheckChoices(string path, ReadOptions options, bool hasVariables, bool hasSheets)
    {
        if (options.Sheet is { } sheet && !hasSheets)
        {
            throw Problem.In(
                path,
                $"this is no workbook, so it has no sheets. Leave out {options.Spell("sheet", sheet)}."
            );
        }

        if (options.Variable is { } variable && !hasVariables)
        {
            throw Problem.In(
                path,
                $"only MATLAB and .npz files have variables. Leave out {options.Spell("variable", variable)}."
            );
        }
    }

    private static void RefuseForeign(byte[] start, string path)
    {
        string text = System.Text.Encoding.Latin1.GetString(start);
        bool isBinary = TextFile.LooksBinary(start) && !TextFile.IsWide(start);
        (_, string? name, string? fix) = ByContent
            .Where(format =>
                text.StartsWith(format.Start, StringComparison.Ordinal) && (isBinary || format.Start.Length > 6)
            )
            .Concat(
                ByEnding.Where(format => isBinary && path.EndsWith(format.Ending, StringComparison.OrdinalIgnoreCase))
            )
            .FirstOrDefault();
        if (name is not null)
        {
            throw Problem.In(path, $"this is {name}, which emghil does not read. {fix}");
        }
    }
}
