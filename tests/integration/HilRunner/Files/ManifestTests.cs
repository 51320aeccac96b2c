using EmgHil.Harness.Analysis.Files;

namespace EmgHil.IntegrationTests.HilRunner.Files;

public class ManifestTests
{
    [TestCase("file,subject,label,trial\ns/a.csv,al,rest,1\ns/b.csv,al,rest,2\n")]
    [TestCase(
        "\uFEFFMy trials\r\n\r\nTrial;Label ;notes;Subject;FILE;\r\n1,0;rest;\"two\r\nlines\";al;s\\a.csv;\r\n;;;;;\r\n\uFF12; Rest;;AL;S/B.csv;"
    )]
    public void A_manifest_as_people_save_it_reads_the_same(string text)
    {
        using var folder = new ScratchFolder();
        (string a, string b) = (folder.Write("s/a.csv", ""), folder.Write("s/b.csv", ""));
        Assert.That(
            Manifest
                .Read(folder.Write("m.csv", text))
                .Select(entry =>
                    (Path.GetFullPath(entry.Path).ToUpperInvariant(), entry.Subject, entry.Label, entry.Trial)
                ),
            Is.EqualTo(
                new[]
                {
                    (Path.GetFullPath(a).ToUpperInvariant(), "al", "rest", "1"),
                    (Path.GetFullPath(b).ToUpperInvariant(), "al", "rest", "2"),
                }
            )
        );
    }

    [TestCase("file,subject,label\na.csv,al,rest\n", ":1: no column is named 'trial'")]
    [TestCase("file,subject,label,trial\n", "no recording is listed")]
    [TestCase("file,subject,label,trial\na.csv,al,,1\n", ":2: the label is missing")]
    [TestCase("file,subject,label,trial\na.csv,al,rest,#REF!\n", ":2: the trial is missing")]
    [TestCase("file,subject,label,trial\na.csv,al,rest,NaN\n", ":2: the trial is missing")]
    [TestCase(
        "file,subject,label,trial\na.csv,al,pli\u00E9,1\nm.csv,al,plie\u0301,2\n",
        "stores its accents in another way"
    )]
    [TestCase("file,subject,label,trial\nb.csv,al,rest,1\n", ":2: there is no file 'b.csv'")]
    [TestCase("file,subject,label,trial\na.csv,al,rest,1\n./a.csv,al,rest,2\n", ":3: './a.csv' is also on line 2")]
    [TestCase("file,subject,label,trial\na.csv,al,\"rest,1\n", ":2: a quote opens")]
    public void A_mistake_is_named_with_its_line(string text, string message)
    {
        using var folder = new ScratchFolder();
        folder.Write("a.csv", "");
        Assert.That(() => Manifest.Read(folder.Write("m.csv", text)), Throws.Exception.Message.Contains(message));
    }
}
