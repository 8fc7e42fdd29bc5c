namespace GlrSensitivity.Estimation;

/// <summary>
/// The mix of contenders with the least variance times cost. It starts from the best one and adds others while that
/// pays. Each row has its own weights, shared by all its entries so that exact identities between them survive.
/// </summary>
internal sealed class Blend
{
    /// <summary>Tracing and the pilot cost about this much a sample, however cheap the formulas are.</summary>
    private const long Overhead = 4000;

    private const int MostMembers = 5;
    private const double Worthwhile = 0.95;

    private readonly List<Contender> all;
    private readonly double[][,] covariances;
    private readonly List<int> members = [];

    public Blend(List<Contender> contenders)
    {
        all = [.. contenders];
        covariances = [.. Enumerable.Range(0, all[0].Rows).Select(Covariances)];
        for (double score = double.PositiveInfinity; members.Count < Math.Min(MostMembers, all.Count);)
        {
            (int next, double with) = Enumerable.Range(0, all.Count).Except(members).Select(k => (k, Score([.. members, k]))).MinBy(pair => pair.Item2);
            if (members.Count > 0 && !(with < score + Math.Log(Worthwhile)))
            {
                break;
            }

            members.Add(next);
            score = with;
        }
    }

    public IEnumerable<Contender> Members => members.Select(k => all[k]);

    public IEnumerable<string> Reasons() => Enumerable.Range(0, all.Count).Except(members).Select(k => $"{all[k].Recipe.Name}: " + (
        all[k].IsDistrusted ? "valid, but too few samples carried its sum on the pilot."
        : Math.Exp(Score([k]) - Score(members)) is var ratio && ratio < 1e6 ? FormattableString.Invariant($"valid, but its variance times cost was {ratio:0.#} times as large on the pilot.")
        : "valid, but far less accurate on the pilot."));

    /// <summary>The members' outcomes for one row, mixed with the weights of a pilot row.</summary>
    public Outcome Combine(int pilotRow, Outcome[] outcomes)
    {
        (Outcome Outcome, double Weight)[] parts = [.. outcomes.Zip(Weights(members, covariances[pilotRow])).Where(part => part.Second > 0)];
        Outcome main = parts.MaxBy(part => part.Weight).Outcome;

        // Mixing differences from the main member keeps a large common offset exact.
        return parts.Length == 1 ? main : main with
        {
            Entries = [.. main.Entries.Select((entry, k) => entry.Value + parts.Aggregate(default(Noisy), (sum, part) => sum + (part.Weight * (part.Outcome.Entries[k] - entry.Value))))],
            Peak = parts.Where(part => part.Weight > 1.0 / (MostMembers + 1)).Max(part => part.Outcome.Peak),
            Doubt = parts.Max(part => part.Outcome.Doubt),
        };
    }

    /// <summary>The non-negative weights of sum one with the least variance, by moving weight between pairs.</summary>
    private static double[] Weights(List<int> set, double[,] covariance)
    {
        double[] weights = new double[set.Count];
        weights[set.Index().MinBy(pair => covariance[pair.Item, pair.Item]).Index] = 1;
        for (int step = 0; step < 12 * set.Count * set.Count; step++)
        {
            (int i, int j) = (step % set.Count, step / set.Count % set.Count);
            double slope = 0, curvature = covariance[set[i], set[i]] + covariance[set[j], set[j]] - (2 * covariance[set[i], set[j]]);
            for (int k = 0; k < set.Count; k++)
            {
                slope += weights[k] * (covariance[set[i], set[k]] - covariance[set[j], set[k]]);
            }

            double move = curvature > 0 ? Math.Clamp(-slope / curvature, -weights[i], weights[j]) : 0;
            (weights[i], weights[j]) = i == j ? (weights[i], weights[j]) : (weights[i] + move, weights[j] - move);
        }

        return weights;
    }

    private double[,] Covariances(int row)
    {
        double[,] covariance = new double[all.Count, all.Count];
        double largest = all.Max(contender => contender.Covariance(contender, row));
        for (int i = 0; i < all.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                covariance[i, j] = covariance[j, i] = all[i].Covariance(all[j], row);
            }

            // The extra twentieth keeps a pilot's chance correlations from looking like cancellation.
            covariance[i, i] = ((all[i].SawTooLittle(row) ? 1e3 * largest : 1.05 * all[i].Covariance(all[i], row)) * all[i].Distrust(row)) + 1e-300;
        }

        return covariance;
    }

    /// <summary>The log of cost times variance, averaged over the rows.</summary>
    private double Score(List<int> set) => Math.Log(Overhead + set.Sum(k => all[k].Cost)) + covariances.Average(covariance =>
    {
        double[] weights = Weights(set, covariance);
        return Math.Log(set.Select((k, i) => set.Select((l, j) => weights[i] * weights[j] * covariance[k, l]).Sum()).Sum());
    });
}
