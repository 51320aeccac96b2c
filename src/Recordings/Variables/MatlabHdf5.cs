using System.Runtime.InteropServices;
using EmgHil.Recordings.Binary;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace EmgHil.Recordings.Variables;

/// <summary>MATLAB's version 7.3 files, which are HDF5 with each array's sizes reversed. An array is unpacked when it is first read.</summary>
internal sealed class MatlabHdf5(BinaryFile file, NativeFile root)
{
    private const int ValuesAtOnce = 1 << 21;
    private const int LongestText = 1 << 16;

    private readonly List<Variable> _variables = [];
    private BinaryFile? _unpacked;
    private int _visited;

    public static List<Variable> Read(BinaryFile file) => Guarded(file, () =>
        {
            file.Stream.Position = 0;
            NativeFile root = file.Own(H5File.Open(new BufferedStream(file.Stream), leaveOpen: true));
            var reader = new MatlabHdf5(file, root);
            reader.Visit(root, "", 0);
            return reader._variables;
        });

    // The library reports damage with plain exceptions of any type.
    private static T Guarded<T>(BinaryFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (!error.Message.StartsWith(file.Path, StringComparison.Ordinal))
        {
            throw Problem.In(
                file.Path,
                $"this MATLAB 7.3 file cannot be read ({Problem.Printable(error.Message).TrimEnd('.')}). Copy it again, or save it with save -v7."
            );
        }
    }

    private static void CopyAs<T>(IH5Dataset dataset, Selection part, ulong count, Action<ReadOnlySpan<byte>> take)
        where T : unmanaged => take(MemoryMarshal.AsBytes<T>(dataset.Read<T[]>(part, memoryDims: [count])));

    private void Visit(IH5Object item, string name, int depth)
    {
        Variable.CheckLimits(++_visited, depth, file.Path);
        if (item is IH5Group group && !group.AttributeExists("MATLAB_sparse"))
        {
            foreach (IH5Object child in group.Children().Where(child => !child.Name.StartsWith('#')))
            {
                Visit(child, (depth == 0 ? "" : name + ".") + Problem.Printable(child.Name), depth + 1);
            }
        }
        else if (
            item is IH5Dataset dataset
            && !dataset.AttributeExists("MATLAB_empty")
            && !dataset.AttributeExists("MATLAB_object_decode")
        )
        {
            VisitArray(dataset, name, depth);
        }
    }

    private void VisitArray(IH5Dataset dataset, string name, int depth)
    {
        long[] sizes = [.. dataset.Space.Dimensions.Reverse().Select(size => checked((long)size))];
        double count = sizes.Aggregate(1.0, (product, size) => product * size);
        IH5DataType type = dataset.Type;
        if (type.Class == H5DataTypeClass.Reference)
        {
            Variable.CheckLimits((int)Math.Min(count, int.MaxValue), depth, file.Path);
            foreach ((int index, NativeObjectReference1 cell) in dataset.Read<NativeObjectReference1[]>().Index())
            {
                Visit(root.Get(cell), $"{name}{{{index + 1}}}", depth + 1);
            }
        }
        else if (dataset.AttributeExists("MATLAB_class") && dataset.Attribute("MATLAB_class").Read<string>() == "char")
        {
            string characters =
                count > LongestText ? "" : string.Concat(dataset.Read<ushort[]>().Select(code => (char)code));
            _variables.Add(new Variable(name, sizes) { Texts = MatlabFile.Rows(characters, sizes[0]) });
        }
        else if (type.Class is H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint && sizes.Length > 0)
        {
            NumberKind kind = NumberKind.Float;
            if (type.Class == H5DataTypeClass.FixedPoint)
            {
                kind = type.FixedPoint.IsSigned ? NumberKind.Signed : NumberKind.Unsigned;
            }

            var format = new NumberFormat(kind, type.Size);
            _variables.Add(
                new Variable(name, sizes) { Numbers = new(() => Guarded(file, () => Unpack(dataset, format, count))) }
            );
        }
    }

    // Slabs across the longest side meet each compressed chunk about once. Each is then written out row by row.
    private StoredMatrix Unpack(IH5Dataset dataset, NumberFormat format, double count)
    {
        // Deflate shrinks by 1032 times at most.
        if (count * format.Bytes > Math.Min(BinaryFile.MostUnpackedBytes, 1100.0 * file.Length) || !format.IsKnown)
        {
            throw file.Damaged(
                $"an array of {count:0} numbers cannot be in it, or is over {BinaryFile.MostUnpackedBytes >> 30} GiB"
            );
        }

        BinaryFile unpacked = _unpacked ??= file.NewScratch();
        long start = unpacked.Length;
        ulong[] sizes = dataset.Space.Dimensions;
        int along = Array.IndexOf(sizes, sizes.Max());
        long length = (long)sizes[along];
        long before = sizes[..along].Aggregate(1L, (product, size) => product * (long)size);
        long after = sizes[(along + 1)..].Aggregate(1L, (product, size) => product * (long)size);
        long step = Math.Max(1, ValuesAtOnce / (before * after));
        for (long first = 0; first < length; first += step)
        {
            ulong[] starts = new ulong[sizes.Length];
            ulong[] blocks = [.. sizes];
            starts[along] = (ulong)first;
            blocks[along] = (ulong)Math.Min(step, length - first);
            long done = first;
            Action<IH5Dataset, Selection, ulong, Action<ReadOnlySpan<byte>>> copy = format.Bytes switch
            {
                1 => CopyAs<byte>,
                2 => CopyAs<ushort>,
                4 => CopyAs<uint>,
                _ => CopyAs<ulong>,
            };
            copy(
                dataset,
                new HyperslabSelection(sizes.Length, starts, blocks),
                blocks[along] * (ulong)(before * after),
                bytes =>
                {
                    int rowBytes = (int)(bytes.Length / before);
                    for (int row = 0; row < before; row++)
                    {
                        unpacked.Write(
                            start + (((row * length) + done) * after * format.Bytes),
                            bytes.Slice(row * rowBytes, rowBytes)
                        );
                    }
                }
            );
        }

        return new StoredMatrix(unpacked, start, format, IsColumnMajor: true);
    }
}
