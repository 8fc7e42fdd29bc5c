using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The mix of contenders with the least relative variance times cost. It starts from the best one, and adds others that
/// agree with it while that pays.
/// </summary>
internal sealed class Blend
{
    private const int MostMembers = 4;
    private const double Worthwhile = 0.85;

    /// <summary>A biased estimator may need a shorter step than the pilot's, and gains less from Sobol points as they grow.</summary>
    private const double BiasPenalty = 3;

    /// <summary>A difference across jumps is also twice as noisy at each halving.</summary>
    private const double StepPenalty = 12;

    /// <summary>A derivative under this share of the largest, each times its parameter, is judged as if it were that large.</summary>
    private const double SlightShare = 0.03;

    /// <summary>Among more parameters than this, the gradient is judged as a whole.</summary>
    public const int MostJudgedAlone = 32;

    private readonly List<Contender> all;
    private readonly long overhead;
    private readonly double[][,] covariances;
    private readonly List<int> members = [];

    /// <param name="contenders">One or more.</param>
    /// <param name="problem">The model and its sample size.</param>
    /// <param name="sizeOf">For a row, and an entry before the gradient with its value, the size to judge its error against.</param>
    public Blend(IEnumerable<Contender> contenders, Problem problem, Func<int, int, double, double> sizeOf)
    {
        (all, overhead) = ([.. contenders], problem.Overhead);
        covariances = [.. Enumerable.Range(0, all[0].Pilot.Length).Select(row => Covariances(row, Sizes(row, problem.Model.Theta, sizeOf)))];
        members.Add(Others.MinBy(k => Score([k])));
        while (members.Count < MostMembers && Others.Where(MayJoin).ToList() is { Count: > 0 } others)
        {
            int next = others.MinBy(k => Score([.. members, k]));
            if (!(Score([.. members, next]) < Score(members) + Math.Log(Worthwhile)))
            {
                break;
            }

            members.Add(next);
        }
    }

    public Contender[] Members => [.. members.Select(k => all[k])];

    /// <summary>Every contender, from the best alone to the worst.</summary>
    public IEnumerable<Contender> Ranking => Enumerable.Range(0, all.Count).OrderBy(k => Score([k])).Select(k => all[k]);

    /// <summary>The root-mean-square relative error on the pilot, in its worst row.</summary>
    public double Error => Math.Sqrt(covariances.Max(covariance => LeastVariance(members, covariance)));

    /// <summary>Why each contender that is not a member was left out.</summary>
    public IEnumerable<(string Name, string Reason)> Reasons => Others.Select(k => (all[k].Name, Reason(k)));

    private IEnumerable<int> Others => Enumerable.Range(0, all.Count).Except(members);

    public double[] Weights(int row) => Weights(members, covariances[row]);

    /// <summary>The non-negative weights of sum one with the least variance, by moving weight between pairs.</summary>
    private static double[] Weights(List<int> set, double[,] covariance)
    {
        double[] weights = new double[set.Count];
        weights[set.Index().MinBy(pair => covariance[pair.Item, pair.Item]).Index] = 1;
        for (int step = 0; step < 12 * set.Count * set.Count; step++)
        {
            int i = step % set.Count;
            int j = step / set.Count % set.Count;
            double slope = 0;
            for (int k = 0; k < set.Count; k++)
            {
                slope += weights[k] * (covariance[set[i], set[k]] - covariance[set[j], set[k]]);
            }

            double curvature = covariance[set[i], set[i]] + covariance[set[j], set[j]] - (2 * covariance[set[i], set[j]]);
            double move = i != j && curvature > 0 ? Math.Clamp(-slope / curvature, -weights[i], weights[j]) : 0;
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

    private static double Covariance(Outcome a, Outcome b, double[] sizes)
    {
        double sum = 0;
        foreach ((int k, double size) in sizes.Index())
        {
            (double[]? mine, double[]? theirs) = (a.Entries[k].Deviations, b.Entries[k].Deviations);
            for (int g = 0; g < mine?.Length && theirs is not null; g++)
            {
                sum += mine[g] / size * (theirs[g] / size) / mine.Length / mine.Length;
            }

            sum += ReferenceEquals(a, b) ? Math.Pow(a.Entries[k].Budget.Total / size, 2) : 0;
        }

        return double.IsNaN(sum) ? 1e100 : Math.Clamp(sum / sizes.Length, -1e100, 1e100);
    }

    private static double Penalty(Contender contender, int row) =>
        contender.Candidate.IsBiased ? (contender.Candidate.Core() is Candidate.Differences ? StepPenalty : BiasPenalty) * contender.Narrowing(row) : 1;

    private bool MayJoin(int k) => !all[k].Candidate.IsBiased && !all[members[0]].Candidate.IsBiased && !all[k].IsDistrusted
        && members.TrueForAll(member => Contender.Agree(all[member].Pilot, all[k].Pilot));

    /// <summary>The size of each entry, from the middle of what the contenders make of it.</summary>
    private double[] Sizes(int row, Node[] theta, Func<int, int, double, double> sizeOf)
    {
        Contender[] trusted = [.. all.Where(contender => !contender.SawTooLittle(row)).DefaultIfEmpty(all[^1])];
        double[] values = [.. trusted[0].Pilot[row].Entries.Select((_, k) =>
            trusted.Select(contender => contender.Pilot[row].Entries[k].Value).OrderBy(Math.Abs).ElementAt(trusted.Length / 2))];
        double[] leading = [.. values.SkipLast(theta.Length).Select((value, k) => sizeOf(row, k, value) + 1e-300)];
        double[] units = Array.ConvertAll(theta, parameter => parameter.Value == 0 ? 1 : Math.Abs(parameter.Value));
        double[] effects = [.. values.TakeLast(theta.Length).Zip(units, (slope, unit) => Math.Abs(slope) * unit)];
        double least = (1e-3 * leading[0]) + (theta.Length > MostJudgedAlone
            ? Math.Sqrt(effects.Average(effect => effect * effect))
            : SlightShare * effects.DefaultIfEmpty().Max());
        return [.. leading, .. effects.Zip(units, (effect, unit) => Math.Max(effect, least) / unit)];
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

    private double[,] Covariances(int row, double[] sizes)
    {
        double[,] covariance = new double[all.Count, all.Count];
        double[] variances = [.. all.Select(contender => Covariance(contender.Pilot[row], contender.Pilot[row], sizes) / contender.Gain)];
        for (int i = 0; i < all.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                covariance[i, j] = covariance[j, i] = Covariance(all[i].Pilot[row], all[j].Pilot[row], sizes) / Math.Sqrt(all[i].Gain * all[j].Gain);
            }

            // The extra twentieth keeps a pilot's chance correlations from looking like cancellation.
            double variance = all[i].SawTooLittle(row) ? 1e3 * variances.Max() : 1.05 * variances[i];
            covariance[i, i] = (variance * all[i].Distrust(row) * Penalty(all[i], row)) + 1e-300;
        }

        return covariance;
    }

    /// <summary>The log of cost times variance, averaged over the rows.</summary>
    private double Score(List<int> set) =>
        Math.Log(overhead + set.Sum(k => all[k].Cost)) + covariances.Average(covariance => Math.Log(LeastVariance(set, covariance)));
}
