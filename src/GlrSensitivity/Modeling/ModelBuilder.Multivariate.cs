using GlrSensitivity.Graphs;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Modeling;

// Dependent inputs. Each is built from independent standard normals, which are the inputs name[0], name[1], and so on.
public sealed partial class ModelBuilder
{
    /// <summary>Zero-mean normals with this covariance, which may be singular.</summary>
    public Real[] MultivariateNormal(string name, Matrix<double> covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        RequireNewInput(name, "[0]");
        double[][] loadings = Covariance.Factor(name, covariance, Graph.Cancellation);
        return Loaded(name, loadings[0].Length, loadings);
    }

    /// <summary>Zero-mean normals with a covariance that may depend on parameters and on earlier inputs.</summary>
    public Real[] MultivariateNormal(string name, Real[,] covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        Real[] entries = [.. covariance.Cast<Real>()];
        if (Array.TrueForAll(entries, entry => entry.IsConstant) || covariance.GetLength(0) != covariance.GetLength(1))
        {
            return MultivariateNormal(name, CholeskyFactor.Values(covariance));
        }

        RequireNewInput(name, "[0]");
        Real[][] loadings = CholeskyFactor.Of(scope + name, covariance, this);
        Real[] factors = [.. loadings.Select((_, k) => Normal($"{name}[{k}]", 0, 1))];
        return Array.ConvertAll(loadings, row => Real.Sum(row.Zip(factors, (loading, factor) => loading * factor)));
    }

    /// <summary>Zero-centred multivariate Student. Its covariance is scale · freedom / (freedom − 2).</summary>
    public Real[] MultivariateStudent(string name, Matrix<double> scale, Real freedom)
    {
        Real[] normals = MultivariateNormal(name, scale);
        Check(name, Distribution.StudentT(0, 1, freedom));
        Real stretch = 1 / Real.Sqrt(Gamma($"{name}.mixing", freedom / 2, freedom / 2));
        return Array.ConvertAll(normals, normal => stretch * normal);
    }

    /// <summary>Values with these marginals, whose normal scores have this correlation.</summary>
    public Real[] GaussianCopula(string name, Matrix<double> correlation, params IReadOnlyList<Distribution> marginals)
    {
        CheckCopula(name, correlation, marginals);
        return [.. MultivariateNormal(name, correlation).Zip(marginals, (z, marginal) => Marginal(marginal, Real.NormalCdf(z)))];
    }

    /// <summary>Values with these marginals and the tail dependence of a multivariate Student.</summary>
    public Real[] StudentCopula(
        string name, Matrix<double> correlation, Real freedom, params IReadOnlyList<Distribution> marginals)
    {
        CheckCopula(name, correlation, marginals);
        var student = new Law(Law.Family.Student, freedom.In(Graph), Graph.One);
        Real Probability(Real t) => new(student.Cdf(t.In(Graph)));
        Real[] scores = MultivariateStudent(name, correlation, freedom);
        return [.. scores.Zip(marginals, (t, marginal) => Marginal(marginal, Probability(t)))];
    }

    /// <summary>Standard Brownian motion at increasing positive times.</summary>
    public Real[] BrownianPath(string name, IReadOnlyList<double> times, PathOrder order = PathOrder.Bridge)
    {
        ArgumentNullException.ThrowIfNull(times);
        RequireNewInput(name, "[0]");
        double[] t = [0, .. times];
        int wrong = Enumerable.Range(1, times.Count).FirstOrDefault(i => !(t[i] > t[i - 1] && double.IsFinite(t[i])));
        if (wrong > 0 || times.Count == 0)
        {
            string fault = wrong > 0 ? $"times[{wrong - 1}] is {Text.Number(t[wrong])}" : "times is empty";
            throw new ModelException(
                $"Input {Text.Name(name)}: {fault}, but there must be finite times that increase from above 0.");
        }

        return order switch
        {
            PathOrder.Bridge => Bridge(name, t),
            PathOrder.PrincipalComponents when BrownianComponents.AreEven(times) =>
                Loaded(name, times.Count, BrownianComponents.Loadings(times.Count, times[^1])),
            PathOrder.PrincipalComponents => MultivariateNormal(name, BrownianCovariance(times)),
            _ => throw new ArgumentOutOfRangeException(nameof(order), order, "Use Bridge or PrincipalComponents."),
        };
    }

    private static Matrix<double> BrownianCovariance(IReadOnlyList<double> times) =>
        Matrix<double>.Build.Dense(times.Count, times.Count, (i, j) => Math.Min(times[i], times[j]));

    private static Real Marginal(Distribution marginal, Real probability)
    {
        // Far out a CDF rounds to 1, where a quantile may be infinite. A normal marginal undoes the CDF exactly instead.
        bool undoesCdf = marginal is NormalDistribution or LogNormalDistribution or MomentLogNormalDistribution
            && probability.Node?.Op == Op.NormalCdf;
        return marginal.Quantile(undoesCdf ? probability : Math.BitDecrement(1.0) * probability);
    }

    /// <summary>Each row of loadings times the same new standard normals.</summary>
    private Real[] Loaded(string name, int count, IEnumerable<double[]> loadings)
    {
        Node[] factors = [.. Enumerable.Range(0, count).Select(k => Normal($"{name}[{k}]", 0, 1).In(Graph))];
        return [.. loadings.Select(row => new Real(Algebra.Linear(Graph, row.Zip(factors))))];
    }

    private Real[] Bridge(string name, double[] t)
    {
        int last = t.Length - 1, used = 0;
        var path = new Real[t.Length];
        path[last] = Math.Sqrt(t[last]) * Normal($"{name}[{used++}]", 0, 1);
        var gaps = new Queue<(int From, int To)>([(0, last)]);
        while (gaps.TryDequeue(out (int From, int To) gap))
        {
            int middle = (gap.From + gap.To) / 2;
            if (middle > gap.From)
            {
                double share = (t[middle] - t[gap.From]) / (t[gap.To] - t[gap.From]);
                path[middle] = ((1 - share) * path[gap.From]) + (share * path[gap.To])
                    + (Math.Sqrt(share * (t[gap.To] - t[middle])) * Normal($"{name}[{used++}]", 0, 1));
                gaps.Enqueue((gap.From, middle));
                gaps.Enqueue((middle, gap.To));
            }
        }

        return path[1..];
    }

    private void CheckCopula(string name, Matrix<double> correlation, IReadOnlyList<Distribution> marginals)
    {
        ArgumentNullException.ThrowIfNull(correlation);
        ArgumentNullException.ThrowIfNull(marginals);
        if (correlation.RowCount != marginals.Count || correlation.ColumnCount != marginals.Count)
        {
            throw new ModelException(
                $"Input {Text.Name(name)}: the correlation is {correlation.RowCount} by {correlation.ColumnCount}, "
                + $"but there are {marginals.Count} marginals. Give one row and one column for each.");
        }

        for (int i = 0; i < marginals.Count; i++)
        {
            if (!(Math.Abs(correlation[i, i] - 1) <= 1e-9))
            {
                throw new ModelException(
                    $"Input {Text.Name(name)}: correlation[{i}, {i}] is {Text.Number(correlation[i, i])}, but must be 1. "
                    + "Put the scale in the marginal.");
            }

            Distribution marginal = marginals[i]
                ?? throw new ArgumentException($"Marginal {i} is null. Give a distribution.", nameof(marginals));
            Check($"{name}[{i}]", marginal);
        }
    }
}
