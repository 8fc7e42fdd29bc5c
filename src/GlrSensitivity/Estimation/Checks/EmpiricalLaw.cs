namespace GlrSensitivity.Estimation;

/// <summary>The weighted samples of one output, and the plain statistics of them that the witness counts by.</summary>
internal sealed class EmpiricalLaw
{
    /// <summary>A quantile's error is judged from the samples within this many standard errors of its count.</summary>
    private const double Reach = 5;

    /// <summary>A cell of a distortion's sum holds this share of the nearer tail.</summary>
    private const double CellShare = 0.01;

    private const int Block = 128;

    /// <summary>The samples from the tail inward: the outputs times <see cref="sign"/>, in rising order.</summary>
    private readonly double[] keys;

    private readonly double[] weights;
    private readonly int[] groupOf;
    private readonly double[] upTo;
    private readonly double[] heaviest;

    /// <summary>Each group's weight before each block.</summary>
    private readonly double[][] blocks;

    private readonly int groups;
    private readonly double sign;

    /// <param name="values">Group after group, all of one size. They are overwritten.</param>
    /// <param name="weights">Of mean one.</param>
    /// <param name="groups">How many independent groups there are.</param>
    /// <param name="upper">Whether sums start from the top.</param>
    public EmpiricalLaw(double[] values, double[] weights, int groups, bool upper)
    {
        int count = values.Length;
        (this.groups, sign, keys) = (groups, upper ? -1 : 1, values);
        int[] order = new int[count];
        for (int i = 0; i < count; i++)
        {
            (keys[i], order[i]) = (sign * values[i], i);
        }

        RadixSort.Sort(keys, order);
        (this.weights, groupOf, upTo, heaviest) = (new double[count], new int[count], new double[count + 1], new double[count]);
        blocks = new double[(count / Block) + 1][];
        double[] running = new double[groups];
        for (int i = 0, size = count / groups; i <= count; i++)
        {
            if (i % Block == 0)
            {
                blocks[i / Block] = [.. running];
            }

            if (i < count)
            {
                double weight = this.weights[i] = weights[order[i]] / count;
                running[groupOf[i] = order[i] / size] += weight;
                (upTo[i + 1], heaviest[i]) = (upTo[i] + weight, double.MaxNative(weight, heaviest[Math.Max(i - 1, 0)]));
            }
        }
    }

    public bool IsConstant => keys[0] == keys[^1];

    /// <summary>P(Y ≤ y) from the bottom, or −P(Y &gt; y) from the top.</summary>
    public Reading Cdf(double y)
    {
        int count = Execution.Selection.CountBelow(keys, sign > 0 ? Math.BitIncrement(y) : -y);
        return new Reading(sign * Mass(count));
    }

    /// <summary>The deviations are those of the count, which the reading's scale turns into the output's units.</summary>
    public Reading Quantile(double level)
    {
        double tail = sign > 0 ? level : 1 - level;
        int at = Position(tail);
        LinearizedEstimate count = Mass(at + 1);
        double window = Reach * (count.SamplingError + (2 * heaviest[at]));
        double sparsity = Math.Max(keys[Position(tail + window)] - keys[at], keys[at] - keys[Position(tail - window)]) / window;
        return new Reading((-sign * count) with { Value = sign * keys[at] }, sparsity);
    }

    /// <summary>q + E (Y − q)⁺ / (1 − α), which is stationary in q (Rockafellar and Uryasev). The law must be summed from the top.</summary>
    public Reading Shortfall(double level)
    {
        int at = Position(1 - level);
        return new(-keys[at] + (Mean(at, i => keys[at] - keys[i]) / (1 - level)));
    }

    public Reading Mean()
    {
        double centre = keys[Position(0.5)];
        return new(sign * (centre + (Mean(keys.Length, i => keys[i] - centre) / (Mass(keys.Length) with { Budget = default }))));
    }

    /// <summary>∫ ω(P(Y &gt; z)) dz, over cells of samples that grow toward the middle. The law must be summed from the top.</summary>
    public Reading Distorted(Func<double, double> omega)
    {
        // The influence of a sample is ∫ ω′ dz from the top of the law down to it.
        double[] influence = new double[keys.Length];
        (double total, double risk, double before) = (upTo[^1], 0, omega(0));
        for (int start = 0, end; start < keys.Length; start = end)
        {
            end = Math.Max(start + 1, Position(upTo[start] + (CellShare * Math.Min(upTo[start], total - upTo[start]))));
            double after = omega(Math.Min(upTo[end] / total, 1)), mass = upTo[end] - upTo[start];
            double slope = mass > 0 ? (after - before) / mass : 0;
            for (int i = start; i < end; i++)
            {
                risk -= slope * weights[i] * (keys[i] - keys[0]);
                influence[i] = i == 0 ? 0 : influence[i - 1] - (slope * (keys[i] - keys[i - 1]));
            }

            before = after;
        }

        double centre = Mean(keys.Length, i => influence[i]).Value / total;
        return new Reading(Mean(keys.Length, i => influence[i] - centre) with { Value = risk - keys[0] });
    }

    /// <summary>The first sample at which the weights add up to a probability.</summary>
    private int Position(double mass) => Math.Clamp(Execution.Selection.CountBelow(upTo, mass) - 1, 0, keys.Length - 1);

    private LinearizedEstimate Mass(int count)
    {
        double[] sums = [.. blocks[count / Block]];
        for (int i = count - (count % Block); i < count; i++)
        {
            sums[groupOf[i]] += weights[i];
        }

        return FromGroups(sums, heaviest[Math.Min(count, keys.Length - 1)]);
    }

    private LinearizedEstimate Mean(int count, Func<int, double> value)
    {
        double[] sums = new double[groups];
        double largest = 0;
        for (int i = 0; i < count; i++)
        {
            double term = weights[i] * value(i);
            sums[groupOf[i]] += term;
            largest = double.MaxNative(largest, Math.Abs(term));
        }

        return FromGroups(sums, largest);
    }

    /// <summary>What no sample met is unseen, so nothing is known better than the largest one's worth.</summary>
    private LinearizedEstimate FromGroups(double[] sums, double oneSample) =>
        LinearizedEstimate.FromBatches(Array.ConvertAll(sums, sum => sum * groups), null).With(new(Unseen: oneSample));

    /// <summary>A statistic whose errors are those of the estimate times the scale.</summary>
    public readonly record struct Reading(LinearizedEstimate Estimate, double Scale = 1)
    {
        private const double Rounding = 1e-11;

        /// <summary>Readings that are to be subtracted take the same scale, so that their common noise cancels.</summary>
        public LinearizedEstimate Scaled(double scale) => ((scale * Estimate) with { Value = Estimate.Value }).RoundedBy(Rounding);
    }
}
