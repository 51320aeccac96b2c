using System.Text.Json.Serialization;

namespace EmgHil.Pipeline.Classifiers;

/// <summary>What training leaves behind. The properties of each kind are also its layout in a model file, so their names must not change.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(LinearDiscriminant), "linear")]
[JsonDerivedType(typeof(QuadraticDiscriminant), "quadratic")]
[JsonDerivedType(typeof(SupportVectorMachine), "support_vectors")]
[JsonDerivedType(typeof(NearestNeighbours), "neighbours")]
[JsonDerivedType(typeof(Forest), "trees")]
[JsonDerivedType(typeof(NeuralNet), "network")]
internal abstract record Classifier
{
    /// <summary>The class of a scaled row; a tie goes to the lower class. Allocates nothing.</summary>
    public abstract int Predict(ReadOnlySpan<double> row);

    /// <summary>Makes sure that <see cref="Predict"/> will end and stay inside its arrays, whoever wrote the parameters.</summary>
    /// <exception cref="ArgumentException">It would not.</exception>
    public abstract void Validate(int width, int classCount);
}
