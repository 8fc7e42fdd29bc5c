using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>Each of a list of values with the same probability.</summary>
internal sealed class EmpiricalDistribution : Distribution
{
    /// <summary>Every term of a random sum may name the same data, which is then sorted and stored once.</summary>
    private static readonly ConditionalWeakTable<IReadOnlyList<double>, Tuple<double[], EmpiricalDistribution>> Seen = [];

    private readonly Real[] sorted;
    private readonly LookupTable? table;
    private readonly (int Index, Real Value)? fault;

    public EmpiricalDistribution(Real[] values)
    {
        int wrong = Array.FindIndex(values, value => !double.IsFinite(value.Known));
        fault = wrong < 0 ? null : (wrong, values[wrong]);
        sorted = [.. values.OrderBy(value => value.Known)];
        bool isLong = values.Length > Tables.FewPieces && Array.TrueForAll(values, value => value.IsConstant);
        table = isLong ? new LookupTable(Array.ConvertAll(sorted, value => value.Known)) : null;
    }

    internal override double? Chance => 1 - ((double)(table?.Zeros ?? sorted.Count(value => value.Known == 0)) / sorted.Length);

    public static EmpiricalDistribution Of(IReadOnlyList<double> values)
    {
        if (!Seen.TryGetValue(values, out Tuple<double[], EmpiricalDistribution>? known) || !values.SequenceEqual(known.Item1))
        {
            known = new([.. values], new EmpiricalDistribution([.. values]));
            Seen.AddOrUpdate(values, known);
        }

        return known.Item2;
    }

    /// <summary>The smallest value with at least this share of the list at or below it.</summary>
    public override Real Quantile(Real probability) => sorted.Length switch
    {
        0 => double.NaN,
        int count when table is null => Tables.Branch(0, count - 1, k => probability <= (double)k / count, k => sorted[k]),
        int count => Tables.At(-1 - Real.Apply(Op.Floor, -(count * (1 - 4e-16)) * probability), table),
    };

    internal override void Check(ArgumentCheck check)
    {
        check.Require("the number of values", sorted.Length, (Real)sorted.Length > 0, "at least 1");
        if (fault is var (index, value))
        {
            check.Finite($"values[{index}]", value);
            throw new ModelException(
                $"{check.Subject}: values[{index}] is random, but must be a number or depend on parameters alone. "
                + "To pick among random values, use Real.Choose with a Categorical index.");
        }
    }
}
