using EmgHil.BoardLink.HackEeg;

namespace EmgHil.UnitTests.BoardLink;

public class ReplyTests
{
    [TestCase("200 Ok", 200, "Ok", "")]
    [TestCase("406 Error: Unrecognized command.", 406, "Error: Unrecognized command.", "")]
    [TestCase("""{"STATUS_CODE":502,"STATUS_TEXT":"No Active Channels"}""", 502, "No Active Channels", "")]
    [TestCase("""{"STATUS_CODE":200,"DATA":146}""", 200, "", "146")]
    public void A_reply_is_a_code_a_text_and_perhaps_data(string line, int code, string text, string data)
    {
        Reply reply = Reply.Parse(line)!;

        Assert.That((reply.Code, reply.Text, reply.Data.ToString()), Is.EqualTo((code, text, data)));
    }

    [TestCase("Ready")]
    [TestCase("200")]
    [TestCase("2000 Ok")]
    [TestCase("-20 Ok")]
    [TestCase("[200]")]
    [TestCase("""{"C":200,"D":"AAAA"}""")]
    [TestCase("""{"STATUS_CODE":"200"}""")]
    [TestCase("""{"STATUS_CODE":200.5}""")]
    [TestCase("""{"STATUS_CODE":200""")]
    public void Any_other_line_is_no_reply(string line) => Assert.That(Reply.Parse(line), Is.Null);
}
