using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

// A sum of a random number of terms, recorded as Σ If(count > i, term i, 0) up to a bound that the count all but never passes.
public sealed partial class ModelBuilder
{
    private const int MostTerms = 200_000;

    /// <summary>The parameters that terms have declared, with the values given.</summary>
    private readonly Dictionary<string, double> termParameters = [];

    /// <summary>What goes before the name of an input, inside a term.</summary>
    private string scope = "";

    /// <summary>
    /// The sum of a random number of independent terms, such as a year's claims. The count is the input
    /// <c>name.count</c>. An input <c>x</c> of term i is <c>name[i].x</c>, and a parameter that a term declares is one
    /// parameter for all terms.
    /// </summary>
    /// <param name="name">The name of the sum.</param>
    /// <param name="count">A law on 0, 1, 2 and so on. Its arguments may be parameters or earlier inputs.</param>
    /// <param name="term">Draws one term. It is called many times, and must record the same expression each time.</param>
    public Real RandomSum(string name, Distribution count, Func<ModelBuilder, Real> term)
    {
        ArgumentNullException.ThrowIfNull(count);
        ArgumentNullException.ThrowIfNull(term);
        RequireNewInput(name, ".count");
        Node n = Input($"{name}.count", count).In(Graph);
        string outer = scope, sum = scope + name;
        var terms = new Node[TermsNeeded(sum, n)];
        try
        {
            for (int i = 0; i < terms.Length; i++)
            {
                int before = Graph.Count;
                scope = $"{sum}[{i}].";
                terms[i] = Algebra.Gate(Algebra.Less(Graph.Constant(i), n), term(this).In(Graph));

                // The first term also makes what all of them share.
                long expected = before + ((long)(Graph.Count - before + 1) * (terms.Length - i));
                if (i == 1 && expected > TracedModel.LargestModel)
                {
                    throw TooMany(sum, terms.Length, $"{Text.Count(expected)} operations", TracedModel.LargestModel);
                }
            }
        }
        finally
        {
            scope = outer;
        }

        return new Real(Algebra.Sum(Graph, terms));
    }

    private static ModelException TooMany(string sum, double terms, string need, int limit) => new(
        $"Random sum {Text.Name(sum)}: the count can reach {Text.Count(terms)}, which takes {need}, and the limit is "
        + $"{Text.Count(limit)}. Truncate the count or the inputs that it depends on, or draw the total of the many small terms "
        + "as one Gamma or Normal input.");

    private int TermsNeeded(string sum, Node count)
    {
        const string Whole = "a whole number, zero or more: use a law such as Poisson, NegativeBinomial or Binomial";

        // A finite difference keeps the unshifted model's bound where it can, so that the two share their random numbers.
        Node? shifted = shift is { } moved ? Parameters.GetValueOrDefault(moved.Name) : null;
        var ceiling = new CountCeiling(count, parameter => parameter == shifted ? unshifted : parameter.Value);
        if (ceiling.Misfit is not null || count.Has(Traits.Differentiable))
        {
            string value = ceiling.Misfit is { } misfit ? $"can be {Text.Number(misfit)}" : "varies continuously";
            throw new ModelException($"Random sum {Text.Name(sum)}: the count {value}, but must be {Whole}.");
        }

        // The room is for one more term, which a derivative adds, and for a difference's step in the count's parameters.
        double bound = ceiling.Largest + Math.Max(1, ceiling.Spread) + 1;
        bound = shifted is null ? bound : Math.Max(bound, new CountCeiling(count, parameter => parameter.Value).Largest);
        bound = Math.Max(1, double.IsNaN(bound) ? 1 : Math.Min(bound, count.IsFixed ? count.Value : Math.Floor(count.Range.High)));
        if (bound > MostTerms)
        {
            throw TooMany(sum, bound, "as many terms", MostTerms);
        }

        var check = new ArgumentCheck(this, $"{sum}.count");
        var n = new Real(count);
        check.Require("its value", n, Tables.IsIndex(n, double.PositiveInfinity), Whole);
        if (Cone.Coordinates(count).Length > 1)
        {
            string rule = $"at most {Text.Count(bound)}, the most that a search found. Truncate the inputs that it depends on";
            check.Require("its value", n, n <= bound, rule);
        }

        return (int)bound;
    }
}
