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
        double score = double.PositiveInfinity;
        while (members.Count < Math.Min(MostMembers, all.Count))
        {
            (int next, double with) = Others.Select(k => (Index: k, Score: Score([.. members, k]))).MinBy(pair => pair.Score);
            if (members.Count > 0 && !(with < score + Math.Log(Worthwhile)))
            {
                break;
            }

            members.Add(next);
            score = with;
        }
    }

    public IEnumerable<Contender> Members => members.Select(k => all[k]);

    private IEnumerable<int> Others => Enumerable.Range(0, all.Count).Except(members);

    /// <summary>Gives the reason why each contender that is not a member was left out.</summary>
    public void PassOverOthers(Attempts attempts)
    {
        foreach (int k in Others)
        {
            attempts.PassOver(all[k].Recipe.Name, Reason(k));
        }
    }

    /// <summary>The members' outcomes for one row, mixed with the weights of a pilot row.</summary>
    public Outcome Combine(int pilotRow, Outcome[] outcomes)
    {
        double[] weights = Weights(members, covariances[pilotRow]);
        (Outcome Outcome, double Weight)[] parts = [.. outcomes.Zip(weights).Where(part => part.Second > 0)];
        Outcome main = parts.MaxBy(part => part.Weight).Outcome;
        if (parts.Length == 1)
        {
            return main;
        }

        // Mixing differences from the main member keeps a large common offset exact.
        LinearizedEstimate Mixed(LinearizedEstimate entry, int k)
        {
            LinearizedEstimate difference = default;
            foreach ((Outcome outcome, double weight) in parts)
            {
                difference += weight * (outcome.Entries[k] - entry.Value);
            }

            return entry.Value + difference;
        }

        return main with
        {
            Entries = [.. main.Entries.Select(Mixed)],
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
            int i = step % set.Count;
            int j = step / set.Count % set.Count;
            if (i == j)
            {
                continue;
            }

            double slope = 0;
            for (int k = 0; k < set.Count; k++)
            {
                slope += weights[k] * (covariance[set[i], set[k]] - covariance[set[j], set[k]]);
            }

            double curvature = covariance[set[i], set[i]] + covariance[set[j], set[j]] - (2 * covariance[set[i], set[j]]);
            double move = curvature > 0 ? Math.Clamp(-slope / curvature, -weights[i], weights[j]) : 0;
            weights[i] += move;
            weights[j] -= move;
        }

        return weights;
    }

    /// <summary>wᵀΣw at the best weights.</summary>
    private static double LeastVariance(List<int> set, double[,] covariance)
    {
        double[] weights = Weights(set, covariance);
        return set.Select((k, i) => set.Select((l, j) => weights[i] * weights[j] * covariance[k, l]).Sum()).Sum();
    }

    private string Reason(int k)
    {
        if (all[k].IsDistrusted)
        {
            return "valid, but too few samples carried its sum on the pilot";
        }

        double ratio = Math.Exp(Score([k]) - Score(members));
        return ratio < 1e6
            ? FormattableString.Invariant($"valid, but its variance times cost was {ratio:0.#} times as large on the pilot")
            : "valid, but far less accurate on the pilot";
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
            double variance = all[i].SawTooLittle(row) ? 1e3 * largest : 1.05 * all[i].Covariance(all[i], row);
            covariance[i, i] = (variance * all[i].Distrust(row)) + 1e-300;
        }

        return covariance;
    }

    /// <summary>The log of cost times variance, averaged over the rows.</summary>
    private double Score(List<int> set)
    {
        long cost = Overhead + set.Sum(k => all[k].Cost);
        return Math.Log(cost) + covariances.Average(covariance => Math.Log(LeastVariance(set, covariance)));
    }
}
