using EmgHil.Harness.Input;
using EmgHil.Pipeline.Models;
using EmgHil.Recordings;

namespace EmgHil.Harness.Analysis.Learning;

internal static class ModelFile
{
    private const int MostBytes = 128 << 20;

    public static PipelineModel Read(string path)
    {
        string json = TextFile.Read(path, MostBytes);
        return Explained.At(new Place(path), () => PipelineModel.FromJson(json));
    }

    public static PipelineModel ReadForStream(FilePath file) =>
        Read(file.Path) switch
        {
            { Pipeline.IsCausal: false } => throw new InputException(
                file.Place,
                $"{file} has a step that needs the whole recording, and this runs live. Train it without that step."
            ),
            { Signal.Unit: not "uV" and var unit } => throw new InputException(
                file.Place,
                $"{file} was trained on {unit}, and a board gives uV. Train it again with --unit."
            ),
            var model => model,
        };

    public static void Write(PipelineModel model, OutputFile file, Place place)
    {
        string json = Explained.At(place, model.ToJson);
        if (json.Length > MostBytes)
        {
            throw new InputException(
                place,
                $"the model would take {json.Length >> 20} MiB, and the limit is {MostBytes >> 20}. Use fewer features, a longer step or another classifier."
            );
        }

        file.Text.Write(json);
        file.Commit();
    }
}
