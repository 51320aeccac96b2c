using System.Text;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Images;

namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public class ImageFileTests
{
    private const string End = ":00000001FF\n";

    [TestCase("\n", "utf-8")]
    [TestCase("\r\n", "utf-16")]
    [TestCase(" \r", "us-ascii")]
    public void Intel_HEX_reads_the_same_however_it_was_saved(string lineEnd, string encoding)
    {
        using var scratch = new ScratchFolder();
        string path = scratch.PathOf("a.hex");
        string[] lines =
        [
            ":020000040800F2",
            ":020000000102FB",
            "",
            ":01000400aa51",
            ":0400000508000001EE",
            ":00000001FF",
        ];
        File.WriteAllText(path, string.Join(lineEnd, lines), Encoding.GetEncoding(encoding));

        FirmwareImage image = ImageFile.Load(new Setting(path, "test"), Mcu.All.Single(mcu => mcu.Name == "stm32f401"));

        Assert.That(image.Flash, Is.EqualTo(new byte[] { 1, 2, 0xFF, 0xFF, 0xAA }));
        Assert.That(image.FirstAddress, Is.EqualTo(0x0800_0000));
    }

    [TestCase("a.hex", ":020000000102FB\n", "a.hex: the file is cut short")]
    [TestCase("a.hex", ":020000000102FB\n:020002000102FB\n" + End, "a.hex:2: this line's checksum is wrong")]
    [TestCase("a.hex", ":0200000001FB\n" + End, "a.hex:1: this line is not a whole Intel HEX record")]
    [TestCase("a.hex", ":020000040800F2\n:020000000102FB\n" + End, "does not fit the ATmega328P")]
    [TestCase("a.hex", End, "puts nothing in flash")]
    [TestCase("a.bin", "", "the file is empty")]
    [TestCase("a.bin", "text that is no program", "no reset vector")]
    [TestCase("a.elf", "text that is no program", "not an ELF file")]
    [TestCase("a.axf", "\u007FELF\u0001\u0001", "damaged or cut short")]
    public void A_wrong_image_is_bad_input(string name, string text, string message)
    {
        using var scratch = new ScratchFolder();

        Outcome outcome = Tool.Run("firmware", scratch.Write(name, text), "--mcu", "atmega328p");

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(message));
    }

    [TestCase(32 * 1024 + 1, "does not fit the ATmega328P, whose 32 KiB")]
    [TestCase(ImageFile.LargestBytes + 1, "an image may have 64")]
    public void An_oversized_image_is_refused(int length, string message)
    {
        using var scratch = new ScratchFolder();
        using (FileStream file = File.Create(scratch.PathOf("a.bin")))
        {
            file.SetLength(length);
        }

        Assert.That(Tool.Run("firmware", scratch.PathOf("a.bin"), "--mcu", "atmega328p").Errors, Does.Contain(message));
    }

    [TestCase("", "an image needs its processor")]
    [TestCase("--crystal 8MHz", "Add 'mcu'")]
    [TestCase("--mcu atmega328p --crystal 25MHz", "20MHz at most")]
    [TestCase("--mcu atmega328p --profile uno", "Keep one")]
    [TestCase("--mcu atmega328p --define A", "built already")]
    [TestCase("--mcu atmega328p --pin cs=22", "has no digital pin 22")]
    [TestCase("--mcu atmega328p --serial Serial1", "Set 'serial' to Serial.")]
    public void A_setting_that_does_not_suit_an_image_is_bad_input(string flags, string message)
    {
        Outcome outcome = Tool.Run(["firmware", "a.hex", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain(message));
    }
}
