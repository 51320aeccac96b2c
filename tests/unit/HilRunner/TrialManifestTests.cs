using System.Text;
using EmgHil.Harness.Analysis.Files;
using EmgHil.Harness.Input;
using EmgHil.HilRunner.Live;
using EmgHil.Pipeline.Models;

namespace EmgHil.UnitTests.HilRunner;

internal sealed class TrialManifestTests
{
    private const string Recording = "time_s,ta_uV\n0,1\n0.001,2\n0.002,3\n";
    private static readonly SignalLayout Signal = new(1000, ["ta"]);

    [TestCase("utf-8", "file,subject,label,trial\nold.csv,ann,Dreh,4", "\nann_dreh_5.csv,ann,dreh,5\n")]
    [TestCase("utf-8", "file,subject,label,trial\n", "ann_dreh_1.csv,ann,dreh,1\n")]
    [TestCase(
        "utf-8",
        "Trial;Notes;Label;File;Subject\r\n1;good;rest;old.csv;ann\r\n",
        "1;;dreh;ann_dreh_1.csv;ann\r\n"
    )]
    [TestCase(
        "utf-16",
        "My trials\r\nfile\tsubject\tlabel\ttrial\r\nold.csv\tann\tdreh\t1\r\n",
        "ann_dreh_2.csv\tann\tdreh\t2\r\n"
    )]
    public void A_row_is_added_in_the_manifests_own_form(string encoding, string before, string added)
    {
        using var folder = new ScratchFolder();
        folder.Write("old.csv", Recording);
        File.WriteAllText(folder.PathOf("list.csv"), before, Encoding.GetEncoding(encoding));
        var manifest = new TrialManifest(folder.PathOf("list.csv"));

        manifest.Append(Recorded(manifest));

        Assert.That(File.ReadAllText(manifest.FilePath), Is.EqualTo(before + added));
    }

    [Test]
    public void A_row_that_would_spoil_the_manifest_is_taken_off_again()
    {
        using var folder = new ScratchFolder();
        var manifest = new TrialManifest(folder.PathOf("list.csv"));
        byte[] unmarked = Encoding.Unicode.GetBytes("file,subject,label,trial\n");
        File.WriteAllBytes(manifest.FilePath, unmarked);
        ManifestEntry entry = Recorded(manifest);

        Assert.Catch(() => manifest.Append(entry));
        Assert.That(File.ReadAllBytes(manifest.FilePath), Is.EqualTo(unmarked));
    }

    [Test]
    public void A_manifest_in_Windows_1252_stays_so()
    {
        using var folder = new ScratchFolder();
        var manifest = new TrialManifest(folder.PathOf("list.csv"));
        File.WriteAllText(manifest.FilePath, "file,subject,label,trial,durée\n", Encoding.Latin1);
        ManifestEntry entry = manifest.Plan("ann", "fermé", Signal);
        File.WriteAllText(entry.Path, Recording);

        manifest.Append(entry);

        Assert.That(File.ReadAllText(manifest.FilePath, Encoding.Latin1), Does.EndWith(",ann,fermé,1,\n"));
        Assert.That(
            Assert.Throws<InputException>(() => manifest.Plan("ann", "握る", Signal))!.Message,
            Does.Contain("UTF-8")
        );
    }

    [TestCase(" ")]
    [TestCase("#REF!")]
    [TestCase("two\nlines")]
    public void A_label_that_would_not_read_back_is_refused_before_recording(string label)
    {
        using var folder = new ScratchFolder();

        Assert.Throws<InputException>(() => new TrialManifest(folder.PathOf("list.csv")).Plan("ann", label, Signal));
    }

    private static ManifestEntry Recorded(TrialManifest manifest)
    {
        ManifestEntry entry = manifest.Plan("ann", "dreh", Signal);
        File.WriteAllText(entry.Path, Recording);
        return entry;
    }
}
