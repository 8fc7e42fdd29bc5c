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

    /// <summary>Where each of them was in the sample.</summary>
    private readonly int[] order;

    private readonly double[] weights;
    private readonly double[] upTo;

    /// <summary>Before each block: each group's weight, and the heaviest sample's.</summary>
    private readonly (double[] Groups, double Heaviest)[] blocks;

    private readonly int groups;
    private readonly int groupBits;
    private readonly double share;
    private readonly double sign;

    /// <param name="values">Group after group, all of one size, a power of two. They are overwritten.</param>
    /// <param name="weights">Of mean one.</param>
    /// <param name="groups">How many independent groups there are.</param>
    /// <param name="upper">Whether sums start from the top.</param>
    public EmpiricalLaw(double[] values, double[] weights, int groups, bool upper)
    {
        int count = values.Length;
        (this.groups, this.weights, sign, keys) = (groups, weights, upper ? -1 : 1, values);
        (groupBits, share) = (int.Log2(count / groups), 1.0 / count);
        for (int i = 0; i < count; i++)
        {
            keys[i] *= sign;
        }

        order = RadixSort.Sort(keys);
        (upTo, blocks) = (new double[count + 1], new (double[], double)[(count / Block) + 1]);
        blocks[0] = (new double[groups], 0);
        for (int block = 1; block < blocks.Length; block++)
        {
            blocks[block] = Before(block * Block, block - 1);
        }

        for (int i = 0; i < count; i++)
        {
            upTo[i + 1] = upTo[i] + Weight(i);
        }
    }

    public bool IsConstant => keys[0] == keys[^1];

    /// <summary>P(Y ≤ y) from the bottom, or −P(Y &gt; y) from the top.</summary>
    public LinearizedEstimate Cdf(double y)
    {
        int count = Execution.Selection.CountBelow(keys, sign > 0 ? Math.BitIncrement(y) : -y);
        return sign * Mass(count);
    }

    /// <summary>Its deviations are those of the count there, over the density.</summary>
    public LinearizedEstimate Quantile(double level)
    {
        double tail = sign > 0 ? level : 1 - level;
        int at = Position(tail);
        LinearizedEstimate count = Mass(at + 1);
        double window = Reach * (count.SamplingError + (2 * count.Budget.Unseen));
        double sparsity = Math.Max(keys[Position(tail + window)] - keys[at], keys[at] - keys[Position(tail - window)]) / window;
        return (-sign * sparsity * count) with { Value = sign * keys[at] };
    }

    /// <summary>q + E (Y − q)⁺ / (1 − α), which is stationary in q (Rockafellar and Uryasev). The law must be summed from the top.</summary>
    public LinearizedEstimate Shortfall(double level)
    {
        int at = Position(1 - level);
        return -keys[at] + (Mean(at, i => keys[at] - keys[i]) / (1 - level));
    }

    public LinearizedEstimate Mean()
    {
        double centre = keys[Position(0.5)];
        return sign * (centre + (Mean(keys.Length, i => keys[i] - centre) / (Mass(keys.Length) with { Budget = default })));
    }

    /// <summary>∫ ω(P(Y &gt; z)) dz, over cells of samples that grow toward the middle. The law must be summed from the top.</summary>
    public LinearizedEstimate Distorted(Func<double, double> omega)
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
                risk -= slope * Weight(i) * (keys[i] - keys[0]);
                influence[i] = i == 0 ? 0 : influence[i - 1] - (slope * (keys[i] - keys[i - 1]));
            }

            before = after;
        }

        double centre = Mean(keys.Length, i => influence[i]).Value / total;
        return Mean(keys.Length, i => influence[i] - centre) with { Value = risk - keys[0] };
    }

    /// <summary>The first sample at which the weights add up to a probability.</summary>
    private int Position(double mass) => Math.Clamp(Execution.Selection.CountBelow(upTo, mass) - 1, 0, keys.Length - 1);

    private double Weight(int i) => share * weights[order[i]];

    private int GroupOf(int i) => order[i] >> groupBits;

    /// <summary>What a block holds, for the first so many samples, going on from an earlier block.</summary>
    private (double[] Groups, double Heaviest) Before(int count, int block)
    {
        (double[] sums, double heaviest) = ([.. blocks[block].Groups], blocks[block].Heaviest);
        for (int i = block * Block; i < count; i++)
        {
            sums[GroupOf(i)] += Weight(i);
            heaviest = double.MaxNative(heaviest, Weight(i));
        }

        return (sums, heaviest);
    }

    private LinearizedEstimate Mass(int count)
    {
        (double[] sums, double heaviest) = Before(count, count / Block);
        return FromGroups(sums, Math.Max(heaviest, Weight(Math.Min(count, keys.Length - 1))));
    }

    private LinearizedEstimate Mean(int count, Func<int, double> value)
    {
        double[] sums = new double[groups];
        double largest = 0;
        for (int i = 0; i < count; i++)
        {
            double term = Weight(i) * value(i);
            sums[GroupOf(i)] += term;
            largest = double.MaxNative(largest, Math.Abs(term));
        }

        return FromGroups(sums, largest);
    }

    /// <summary>What no sample met is unseen, so nothing is known better than the largest one's worth.</summary>
    private LinearizedEstimate FromGroups(double[] sums, double oneSample) =>
        LinearizedEstimate.FromBatches(Array.ConvertAll(sums, sum => sum * groups), null).With(new(Unseen: oneSample));
}
