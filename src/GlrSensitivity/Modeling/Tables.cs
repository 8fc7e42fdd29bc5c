using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;

namespace GlrSensitivity.Modeling;

/// <summary>Functions given piece by piece. Few pieces are written as branches, which every method can see into.</summary>
internal static class Tables
{
    public const int FewPieces = 32;

    public static Real Floor(Real x)
    {
        if (x.Node is { IsFixed: false, Range: var range } node && node.Has(Traits.Varies) && range.High - range.Low <= FewPieces)
        {
            double first = Math.Floor(range.Low);
            return Branch(0, (int)(Math.Floor(range.High) - first), k => x < first + k, k => first + k);
        }

        return IsWhole(x).Truth.Known == 1 && !x.IsFixed ? x : Real.Apply(Op.Floor, x);
    }

    public static Real Choose(Real index, IReadOnlyList<Real> options)
    {
        if (options.Count == 0)
        {
            throw new ModelException("Real.Choose was given no options. Give it at least one.");
        }

        string rule = $"a whole number from 0 to {Text.Count(options.Count - 1)}. Limit it with Real.Floor, Real.Min or Real.Max";
        ArgumentCheck.Of("Real.Choose", [index])
            .Require(nameof(index), index, IsIndex(index, options.Count - 1), rule);
        return At(index, options);
    }

    /// <summary>The option at a whole index, or at the nearer end.</summary>
    public static Real At(Real index, IReadOnlyList<Real> options) =>
        options.Count > FewPieces && options.All(option => option.IsConstant && double.IsFinite(option.Known))
            ? At(index, new LookupTable([.. options.Select(option => option.Known)]))
            : Branch(0, options.Count - 1, k => index < k - 0.5, k => options[k]);

    public static Real At(Real index, LookupTable table) => index.Node is { } node
        ? new Real(node.Graph.Make(Op.Lookup, [node], 0, table))
        : Columns.Lookup(index.Known, table.Entries);

    public static Real Interpolate(Real x, IReadOnlyList<Real> knots, IReadOnlyList<Real> values)
    {
        if (knots.Count != values.Count || knots.Count == 0)
        {
            throw new ModelException(
                $"Real.Interpolate was given {Text.Count(knots.Count)} knots and {Text.Count(values.Count)} values. "
                + "Give it one value for each knot, and at least one.");
        }

        var check = ArgumentCheck.Of("Real.Interpolate", [.. knots, .. values]);
        for (int k = 0; k < knots.Count; k++)
        {
            check.Finite($"values[{k}]", values[k]);
            check.Finite($"knots[{k}]", knots[k]);
            if (k > 0)
            {
                string rule = $"above knots[{k - 1}]{ArgumentCheck.Shown(knots[k - 1])}";
                check.Require($"knots[{k}]", knots[k], knots[k] > knots[k - 1], rule, knots[k] - knots[k - 1]);
            }
        }

        Real Piece(int k) => k == 0 ? values[0]
            : k == knots.Count ? values[^1]
            : values[k - 1] + ((values[k] - values[k - 1]) / (knots[k] - knots[k - 1]) * (x - knots[k - 1]));

        return Branch(0, knots.Count, k => new(Real.Apply(Op.Seam, x, knots[k - 1])), Piece);
    }

    /// <summary>The event that x is a whole number from 0 to last; the constant true where its operations show that.</summary>
    public static Condition IsIndex(Real x, double last) =>
        x.Node is { IsFixed: false, Range: { Low: >= 0, High: var high } } && high <= last
            ? IsWhole(x)
            : x >= 0 & x <= last & IsWhole(x);

    /// <summary>A balanced tree over the pieces from first to last, given the event of falling before piece k.</summary>
    public static Real Branch(int first, int last, Func<int, Condition> before, Func<int, Real> piece)
    {
        int middle = (first + last + 1) / 2;
        return first == last
            ? piece(first)
            : Real.If(before(middle), Branch(first, middle - 1, before, piece), Branch(middle, last, before, piece));
    }

    private static Condition IsWhole(Real x)
    {
        static bool KeepsWhole(Node node) =>
            node.Op is Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Max or Op.Min or Op.Select or Op.Within;
        static bool StartsWhole(Node node) => node.Op switch
        {
            Op.Constant => node.Value == Math.Floor(node.Value),
            Op.Lookup => ((LookupTable)node.Payload!).IsWhole,
            _ => node.Rules.Continuity.Edge is not null || node.Op is Op.Less or Op.Seam or Op.And or Op.Not,
        };

        bool proved = x.Node is { } root && Cone.Of(root, KeepsWhole).SelectMany(node => node.Arguments).Append(root)
            .All(node => KeepsWhole(node) || StartsWhole(node));
        return proved ? new(1) : Real.Apply(Op.Floor, x) >= x;
    }
}
