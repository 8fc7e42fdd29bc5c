namespace GlrSensitivity.Methods;

/// <summary>Binds candidates to one model, each once, so that no formula is derived twice.</summary>
internal sealed class RecipeBook(Derivation derivation)
{
    private readonly Dictionary<(Candidate, double, double, bool), Recipe> bound = [];
    private readonly Lazy<HeavyTerms?> heavyTerms = new(() => HeavyTerms.Find(derivation.Model.Y));
    private readonly Lazy<LayeredTerms?> layeredTerms = new(() => LayeredTerms.Find(derivation));
    private readonly Lazy<Stopping?> stopping = new(() => Stopping.Find(derivation));

    public Derivation Derivation => derivation;

    public HeavyTerms? HeavyTerms => heavyTerms.Value;

    public LayeredTerms? LayeredTerms => layeredTerms.Value;

    public Stopping? Stopping => stopping.Value;

    /// <summary>Applied to each unbiased recipe. Tests plant faults through it, for the witness to find.</summary>
    public Func<Recipe, Recipe> Intercept { get; set; } = recipe => recipe;

    /// <summary>See <see cref="Candidate.Bind"/>.</summary>
    public Recipe Bind(Candidate candidate, double width = 1, double scale = 1) => candidate.IsBiased
        ? Once((candidate, width, scale, false), () => candidate.Bind(this, width, scale))
        : Once((candidate, 1, 1, false), () => Intercept(candidate.Bind(this, 1, 1)));

    /// <summary>A biased candidate whose formulas also measure that bias.</summary>
    public Recipe AtTwoScales(Candidate candidate, double width, double scale) => Once(
        (candidate, width, scale, true), () => new TwoScaleRecipe(Bind(candidate, width, scale), Bind(candidate, width, 2 * scale)));

    private Recipe Once((Candidate, double, double, bool) key, Func<Recipe> make) =>
        bound.TryGetValue(key, out Recipe? recipe) ? recipe : bound[key] = make();
}
