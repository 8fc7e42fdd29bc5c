using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>
/// An estimator as plain data. It names inputs by the indices of their coordinates, so it can be bound to the same model
/// traced again at other parameter values.
/// </summary>
internal abstract record Candidate
{
    /// <summary>Whether it has a bandwidth or a step, and so a bias.</summary>
    public virtual bool IsBiased => false;

    /// <summary>The same without regard to how its points are arranged.</summary>
    public virtual Candidate Core() => this;

    /// <param name="book">The model, with the recipes already bound to it.</param>
    /// <param name="width">For a biased one, about how far the output's density stays the same.</param>
    /// <param name="scale">For a biased one, a factor on its steps. A bandwidth takes the square root, as its bias is of fourth order.</param>
    /// <exception cref="RefusalException">It does not apply to this model.</exception>
    public abstract Recipe Bind(RecipeBook book, double width, double scale);

    private static Node[] Coordinates(Derivation derivation, int[] inputs) =>
        Array.ConvertAll(inputs, input => derivation.Graph.Sources[input]);

    /// <summary>No smoothing. For a CDF, it solves for an input at the threshold.</summary>
    public sealed record Pathwise : Candidate
    {
        public override Recipe Bind(RecipeBook book, double width, double scale) => new PathwiseRecipe(book.Derivation, JumpRule.All);
    }

    public sealed record Conditional(int[] Inputs) : Candidate
    {
        public bool Equals(Conditional? other) => other is not null && Inputs.SequenceEqual(other.Inputs);

        public override int GetHashCode() => HashCode.Combine(Inputs.Length, Inputs.FirstOrDefault());

        public override Recipe Bind(RecipeBook book, double width, double scale) =>
            new ConditionalRecipe(book.Derivation, Coordinates(book.Derivation, Inputs));
    }

    public sealed record Direction(IReadOnlyDictionary<int, double> Unit) : Candidate
    {
        public override Recipe Bind(RecipeBook book, double width, double scale) => new DirectionRecipe(book.Derivation, Unit);
    }

    public sealed record LargestTerm : Candidate
    {
        public override Recipe Bind(RecipeBook book, double width, double scale) => new LargestTermRecipe(
            book.Derivation, book.HeavyTerms ?? throw new RefusalException("the output has no sum of heavy-tailed terms"));
    }

    public sealed record FreeTerm : Candidate
    {
        public override Recipe Bind(RecipeBook book, double width, double scale) => new FreeTermRecipe(
            book.Derivation, book.LayeredTerms ?? throw new RefusalException("the output has no sum of terms with a floor or a cap"));
    }

    public sealed record Survival : Candidate
    {
        public override Recipe Bind(RecipeBook book, double width, double scale) => new SurvivalRecipe(
            book.Derivation, book.Stopping ?? throw new RefusalException("the model has no recursion that stops"));
    }

    public sealed record Scored(Candidate Smoothing, int[] Weighted) : Candidate
    {
        public override Recipe Bind(RecipeBook book, double width, double scale) =>
            new ScoredRecipe(book.Derivation, (ConditionalRecipe)book.Bind(Smoothing), Coordinates(book.Derivation, Weighted));
    }

    public sealed record Unweighted(Candidate Smoothing) : Candidate
    {
        public override Recipe Bind(RecipeBook book, double width, double scale) => new UnweightedRecipe(book.Bind(Smoothing));
    }

    public sealed record Bridged(Candidate Inner) : Candidate
    {
        public override bool IsBiased => Inner.IsBiased;

        public override Candidate Core() => Inner;

        public override Recipe Bind(RecipeBook book, double width, double scale) => new BridgedRecipe(book.Bind(Inner, width, scale));
    }

    public sealed record Kernel(double[] Atoms) : Candidate
    {
        public override bool IsBiased => true;

        public override Recipe Bind(RecipeBook book, double width, double scale) =>
            new LocalKernelRecipe(book.Derivation, Math.Sqrt(scale) * width, Atoms);
    }

    public sealed record Differences(ParameterStep[] Steps, double[] Atoms, bool Smooths = true) : Candidate
    {
        public override bool IsBiased => true;

        public override Recipe Bind(RecipeBook book, double width, double scale) =>
            new DifferenceRecipe(book.Derivation, Array.ConvertAll(Steps, step => scale * step), Smooths ? Math.Sqrt(scale) * width : 0, Atoms);
    }

    public sealed record DensityDifferences(Candidate First, Target Cdf) : Candidate
    {
        public override bool IsBiased => true;

        /// <summary>A smooth first derivative can take a much shorter step than a kernel's.</summary>
        public override Recipe Bind(RecipeBook book, double width, double scale) =>
            new DensityDifferenceRecipe(book.Bind(First, width, scale), Cdf, scale * width / (First.IsBiased ? 4 : 16));
    }
}
