namespace EmgHil.FirmwareHost.Images;

/// <summary>Opens the file that would be flashed.</summary>
internal static class ImageFile
{
    /// <summary>Debug information can be many times the size of the program.</summary>
    public const int LargestBytes = 64 << 20;

    private static readonly string[] Extensions = [".elf", ".axf", ".hex", ".bin"];

    public static bool IsImage(string path) =>
        Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase) && !Directory.Exists(path);

    /// <exception cref="FirmwareInputException">The file is missing, damaged, too large, or for another processor.</exception>
    public static FirmwareImage Load(Setting path, Mcu mcu)
    {
        byte[] file = ReadWhole(path);
        string name = path.Text;
        string extension = Path.GetExtension(name).ToLowerInvariant();
        if (file.AsSpan().StartsWith(ElfImage.Magic))
        {
            return ElfImage.Read(name, file, mcu);
        }

        if (extension == ".hex" || file.AsSpan().StartsWith(":"u8))
        {
            return IntelHex.Read(name, file, mcu);
        }

        if (extension != ".bin")
        {
            throw new FirmwareInputException(
                name,
                "this is not an ELF file. Name the .elf, .axf, .hex or .bin that your build writes."
            );
        }

        var flash = new FlashContents(name, mcu);
        flash.Add(mcu.FlashStart, file);
        return flash.ToImage();
    }

    private static byte[] ReadWhole(Setting path)
    {
        try
        {
            var file = new FileInfo(path.Text);
            if (!file.Exists)
            {
                throw new FirmwareInputException(
                    path.Place,
                    $"'{path}' does not exist. Build the image first, or correct the path."
                );
            }

            // A pipe or a device has the length 0, and is never opened.
            long length = ((FileInfo?)file.ResolveLinkTarget(returnFinalTarget: true) ?? file).Length;
            return length switch
            {
                0 => throw new FirmwareInputException(path.Text, "the file is empty. Build or copy it again."),
                > LargestBytes => throw new FirmwareInputException(
                    path.Text,
                    $"the file has {length >> 20} MiB, and an image may have {LargestBytes >> 20}. Name the .hex, or build with less debug information."
                ),
                _ => File.ReadAllBytes(path.Text),
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FirmwareInputException(path.Place, $"'{path}' cannot be read: {error.Message}");
        }
    }
}
