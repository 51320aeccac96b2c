using EmgHil.Harness.Input;

namespace EmgHil.Harness.Analysis.Learning;

/// <summary>Gives the library's refusals the place that they are about.</summary>
internal static class Explained
{
    public static T At<T>(Place place, Func<T> work, string context = "")
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error.GetType() == typeof(ArgumentException) || error is InvalidDataException)
        {
            throw new InputException(place, context + error.Message);
        }
    }
}
